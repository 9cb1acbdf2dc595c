"""The figures of Tables A, B and C as pages show them."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from django import template

from portal import wording
from portal.rounding import half_up
from sanctions.reconciliation.calculation.tables import (
    MEASURES,
    PLACES,
    SIDE_NAMES,
    SIDES,
    WRITTEN,
    Answers,
    Compared,
    Comparison,
)
from sanctions.reconciliation.markup import ratio
from sanctions.reconciliation.rules import Range
from sanctions.reconciliation.stages import stages_of
from sanctions.reconciliation.worksheet_state import Reviewed

register = template.Library()
register.filter(ratio)
register.filter(stages_of)


@register.filter
def quantity(value: wording.Exact | None) -> str:
    return "" if value is None else wording.quantity(value)


@register.filter
def percent(value: wording.Exact | None) -> str:
    return "" if value is None else wording.percent(value)


@register.filter
def figure(compared: Compared, name: str) -> str:
    """Its encounter, cost_report or difference, in the measure's own terms."""
    return compared.written(getattr(compared, name))


@register.inclusion_tag("reconciliation/table_a.html")
def table_a(
    comparison: Comparison, allowed: Range, worksheet: Any = None, report: Any = None
) -> dict[str, Any]:
    """With a worksheet, each figure links to what is behind it."""
    tables = []
    for measure, title in MEASURES.items():
        rows = (*comparison.rows, comparison.total) if measure in PLACES else comparison.rows
        shares = (comparison.share(row, measure) for row in rows)
        lines = [
            (Compared(row, measure, allowed), "" if share is None else f"{half_up(share, 1)}%")
            for row, share in zip(rows, shares, strict=True)
        ]
        tables.append({"measure": measure, "title": title, "lines": lines})
    return {"tables": tables, "worksheet": worksheet, "report": report}


@register.inclusion_tag("reconciliation/adjustments.html")
def adjustments(item: Reviewed, answers: Answers) -> dict[str, Any]:
    """How one variance goes from Table A to its adjusted ratio."""
    variance = item.variance
    before, lines = variance.released, []
    for measure in (each for each in PLACES if before.measure in (each, "unit_cost")):
        write = WRITTEN[measure]
        of = f" ({measure})" if before.measure == "unit_cost" else ""
        for kind, label in (("moved", "Moved"), ("other", "Other adjustments")):
            amounts = [
                getattr(answers.adjustment(s, before.row.key), f"{kind}_{measure}") for s in SIDES
            ]
            if any(amounts):
                lines.append((label + of, [_signed(a, write) for a in amounts]))
    return {"variance": variance, "lines": lines, "sides": SIDE_NAMES.values()}


def _signed(amount: Decimal, write: Callable[[wording.Exact], str]) -> str:
    if not amount:
        return ""
    return f"+{write(amount)}" if amount > 0 else write(amount)


@register.inclusion_tag("reconciliation/entered.html")
def entered(comparison: Comparison, answers: Answers) -> dict[str, Any]:
    """Tables B and C, with only the categories that were adjusted."""
    tables = [
        (
            f"{title}: adjustments to the {SIDE_NAMES[side].lower()}",
            [
                (r.title, answers.adjustment(side, r.key))
                for r in comparison.rows
                if r.key in getattr(answers, side)
            ],
        )
        for side, title in SIDES.items()
    ]
    return {"tables": tables}
