"""Turn a table of text into typed columns, keeping every value that could not be read."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # the processes that parse an 837 start sooner without DuckDB
    from portal.warehouse import Warehouse

MACROS = Path(__file__).with_name("values.sql")

_MANGLED = (
    "is an id that a spreadsheet shortened to scientific notation, so digits are lost. "
    "Format the column as Text and export it again from the source."
)
# What follows the quoted value when the as_<kind> macro of values.sql cannot read it.
COMPLAINTS = {
    **dict.fromkeys(("id", "code", "code2", "code3", "code4"), _MANGLED),
    "date": "is not a date. Write it as 2024-12-31 or 12/31/2024.",
    "edi_date": "is not a date. Write it as 20241231.",
    "amount": "is not an amount. Write it as 1234.50.",
    "edi_amount": "is not an amount. Write it as 1234.50.",
    "quantity": "is not a number. Write it as 1 or 2.5.",
    "edi_quantity": "is not a number. Write it as 1 or 2.5.",
    "number": "is not a number. Write it as 1234.5.",
    "count": "is not a whole number.",
    "signed_count": "is not a whole number.",
    "flag": "is not yes or no.",
    "hcpcs": "is not a procedure code. A CPT, HCPCS or CDT code has five letters or digits.",
    "bill_type": "is not a type of bill. Write it as 111 or 0111.",
    "ndc": (
        "is not an NDC of 11 digits. Write all 11, in a column formatted as Text. A 10-digit NDC "
        "needs its hyphens, which show where the missing zero goes."
    ),
    "claim_type": "is not a claim type. Use professional, institutional, dental or pharmacy.",
    "claim_status": "is not a claim status. Use paid, denied or capitated.",
    "frequency": "is not a frequency code. Use 1 (original), 7 (replacement) or 8 (void).",
    "edi_frequency": "is not a frequency code. Use 1 (original), 7 (replacement) or 8 (void).",
    "icd_version": "is not a code system. Use icd-9-cm, icd-10-cm, icd-9-pcs or icd-10-pcs.",
    "gender": "is not a gender. Use F, M or U.",
    "entity_type": "is not an entity type. Use individual (1), group (2), consolidated or pseudo.",
}

_BEFORE_MEDICAID = "is before 1965, when Medicaid began. Correct it, or leave it blank if unknown."
_IN_THE_FUTURE = "is in the future. Correct it, or leave it blank if unknown."
# A stay that is not over may be given the last day of 9999 as its end.
_OPEN_ENDED = ("discharge_date", "death_date", "adjudicated_date")

# What the macros give, where it is not text.
_TYPES = {
    "date": "DATE",
    "amount": "DECIMAL(14, 2)",
    "quantity": "DECIMAL(14, 3)",
    "number": "DECIMAL(24, 6)",
    "count": "INTEGER",
    "signed_count": "INTEGER",
    "flag": "BOOLEAN",
    "icd_version": "UTINYINT",
    "edi_date": "DATE",
    "edi_amount": "DECIMAL(14, 2)",
    "edi_quantity": "DECIMAL(14, 3)",
    "edi_flag": "BOOLEAN",
    "list": "VARCHAR[]",
    "codes": "VARCHAR[]",
}
# Text that needs only a cast. DuckDB takes far longer to plan a macro than to read a small file.
PLAIN = {
    "date": r"(19|20)\d\d-\d\d-\d\d",
    "amount": r"-?\d+(\.\d+)?",
    "quantity": r"-?\d+(\.\d+)?",
    "count": r"\d+",
    "signed_count": r"\d+",
    "id": r"[A-Za-z-]*\d[A-Za-z0-9-]*",
    # A short word that starts with N may stand for nothing, as NA and None do.
    "text": r"([A-MO-Za-mo-z0-9]|[Nn][A-Za-z0-9]{4})[A-Za-z0-9]*( [A-Za-z0-9]+)*",
    "code": r"[A-MO-Z0-9][A-Z0-9]*",
    "code2": r"\d\d",
    "code3": r"\d{3}",
    "code4": r"\d{4}",
    "hcpcs": r"[A-Z0-9]{5}",
    "bill_type": r"[1-9]\d\d",
    "ndc": r"\d{11}",
    "diagnosis": r"[A-Z0-9]\d[A-Z0-9]{1,5}",
    "claim_type": r"professional|institutional|dental|pharmacy",
    "claim_status": r"paid|denied|capitated|zero_paid",
    "frequency": r"\d",
    "gender": r"[FMU]",
}


@dataclass(frozen=True)
class Column:
    name: str
    kind: str = "text"
    help: str = ""
    required: bool = False
    aliases: tuple[str, ...] = ()
    # What a message calls the column, where that is not its name: "CLM02 (total charge)".
    label: str = ""
    # Whether the date may be older than Medicaid. Systems write 1900-01-01 for "always".
    early: bool = False

    @property
    def blank(self) -> str:
        """SQL for this column in a table that does not have it."""
        return f'NULL::{_TYPES.get(self.kind, "VARCHAR")} AS "{self.name}"'


@dataclass(frozen=True)
class _Conversion:
    """SQL for one column's value, and for the entry that records why it has none."""

    value: str
    unread: str
    complaints: list[tuple[str, str, str, str]]


def _conversion(column: Column, is_plain: bool) -> _Conversion:
    name, field = column.name, column.label or column.name
    text, value = f's."{name}"', f's."typed_{name}"'
    if column.kind not in COMPLAINTS or (is_plain and column.kind not in _TYPES):
        return _Conversion(value, "", [])
    unread = f"CASE WHEN {value} IS NULL THEN '{name}=' || {text}"
    complaints = [(name, name, field, COMPLAINTS[column.kind])]
    if column.kind not in ("date", "edi_date") or column.early:
        return _Conversion(value, f"{unread} END", complaints)
    if name == "birth_date":
        value = f"as_born({value}, {text})"
    elif name in _OPEN_ENDED:
        value = f"nullif({value}, DATE '9999-12-31')"
    if name in ("birth_date", "death_date"):
        # The sender's day may be ahead of the server's.
        impossible, complaint = f"{value} > current_date + 1", _IN_THE_FUTURE
    else:
        impossible, complaint = f"{value} < DATE '1965-01-01'", _BEFORE_MEDICAID
    return _Conversion(
        f"CASE WHEN NOT {impossible} THEN {value} END",
        f"{unread} WHEN {impossible} THEN '{name}!=' || {text} END",
        [*complaints, (f"{name}!", name, field, complaint)],
    )


def _typed(column: Column, is_plain: bool) -> str:
    if is_plain and column.kind in _TYPES:
        return f'try_cast("{column.name}" AS {_TYPES[column.kind]})'
    if is_plain or column.kind == "text":
        return f'"{column.name}"'
    return f'as_{column.kind}("{column.name}")'


def convert(
    warehouse: "Warehouse",
    source: str,
    target: str,
    columns: Sequence[Column],
    keys: str,
    plain: Collection[str] = (),
    *,
    empty: Collection[str] = (),
    faults: str = "",
) -> int:
    """Create `target` from the text in `source`, and return how many values are unreadable.

    Those are listed in the table `faults`, which is by default `<target>_faults`.
    `source` is a query that gives trimmed text or NULL. Its `keys` columns pass into both tables.
    A date that cannot be true counts as unreadable. The `plain` columns have only `PLAIN` text,
    and `source` need not have the `empty` ones.
    """
    filled = [column for column in columns if column.name not in empty]
    conversions = {c.name: _conversion(c, c.name in plain) for c in filled}
    typed = "".join(f', {_typed(c, c.name in plain)} AS "typed_{c.name}"' for c in filled)
    kept = ", ".join(
        c.blank if c.name in empty else f'{conversions[c.name].value} AS "{c.name}"'
        for c in columns
    )
    unread = ", ".join(each.unread for each in conversions.values() if each.unread)
    faults = faults or f"{target}_faults"
    warehouse.run(
        f"""CREATE OR REPLACE TABLE {target} AS
            SELECT {keys}, {kept}, nullif(concat_ws(chr(0), {unread or "NULL"}), '') AS unread
            FROM (SELECT *{typed} FROM ({source})) s"""
    )
    found = 0
    if warehouse.value(f"SELECT count(unread) FROM {target}"):
        warehouse.load(
            "complaints",
            "tag VARCHAR, name VARCHAR, field VARCHAR, complaint VARCHAR",
            [complaint for each in conversions.values() for complaint in each.complaints],
        )
        found = warehouse.fill(
            f"""CREATE OR REPLACE TABLE {faults} AS
                SELECT {keys}, name, field, entry[length(tag) + 2:] AS value,
                       quoted(value) || ' ' || complaint AS message
                FROM (SELECT {keys}, unnest(string_split(unread, chr(0))) AS entry
                      FROM {target} WHERE unread IS NOT NULL)
                JOIN complaints ON tag = split_part(entry, '=', 1)"""
        )
    else:
        numbers = keys.replace(",", " INTEGER,")
        warehouse.run(
            f"""CREATE OR REPLACE TABLE {faults} (
                {numbers} INTEGER, name VARCHAR, field VARCHAR, value VARCHAR, message VARCHAR)"""
        )
    warehouse.run(f"ALTER TABLE {target} DROP unread")
    return found
