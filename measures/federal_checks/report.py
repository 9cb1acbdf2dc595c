"""The checks as `planwatch score` prints them."""

from datetime import date
from typing import Any

from measures.federal_checks import scoring
from measures.federal_checks.results import Figures
from measures.models import Result
from portal.accounts.models import Plan
from portal.periods import Period
from portal.rulebooks import packs
from portal.rulebooks.models import rules_of
from portal.rulebooks.schema.packs import Check

Row = dict[str, Any]


def with_checks(plan: Plan, period: Period, as_of: date, results: list[Row]) -> list[Row]:
    """Return the contract's results and then the checks'. An enforced check is there once."""
    rules, months = rules_of(plan.state), period.parts("month")
    begun = [month for month in months if month.start <= as_of]
    if not (rules.include and months):
        return results
    inputs = scoring.narrowed_to(begun, scoring.inputs_for(plan, as_of), rules)
    computed = scoring.compute(begun, inputs, rules) if begun else {}
    rows = {(row["measure"], row["period"], row["stratum"]): row for row in results}
    for key, check in packs.checks_in(rules).items():
        for month in months:
            not_begun = Figures(None, None, reason=f"{month.label} has not begun.")
            figures = computed[month][key] if month in computed else not_begun
            place = key, month.name, None
            rows[place] = (rows.get(place) or _as_a_result(check, month, figures, as_of)) | {
                "check_id": check.id,
                "priority": check.priority,
                "within_range": figures.within_range,
                "rows_to_fix": figures.errors,
                "stopped_by_edits": figures.stopped,
            }
    return list(rows.values())


def _as_a_result(check: Check, month: Period, figures: Figures, as_of: date) -> Row:
    """Return the fields that every result has, as ResultSerializer gives them."""
    status = Result.Status.NOT_APPLICABLE if figures.reason else Result.Status.REPORTING_ONLY
    return {
        "measure": check.key,
        "title": check.title,
        "period": month.name,
        "stratum": None,
        "numerator": figures.numerator,
        "denominator": figures.denominator,
        "value": figures.value or None,
        "standard": f"{max(check.bounds.values()):f}",
        "bounds": {name: f"{figure:f}" for name, figure in check.bounds.items()},
        "status": status.value,
        "reason": figures.reason or None,
        "note": figures.note or None,
        "settled": as_of > month.end,
        "warnings": [],
        "too_early": False,
        "settles_on": month.end.isoformat(),
        **dict.fromkeys(("pace", "projected", "projection_basis")),
    }
