"""Turn the claims tables of one file into claims. A claim may run from one sheet onto the next."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from portal.formats.tables.layouts import ENCOUNTERS
from portal.formats.tables.reader import Table
from portal.formats.units import Unit
from portal.sql_text import parts_for
from portal.warehouse import Row, Warehouse

SQL = Path(__file__).with_name("sql")
# The columns that tell one claim's rows from another's.
_KEYS = (
    "claim_id", "claim_line_number", "member_id", "frequency_code", "original_claim_id",
    "bill_type_code", "revenue_center_code", "hcpcs_code", "ndc_code", "service_unit_quantity",
    "quantity", "days_supply", "charge_amount", "allowed_amount", "paid_amount",
)  # fmt: skip
# A reversal is kept with positive figures, as the claim that it mirrors has them.
_SIGNED = _KEYS[_KEYS.index("service_unit_quantity") :]
_LISTED = re.compile(r"diagnosis_code_(?!1$)\d+|procedure_code_\d+")
_BLANKS = {column.name: column.blank for column in ENCOUNTERS.columns}
# By the columns of row_doubts.sql.
_NOTES = {
    "inferred_type": (
        "The claim has no type, so it was read from the codes: a type of bill or a revenue code "
        "is institutional, CDT codes are dental, and a place of service is professional."
    ),
    "total_line": "Revenue code 0001 was read as the claim's total, and not as a service.",
    "doubtful_type": (
        "The claim has a type of bill, but its claim_type is not institutional. The claim_type "
        "was used."
    ),
    "paid_denial": "The claim is marked denied but has a payment. It was read as denied.",
    "odd_code": (
        "A place of service, patient status or revenue code is not a code of the right number of "
        "digits, so no measure will match it."
    ),
    "reversal": "Negative units or dollars were read as a void of the claim that they mirror.",
    "two_starts": (
        "The rows of this claim have different values of claim_start_date. The earliest was used "
        "for every line. To date each line, use claim_line_start_date."
    ),
    "no_diagnosis": (
        "The claim has no principal diagnosis, so a measure that needs one will not count it. An "
        "837 without one would fail."
    ),
}


@dataclass(frozen=True)
class _Sheet:
    unit: Unit
    present: set[str]
    # Its rows have the positions after the first of these, up to the second.
    rows_before: int
    last_position: int


class ClaimTables:
    """Holds each claims table as it is read, and gathers them all once the last one is in.

    With `are_files`, the tables are separate files from `load_together`, and share no claim.
    """

    def __init__(self, warehouse: Warehouse, *, are_files: bool = False) -> None:
        self.warehouse, self.are_files = warehouse, are_files
        self.sheets: list[_Sheet] = []
        self.is_set_aside = False

    def add(self, table: Table, unit: Unit) -> None:
        before = self.sheets[-1].last_position if self.sheets else 0
        self.sheets.append(_Sheet(unit, table.present, before, before + table.last_position))
        self.warehouse.forget("rows")
        if not table.is_alone:  # the next sheet would take its place
            self.is_set_aside = True
            for name in ("typed_rows", "rows_faults"):
                self.warehouse.run(f"ALTER TABLE {name} RENAME TO {name}_{unit.number}")

    def gather(self, claims_before: int) -> int:
        """Add to `sent_claims`, `sent_lines` and `faults`, and return the number of claims."""
        if not self.sheets:
            return 0
        warehouse, crosses_sheets = self.warehouse, len(self.sheets) > 1
        present = set().union(*(sheet.present for sheet in self.sheets))
        self._prepare(present)
        warehouse.run(SQL / "row_keys.sql")
        found = warehouse.row(
            """SELECT bool_or(has_frequency) AS frequency, bool_or(reversal) AS reversal,
                      count(number) > count(DISTINCT hash(claim_id, number)) FILTER (number NOTNULL)
                          AS repeats,
                      (SELECT count(*) > 0 FROM rows_faults) AS faults
               FROM row_keys"""
        )
        for step, is_needed in (
            ("row_frequencies.sql", found["frequency"]),
            ("row_reversals.sql", found["reversal"]),
            ("row_sheets.sql", crosses_sheets and not self.are_files),
            ("row_repeats.sql", found["repeats"]),
        ):
            if is_needed:
                warehouse.run(SQL / step)
        warehouse.run(SQL / "row_claims.sql", claims_before=claims_before)
        warehouse.run(_claim_rows_view(present))
        warehouse.run(
            SQL / "row_totals.sql",
            is_pharmacy_table="claim_type" not in present
            and {"dispensing_date"} == present & {"dispensing_date", "hcpcs_code"},
        )
        doubts = warehouse.rows(SQL / "row_doubts.sql", has_diagnoses="diagnosis_code_1" in present)
        self._report({row["unit"]: row for row in doubts})
        found["extras"] = any(row["has_extras"] for row in doubts)
        self._insert(present, {name for name, is_found in found.items() if is_found})
        if any(row["is_uneven"] for row in doubts):
            warehouse.run(SQL / "row_disagreements.sql")
        if crosses_sheets:
            warehouse.run(SQL / "row_places.sql", claims_before=claims_before)
        warehouse.run("DROP TABLE typed_rows; DROP TABLE row_totals")
        return sum(sheet.unit.claims for sheet in self.sheets)

    def _insert(self, present: set[str], found: set[str]) -> None:
        needs = found | {name.rstrip("0123456789").removesuffix("_") for name in present}
        if any(name.startswith("diagnosis") for name in filter(_LISTED.fullmatch, present)):
            needs.add("other_diagnoses")
        if "extras" in needs:
            self.warehouse.run(SQL / "row_extras.sql")
        else:
            self.warehouse.define_later(
                """CREATE OR REPLACE TABLE row_extras (
                   n INTEGER, diagnoses VARCHAR[], procedures VARCHAR[], carc VARCHAR)"""
            )
        inserts = parts_for(SQL / "row_inserts.sql", needs)
        self.warehouse.run(inserts, unit=self.sheets[0].unit.number)

    def _prepare(self, present: set[str]) -> None:
        """Show the rows of every sheet as `typed_rows`, and their keys as `key_cells`."""
        self.warehouse.load(
            "sheets",
            "unit INTEGER, place VARCHAR, rows_before INTEGER, last_position INTEGER",
            [(s.unit.number, s.unit.place, s.rows_before, s.last_position) for s in self.sheets],
        )
        if self.is_set_aside:
            for name in ("typed_rows", "rows_faults"):
                self._join_sheets(name)
        cells = f"SELECT position, {_cells(_KEYS, present)} FROM typed_rows"
        if self.are_files:  # the same id in two files is two claims
            cells = f"""SELECT k.* REPLACE (unit || ' ' || claim_id AS claim_id) FROM ({cells}) k
                        JOIN sheets ON position > rows_before AND position <= last_position"""
        self.warehouse.run(f"CREATE OR REPLACE VIEW key_cells AS {cells}")

    def _join_sheets(self, name: str) -> None:
        tables = {f"{name}_{sheet.unit.number}": sheet.rows_before for sheet in self.sheets}
        union = " UNION ALL BY NAME ".join(
            f"SELECT * REPLACE (position + {before} AS position) FROM {table}"
            for table, before in tables.items()
        )
        drops = "".join(f"DROP TABLE {table};" for table in tables)
        self.warehouse.run(f"CREATE OR REPLACE TABLE {name} AS {union}; {drops}")

    def _report(self, found: dict[int, Row]) -> None:
        """Give each unit its count and its notes, from its row of row_doubts.sql."""
        for unit in (sheet.unit for sheet in self.sheets):
            if unit.number not in found:
                if len(self.sheets) == 1 or self.are_files:
                    unit.report("empty_table", "The table has a header and no rows.", fatal=False)
                continue
            unit.claims = found[unit.number]["claims"]
            for code, message in _NOTES.items():
                row, count = found[unit.number][code]
                if count:
                    message += f" Claims like this: {count:,}."
                    unit.report(code, message, f"row {row}", fatal=False)


def _claim_rows_view(present: set[str]) -> str:
    """A statement pays for each column of each view under it, so this one is only a level deep."""
    single = (name for name in _BLANKS if not _LISTED.fullmatch(name))
    return f"""CREATE OR REPLACE VIEW claim_rows AS
               SELECT row_claims.*, {_cells(single, present, unsigned=_SIGNED)},
                      {_codes(present, "diagnosis_code")} AS diagnoses,
                      {_codes(present, "procedure_code")} AS procedures
               FROM typed_rows JOIN row_claims USING (position)"""


def _cells(names: Iterable[str], present: set[str], unsigned: tuple[str, ...] = ()) -> str:
    def cell(name: str) -> str:
        return f"abs({name}) AS {name}" if name in unsigned else name

    return ", ".join(cell(name) if name in present else _BLANKS[name] for name in names)


def _codes(present: set[str], prefix: str) -> str:
    """The table's numbered code columns as one list, without the blanks."""
    names = [name for number in range(1, 26) if (name := f"{prefix}_{number}") in present]
    if not names:
        return "[]::VARCHAR[]"
    return f"list_filter([{', '.join(names)}]::VARCHAR[], lambda code: code IS NOT NULL)"
