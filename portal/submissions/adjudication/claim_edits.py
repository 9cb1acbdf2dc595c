"""Apply the built-in edits that look at one claim alone. Each step runs only if a claim needs it."""

from datetime import date
from pathlib import Path
from typing import get_args

from portal.rulebooks.schema import ClaimType, Rulebook
from portal.sql_text import parts_for
from portal.submissions.adjudication import edits
from portal.submissions.row_sets.code_tests import is_valid_npi
from portal.warehouse import Warehouse

SQL = Path(__file__).parent
_UNCOVERED = """
    CREATE OR REPLACE TABLE uncovered AS
    SELECT n, position, member_id, start_date, frequency FROM claims c
    ANTI JOIN enrollment e
      ON e.member_id = c.member_id AND c.start_date BETWEEN e.start_date AND e.end_date
    WHERE member_id IS NOT NULL"""
# An id that is not enrolled as written, but is one member's id without its leading zeros.
_RESTORED_IDS = """
    CREATE TABLE restored_ids AS
    SELECT s.member_id AS written, min(e.member_id) AS member_id
    FROM (SELECT DISTINCT member_id FROM uncovered ANTI JOIN enrollment USING (member_id)) s
    JOIN enrollment e ON loose_id(e.member_id) = loose_id(s.member_id)
    GROUP BY written
    HAVING min(e.member_id) = max(e.member_id)"""


def apply_edits(
    day: date, rules: Rulebook, warehouse: Warehouse, found: set[str], *, has_providers: bool
) -> None:
    """Add to `faults`. `found` says whether any claim is `denied` or `unbalanced`."""
    severities = edits.severities(rules)
    warehouse.load(
        "severities",
        "edit VARCHAR, critical BOOLEAN",
        [(key, each == "critical") for key, each in severities.items() if each != "off"],
    )
    warehouse.define_later("CREATE VIEW checked AS FROM claims WHERE frequency <> '8'")
    needs = set(found)
    if _find_uncovered(warehouse):
        needs.add("uncovered")
    if _find_suspect_providers(day, rules, warehouse, has_providers):
        needs.add("suspects")
    warehouse.run(parts_for(SQL / "edits.sql", needs))
    if severities["minimum_data_set"] != "off":
        _require_minimum_data_set(rules, warehouse)
    if severities["denied_as_paid"] != "off" and "denied" in found:
        warehouse.run(SQL / "guidance_notes.sql")


def _find_uncovered(warehouse: Warehouse) -> bool:
    """Restore the member ids that can be, and put the claims with no enrollment in `uncovered`."""
    if not warehouse.fill(_UNCOVERED):
        return False
    if not warehouse.fill(_RESTORED_IDS):
        return True
    warehouse.run(
        """INSERT INTO faults
           SELECT n, position, 'member_id_restored', NULL,
                  quoted(written) || ' was read as ' || quoted(r.member_id) || '.', NULL
           FROM claims c JOIN restored_ids r ON c.member_id = r.written;
           UPDATE claims SET member_id = r.member_id
           FROM restored_ids r WHERE claims.member_id = r.written"""
    )
    return bool(warehouse.fill(_UNCOVERED))


def _find_suspect_providers(
    day: date, rules: Rulebook, warehouse: Warehouse, has_providers: bool
) -> bool:
    default = edits.parameters_of("default_provider", rules)
    suspects = []
    known = (
        "npi IN (SELECT unnest([npi, medicaid_id]) FROM providers)" if has_providers else "false"
    )
    for row in warehouse.rows(
        f"""SELECT npi, {known} AS known
           FROM (SELECT unnest([billing_npi, rendering_npi]) AS npi FROM claims
                 UNION SELECT rendering_npi FROM sent_lines)
           WHERE npi IS NOT NULL"""
    ):
        npi = row["npi"]
        if npi == default.number and day >= default.barred_from:
            suspects.append(
                (npi, "default_provider", "is the default number, which is not allowed.")
            )
        # A provider with no NPI is sent under the Medicaid id that the state knows it by.
        if not (is_valid_npi(npi) or (row["known"] and len(npi) != 10)):
            suspects.append((npi, "npi_invalid", "is not ten digits with a right check digit."))
        if has_providers and not row["known"]:
            suspects.append((npi, "provider_unknown", "is not in the state's provider file."))
    if suspects:
        warehouse.load(
            "suspect_providers", "npi VARCHAR, edit VARCHAR, complaint VARCHAR", suspects
        )
    return bool(suspects)


def _require_minimum_data_set(rules: Rulebook, warehouse: Warehouse) -> None:
    required = edits.parameters_of("minimum_data_set", rules)
    warehouse.load(
        "required",
        "claim_type VARCHAR, element VARCHAR",
        [
            (claim_type, element)
            for claim_type in get_args(ClaimType)
            for element in (*required.every_claim, *getattr(required, claim_type))
        ],
    )
    codes = warehouse.column("SELECT DISTINCT hcpcs FROM sent_lines WHERE hcpcs IS NOT NULL")
    for table in ("tooth_codes", "surface_codes"):
        name = getattr(required, table)
        held = [(code,) for code in codes if name and rules.code_sets[name].holds("hcpcs", code)]
        warehouse.load(table, "hcpcs VARCHAR", held)
    warehouse.run(SQL / "minimum_data_set.sql")
