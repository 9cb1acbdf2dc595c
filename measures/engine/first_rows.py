"""The first rows of each stratum of some evidence, in its order, without sorting all of them.

While the rows are summed, each stratum's least values of the column that leads the order are noted.
Only the rows with those values are then sorted. A few more than a page are kept, so that the next
run can drop those of the members whom new files touch and still have a page.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any

from measures.engine.inputs import PlanData
from portal.warehouse import Row

KEPT_ROWS = 100
# Columns of few values, which an order puts first to bring the errors to the top.
_FLAGS = ("numerator", "in_time", "is_error", "counts")
# By stratum: `rows`, which are all that sort before `until`, or all of them if that is None.
FirstRows = dict[str, dict[str, Any]]


@dataclass(frozen=True)
class Order:
    """An ORDER BY of plain columns, each with whether it descends. Only a number or a flag may."""

    terms: tuple[tuple[str, bool], ...]

    @classmethod
    def of(cls, text: str) -> "Order":
        """A term that is more than a column and its direction stays whole, and leads nothing."""
        terms = (term.strip().removesuffix(" ASC") for term in text.split(","))
        return cls(tuple((term.removesuffix(" DESC"), term.endswith(" DESC")) for term in terms))

    @property
    def columns(self) -> list[str]:
        return [name for name, _ in self.terms]

    @property
    def flag(self) -> str | None:
        return self.columns[0] if self.columns[0] in _FLAGS and len(self.terms) > 1 else None

    @property
    def lead(self) -> str | None:
        name, descends = self.terms[1 if self.flag else 0]
        return name if name.isidentifier() and not descends else None

    def key(self, row: Row) -> tuple[Any, ...]:
        """Sort as DuckDB does, with nulls last."""
        return tuple(
            (True, 0) if row[name] is None else (False, -row[name] if descends else row[name])
            for name, descends in self.terms
        )


def leading_values(groups: list[Row], order: Order) -> list[Any] | None:
    """Return the leading column's values among the first rows, or None if they cannot be known.

    Each group has its `stratum`, `flag`, `row_count` and the `least` values in the leading column.
    """
    flag_order = Order((("flag", order.terms[0][1]),))
    values: set[Any] = set()
    taken: Counter[str] = Counter()
    for group in sorted(groups, key=flag_order.key):
        wanted = min(KEPT_ROWS - taken[group["stratum"]], group["row_count"])
        least = (group["least"] or [])[:wanted]
        if len(least) < wanted:  # some are null
            return None
        values.update(least)
        taken[group["stratum"]] += wanted
    return sorted(values)


def find(
    data: PlanData, query: str, values: Row, columns: list[str], order: str, leads: list[Any] | None
) -> dict[str, list[Row]]:
    """Return up to KEPT_ROWS rows of each stratum. `leads` are the `leading_values`, if known."""
    if leads == []:
        return {}
    narrowed, lead = "", Order.of(order).lead
    if leads:
        narrowed = f"""AND {lead} BETWEEN $least_lead AND $greatest_lead
                       AND {lead} IN (SELECT unnest($leads))"""
        values = values | {"leads": leads, "least_lead": leads[0], "greatest_lead": leads[-1]}
    listed = ", ".join(f'"{name}"' for name in dict.fromkeys(["stratum", *columns]))
    found = defaultdict(list)
    for row in data.warehouse.rows(
        f"""SELECT {listed} FROM ({query}\n) WHERE stratum IS NOT NULL {narrowed}
            QUALIFY row_number() OVER (PARTITION BY stratum ORDER BY {order}) <= {KEPT_ROWS}
            ORDER BY {order}""",
        **values,
    ):
        found[row.pop("stratum")].append(row)
    return dict(found)


def updated(kept: FirstRows, before: FirstRows, after: FirstRows, order: Order) -> FirstRows:
    """Put the touched members' rows as they are now in place of those that they had."""
    found = {}
    for stratum in kept.keys() | after.keys():
        nothing: dict[str, Any] = {"rows": [], "until": None}
        old, gone, new = (each.get(stratum, nothing) for each in (kept, before, after))
        dropped = Counter(map(_identity, gone["rows"]))
        rows = []
        # A row that only the slices have, such as the outline of an older bill, cancels out too.
        for row in (*old["rows"], *new["rows"]):
            dropped[_identity(row)] -= 1
            if dropped[_identity(row)] < 0:
                rows.append(row)
        limits = [each["until"] for each in (old, gone, new) if each["until"]]
        found[stratum] = bounded(rows, order, min(limits, key=order.key, default=None))
    return found


def bounded(rows: list[Row], order: Order, until: Row | None = None) -> dict[str, Any]:
    """Keep only rows that surely come before any that are not known."""
    rows = sorted(rows, key=order.key)
    if len(rows) >= KEPT_ROWS:
        until = min(filter(None, [until, rows[KEPT_ROWS - 1]]), key=order.key)
    if until:
        rows = [row for row in rows if order.key(row) < order.key(until)]
    return {"rows": rows, "until": until}


def _identity(row: Row) -> str:
    return repr(sorted(row.items()))
