"""Apply the edits on codes, and those on claims that are unlikely to be true.

A file with nothing wrong costs two statements: one for its claims, and one for its distinct codes.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import timedelta
from pathlib import Path

from portal.reference_data.code_lists import packaged
from portal.reference_data.code_lists.editions import CodeLists, Doubt, Span
from portal.rulebooks.schema import Rulebook, Severity
from portal.submissions.adjudication import edits
from portal.submissions.adjudication.plausibility_edits import ON_CLAIMS, ON_CODES
from portal.submissions.row_sets.code_tests import IS_HIPPS, JUDGED_ON
from portal.warehouse import Warehouse

SQL = Path(__file__).parent
CODES = (SQL / "claim_codes.sql").read_text(encoding="utf-8").format(**JUDGED_ON, is_hipps=IS_HIPPS)
_USED = f"SELECT system, code, min(day) AS first, max(day) AS last FROM ({CODES}) GROUP BY ALL"
_FAULTS = f"""
    INSERT INTO faults (n, position, edit, message)
    SELECT n, min(position), edit, words || ' ' || quoted(code) || ' ' || fault || '.'
    FROM ({CODES}) JOIN faulty_codes USING (system, code)
    WHERE day BETWEEN first_day AND last_day GROUP BY n, edit, words, code, fault"""
_FAULTY_CODES = (
    "edit VARCHAR, system VARCHAR, words VARCHAR, code VARCHAR, first_day DATE, last_day DATE,"
    " fault VARCHAR"
)
_GRAVITY = ("off", "informational", "critical")
_WORDS = {
    "icd9_diagnosis": "The diagnosis",
    "icd10_diagnosis": "The diagnosis",
    "icd9_procedure": "The procedure",
    "icd10_procedure": "The procedure",
    "hcpcs": "The procedure code",
    "place_of_service": "The place of service",
    "revenue": "The revenue code",
    "adjustment_reason": "The adjustment reason",
    "ndc": "The drug code",
    "taxonomy": "The taxonomy",
}


def apply_plausibility(rules: Rulebook, code_lists: CodeLists, warehouse: Warehouse) -> None:
    """Add to `faults`."""
    severities = edits.severities(rules)
    if any(severities[key] != "off" for key in ON_CLAIMS):
        over = edits.parameters_of("payment_over_charge", rules)
        found = warehouse.fill(
            SQL / "plausibility.sql",
            birth_days=edits.parameters_of("birth_date_mismatch", rules).days_apart,
            times=over.times_the_charge,
            dollars=over.dollars_over,
            days_ahead=edits.parameters_of("payment_in_future", rules).days_ahead,
        )
        if found:
            warehouse.run(SQL / "plausibility_messages.sql")
    if any(severities[key] != "off" for key in ON_CODES):
        faulty = [
            (edit, system, _WORDS[system], doubt.code, doubt.first, doubt.last, fault)
            for system, used in codes_used(warehouse).items()
            for doubt, impossible in doubts_about(system, used, code_lists)
            for edit, fault in _faults(impossible, doubt.fault, severities)
        ]
        if faulty:
            warehouse.load("faulty_codes", _FAULTY_CODES, faulty)
            warehouse.run(_FAULTS)


def codes_used(warehouse: Warehouse) -> dict[str, dict[str, Span]]:
    """Return the codes of `claims` and `sent_lines` by system, each with the days on which it is used."""
    used: dict[str, dict[str, Span]] = defaultdict(dict)
    for row in warehouse.rows(_USED):
        used[row["system"]][row["code"]] = Span(row["first"], row["last"])
    return used


def doubts_about(
    system: str, used: Mapping[str, Span], code_lists: CodeLists
) -> Iterator[tuple[Doubt, str | None]]:
    """Yield each doubt, and why the code is impossible if it is. One that the state lists never is."""
    end = packaged.ICD10_LAST_DAY
    for doubt in code_lists.doubts(system, used):
        parts = [doubt]
        if doubt.first <= end < doubt.last:  # less is known of codes after the included release
            parts = [doubt._replace(last=end), doubt._replace(first=end + timedelta(days=1))]
        yield from (
            (part, packaged.why_impossible(system, part.code, part.first)) for part in parts
        )


def _faults(
    impossible: str | None, not_valid: str | None, severities: Mapping[str, Severity]
) -> Iterator[tuple[str, str]]:
    """A code that fails both edits is named once, unless the second edit is the graver one."""
    if impossible:
        yield "impossible_code", impossible
    first, second = (_GRAVITY.index(severities[key]) for key in ON_CODES)
    if not_valid and (not impossible or second > first):
        yield "code_not_valid", not_valid
