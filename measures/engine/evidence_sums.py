"""Sum a piece of evidence by stratum, noting on the way where its first rows are."""

from functools import partial
from typing import TYPE_CHECKING, Any

from measures.engine import first_rows, partial_sums, receipt_groups
from measures.engine.inputs import PlanData, digest
from portal.warehouse import Row

if TYPE_CHECKING:
    from measures.kinds.base import Evidence

_SUMS = """stratum, sum(numerator::BIGINT)::BIGINT AS numerator,
           sum(denominator::BIGINT)::BIGINT AS denominator, count(*) AS row_count"""
_WEIGHTED_SUMS = """stratum, sum(numerator::BIGINT * weight)::BIGINT AS numerator,
                    sum(denominator::BIGINT * weight)::BIGINT AS denominator,
                    sum(weight)::BIGINT AS row_count"""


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
    sums, least = _SUMS, f"min(evidence.{order.lead}, {first_rows.KEPT_ROWS})"
    if (period := evidence.received_in) and not data.is_in_memory:
        rows = f"""{receipt_groups.in_place_of_claims(data, period, rows)}
                   JOIN (SELECT encounter, weight, first_encounters
                         FROM {receipt_groups.table_of(data, period)}) USING (encounter)"""
        sums = _WEIGHTED_SUMS
        least = f"list_sort(flatten(list(first_encounters)))[:{first_rows.KEPT_ROWS}]"
    if finds_leads := data.keeps_pages and order.lead:
        sums += f", {f'evidence.{order.flag}' if order.flag else 'NULL'} AS flag, {least} AS least"
    is_fixed = evidence.joins_as_written and not data.is_in_memory
    run = data.warehouse.run_as_written if is_fixed else data.rows
    found = run(f"SELECT {sums} FROM {rows} GROUP BY ALL", **evidence.values)
    if finds_leads:
        data.shared["leads", digest(evidence.identity)] = first_rows.leading_values(found, order)
    names = ("stratum", "numerator", "denominator", "row_count")
    return partial_sums.added(["stratum"], [{name: row[name] for name in names} for row in found])
