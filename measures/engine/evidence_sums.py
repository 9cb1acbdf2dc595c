"""Sum a piece of evidence by stratum, noting on the way where its first rows are."""

from functools import partial
from typing import TYPE_CHECKING, Any

from measures.engine import first_rows, partial_sums
from measures.engine.inputs import PlanData, digest
from portal.warehouse import Row

if TYPE_CHECKING:
    from measures.kinds.base import Evidence

_SUMS = """stratum, sum(numerator::BIGINT)::BIGINT AS numerator,
           sum(denominator::BIGINT)::BIGINT AS denominator, count(*) AS row_count"""


def by_stratum(data: PlanData, evidence: "Evidence") -> list[Row]:
    """Return each `stratum` that has rows, with its `numerator`, `denominator` and `row_count`."""
    if evidence.is_empty:
        return []
    return partial_sums.worked_out(
        data,
        evidence.identity,
        partial(_summed, evidence),
        lambda kept, before, after: partial_sums.added(["stratum"], kept + after, less=before),
        basis=evidence.basis,
        since=evidence.since,
    )


def leading_values(data: PlanData, evidence: "Evidence") -> list[Any] | None:
    """Return what summing it in this data has shown of its first rows: see first_rows.py."""
    return [] if evidence.is_empty else data.shared.get(("leads", digest(evidence.identity)))


def _summed(evidence: "Evidence", data: PlanData) -> list[Row]:
    rows, order = f"({evidence.query}\n) AS evidence", first_rows.Order.of(evidence.order)
    if not (data.keeps_pages and order.lead):
        found = data.rows(f"SELECT {_SUMS} FROM {rows} GROUP BY stratum", **evidence.values)
        return partial_sums.added(["stratum"], found)
    found = data.rows(
        f"""SELECT {_SUMS}, {f"evidence.{order.flag}" if order.flag else "NULL"} AS flag,
                   min(evidence.{order.lead}, {first_rows.KEPT_ROWS}) AS least
            FROM {rows} GROUP BY ALL""",
        **evidence.values,
    )
    data.shared["leads", digest(evidence.identity)] = first_rows.leading_values(found, order)
    names = ("stratum", "numerator", "denominator", "row_count")
    return partial_sums.added(["stratum"], [{name: row[name] for name in names} for row in found])
