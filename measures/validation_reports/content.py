"""What a report says. It is stored once, and the page, the PDF, the workbook and the API show it."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from pydantic import BaseModel

from portal.rounding import half_up
from portal.wording import day, dollars

# Shares, amounts and other decimals are stored as text, and days as 2016-12-31.
Value = str | int | None
Kind = Literal["text", "day", "count", "decimal", "percent", "money"]
NOT_KNOWN = "Not known"


class Column(BaseModel):
    key: str
    heading: str
    kind: Kind = "text"
    # What stands where a row has no value.
    blank: str = ""

    @property
    def is_number(self) -> bool:
        return self.kind not in ("text", "day")

    def typed(self, value: Value) -> str | int | date | Decimal:
        if value is None or self.kind in ("text", "count"):
            return self.blank if value is None else value
        return date.fromisoformat(str(value)) if self.kind == "day" else Decimal(value)

    def shown(self, value: Value) -> str:
        typed = self.typed(value)
        if isinstance(typed, str | date):
            return typed if isinstance(typed, str) else day(typed)
        if self.kind == "money":
            return dollars(typed)
        return f"{typed:,}%" if self.kind == "percent" else f"{typed:,}"


class Section(BaseModel):
    key: str
    # It is also a sheet's name, so it has at most 31 characters.
    title: str
    text: list[str] = []
    columns: list[Column] = []
    rows: list[dict[str, Value]] = []
    # What is said in place of a table with no rows.
    empty: str = ""

    @classmethod
    def of(
        cls,
        key: str,
        title: str,
        text: Iterable[str],
        columns: Sequence[Column] = (),
        rows: Iterable[Sequence[object]] = (),
        empty: str = "",
    ) -> "Section":
        """Make one from rows that have their values in the order of the columns."""
        keys = [column.key for column in columns]
        stored = [dict(zip(keys, map(_stored, row), strict=True)) for row in rows]
        said = [paragraph for paragraph in text if paragraph]
        return cls(key=key, title=title, text=said, columns=list(columns), rows=stored, empty=empty)

    @property
    def cells(self) -> list[list[tuple[str, Column]]]:
        return [[(c.shown(row[c.key]), c) for c in self.columns] for row in self.rows]


class Content(BaseModel):
    format: Literal[1] = 1
    as_of: date
    # What it was worked out from, in a sentence.
    basis: str
    sections: list[Section]


def _stored(value: object) -> Value:
    return value if value is None or isinstance(value, str | int) else str(value)


def share(part: int, whole: int) -> Decimal | None:
    """Return a percentage. It rounds to 0 or 100 only if it is exactly that."""
    if not whole:
        return None
    rounded, least = half_up(Fraction(100 * part, whole), 2), Decimal("0.01")
    return min(max(rounded, least), 100 - least) if 0 < part < whole else rounded


def count(key: str, heading: str, blank: str = "") -> Column:
    return Column(key=key, heading=heading, kind="count", blank=blank)


def percent(key: str, heading: str, blank: str = "") -> Column:
    return Column(key=key, heading=heading, kind="percent", blank=blank)


def text(key: str, heading: str) -> Column:
    return Column(key=key, heading=heading)
