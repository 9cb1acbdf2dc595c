"""The shape in which the EDI readers hand claims over: text as sent, in Parquet parts."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from portal.formats.values import Column

Record = dict[str, Any]
# Joins the repeats of one field. See as_list in values.sql.
AND = "\x1f"
# The edit of a remark that does not fail its claim.
NOTE = "reading_note"
_HELD_CLAIMS = 10_000

CLAIM_COLUMNS = (
    Column("claim_id"),
    Column("claim_type"),
    Column("frequency", "edi_frequency", label="frequency code"),
    Column("original_claim_id"),
    Column("payer_claim_id"),
    Column("member_id"),
    Column("last_name"),
    Column("first_name"),
    Column("middle_name"),
    Column("birth_date", "edi_date", label="date of birth"),
    Column("gender"),
    Column("start_date", "edi_date", label="first date of service"),
    Column("end_date", "edi_date", label="last date of service"),
    Column("admission_date", "edi_date", label="admission date"),
    Column("discharge_date", "edi_date", label="discharge date"),
    Column("disposition"),
    Column("place_of_service"),
    Column("bill_type", "bill_type", label="type of bill"),
    Column("drg"),
    Column("billing_npi"),
    Column("billing_name"),
    Column("billing_zip"),
    Column("taxonomy"),
    Column("rendering_npi"),
    Column("charge", "edi_amount", label="total charge"),
    Column("paid", "edi_amount", label="amount paid"),
    Column("paid_date", "edi_date", label="paid date"),
    Column("status"),
    Column("diagnosis_version", "icd_version"),
    Column("primary_diagnosis", "edi_code"),
    Column("other_diagnoses", "codes"),
    Column("procedure_version", "icd_version"),
    Column("procedures", "codes"),
    Column("adjustments", "list"),
    Column("other_codes", "list"),
    Column("other_dates", "list"),
    Column("facility_npi"),
    Column("plan_received_date", "edi_date", label="date received by the plan"),
    Column("third_party_amount", "edi_amount", label="amount paid by other payers"),
    Column("member_amount", "edi_amount", label="member's share"),
    Column("crossover", "edi_flag"),
    Column("payer_id"),
    Column("reversal", "edi_flag"),
)
LINE_COLUMNS = (
    Column("start_date", "edi_date", label="date of service"),
    Column("end_date", "edi_date", label="last date of service"),
    Column("place_of_service"),
    Column("revenue_code", "code4", label="revenue code"),
    Column("hcpcs", "hcpcs", label="procedure code"),
    Column("modifiers", "codes"),
    Column("units", "edi_quantity", label="units"),
    Column("rendering_npi"),
    Column("charge", "edi_amount", label="line charge"),
    Column("allowed", "edi_amount", label="line amount allowed"),
    Column("paid", "edi_amount", label="line amount paid"),
    Column("paid_date", "edi_date", label="line paid date"),
    Column("adjustments", "list"),
    Column("teeth", "codes"),
    Column("surfaces", "codes"),
    Column("ndc", "ndc", label="NDC"),
    Column("rx_number"),
    Column("fill_number", "count", label="fill number"),
    Column("days_supply", "count", label="days supply"),
    Column("prescriber_npi"),
    Column("other_dates", "list"),
    Column("quadrants", "codes"),
)


def _shape(numbers: tuple[str, ...], texts: list[str]) -> pa.StructType:
    fields = [(name, pa.int32()) for name in numbers] + [(name, pa.string()) for name in texts]
    return pa.struct(fields)


# `n` numbers the claims of an upload from 1; `position` is a segment, record or row of its unit.
_SHAPES = {
    "claims": _shape(("n", "unit", "position"), [column.name for column in CLAIM_COLUMNS]),
    "lines": _shape(("n", "line", "position"), [column.name for column in LINE_COLUMNS]),
    "faults": _shape(("n", "position"), ["edit", "field", "message"]),
}


@dataclass
class Part:
    claims: list[Record] = field(default_factory=list)
    lines: list[Record] = field(default_factory=list)
    faults: list[Record] = field(default_factory=list)

    def fault(self, n: int, position: int, edit: str, name: str, message: str) -> None:
        self.faults.append(
            {"n": n, "position": position, "edit": edit, "field": name, "message": message}
        )

    def note(self, n: int, position: int, name: str, message: str) -> None:
        """Say how something in a claim was read. The claim does not fail for it."""
        self.fault(n, position, NOTE, name, message)

    def table(self, name: str) -> pa.Table:
        return pa.Table.from_struct_array(pa.array(getattr(self, name), _SHAPES[name]))

    def write(self, folder: Path) -> None:
        write_part({name: self.table(name) for name in _SHAPES}, folder)


class Parts:
    """A folder of parts. Small ones are gathered first, since each file costs milliseconds."""

    def __init__(self, folder: Path) -> None:
        self.folder, self._held = folder, Part()

    def add(self, part: Part) -> None:
        for name in _SHAPES:
            getattr(self._held, name).extend(getattr(part, name))
        if len(self._held.claims) >= _HELD_CLAIMS:
            self.flush()

    def flush(self) -> None:
        if self._held.claims:
            self._held.write(self.folder)
        self._held = Part()


def table_of(name: str, columns: Mapping[str, pa.Array]) -> pa.Table:
    """Return a part's `claims` or `lines`, with nothing in the columns that are not given."""
    schema, rows = pa.schema(_SHAPES[name]), len(columns["n"])
    return pa.table([columns.get(c.name) or pa.nulls(rows, c.type) for c in schema], schema=schema)


def write_part(tables: Mapping[str, pa.Table], folder: Path) -> None:
    """Claims and lines are written without the columns that none of them fills."""
    number = tables["claims"]["n"][0].as_py()
    for name, table in tables.items():
        if name == "faults" and not table:
            continue
        filled = [c for c in table.column_names if table[c].null_count < len(table)]
        pq.write_table(
            table if name == "faults" else table.select(filled or table.column_names[:3]),
            folder / f"{name}-{number:07}.parquet",
            compression="none",
            write_statistics=False,
        )


def filled_columns(parts: Iterable[str]) -> set[str]:
    """Return the columns that have a value in any of the parts. The rest need no converting."""
    return {name for p in parts for name in pq.read_schema(p).names}


def add(record: Record, name: str, value: str) -> None:
    """Keep one more value of a field that repeats."""
    record[name] = record[name] + AND + value if name in record else value
