"""Turn a table of text into typed columns, keeping every value that could not be read."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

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
    "hcpcs": "is not a procedure code. A CPT, HCPCS or CDT code has five letters or digits.",
    "bill_type": "is not a type of bill. Write it as 111 or 0111.",
    "ndc": "is not an NDC. Write its 11 digits, in a column formatted as Text.",
    "claim_type": "is not a claim type. Use professional, institutional, dental or pharmacy.",
    "claim_status": "is not a claim status. Use paid, denied or capitated.",
    "frequency": "is not a frequency code. Use 1 (original), 7 (replacement) or 8 (void).",
    "edi_frequency": "is not a frequency code. Use 1 (original), 7 (replacement) or 8 (void).",
    "icd_version": "is not a code system. Use icd-9-cm, icd-10-cm, icd-9-pcs or icd-10-pcs.",
    "gender": "is not a gender. Use F, M or U.",
    "entity_type": "is not an entity type. Use individual, group, consolidated or pseudo.",
}

# What the macros give, where it is not text.
_TYPES = {
    "date": "DATE",
    "amount": "DECIMAL(14, 2)",
    "quantity": "DECIMAL(14, 3)",
    "number": "DECIMAL(24, 6)",
    "count": "INTEGER",
    "icd_version": "UTINYINT",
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

    @property
    def blank(self) -> str:
        """SQL for this column in a table that does not have it."""
        return f'NULL::{_TYPES.get(self.kind, "VARCHAR")} AS "{self.name}"'


def convert(
    warehouse: Warehouse, source: str, target: str, columns: Sequence[Column], keys: str
) -> None:
    """Create `target` from the text in `source`, and `<target>_faults` for unreadable values.

    `source` is a query that gives trimmed text or NULL. Its `keys` columns pass into both tables.
    """
    fallible = [column for column in columns if column.kind in COMPLAINTS]
    typed = ", ".join(f'as_{c.kind}("{c.name}") AS "typed_{c.name}"' for c in columns)
    kept = ", ".join(f'"typed_{c.name}" AS "{c.name}"' for c in columns)
    unread = ", ".join(
        f'CASE WHEN s."typed_{c.name}" IS NULL THEN \'{c.name}=\' || s."{c.name}" END'
        for c in fallible
    )
    warehouse.load(
        "complaints",
        "name VARCHAR, field VARCHAR, complaint VARCHAR",
        [(c.name, c.label or c.name, COMPLAINTS[c.kind]) for c in fallible],
    )
    warehouse.run(
        f"""
        CREATE OR REPLACE TABLE {target} AS
        SELECT {keys}, {kept}, nullif(concat_ws(chr(0), {unread or "NULL"}), '') AS unread
        FROM (SELECT *, {typed} FROM ({source})) s;

        CREATE OR REPLACE TABLE {target}_faults AS
        SELECT {keys}, name, field, entry[length(name) + 2:] AS value,
               quoted(value) || ' ' || complaint AS message
        FROM (SELECT {keys}, unnest(string_split(unread, chr(0))) AS entry
              FROM {target} WHERE unread IS NOT NULL)
        JOIN complaints ON name = split_part(entry, '=', 1);

        ALTER TABLE {target} DROP unread;
        """
    )
