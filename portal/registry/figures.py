"""Look up a plan's contract terms and reported figures."""

from decimal import Decimal

from portal.accounts.models import Plan
from portal.periods import MONTHS_IN, Period
from portal.registry.models import ContractTerm, ReportedFigure


def term_row(plan: Plan, name: str, period: Period) -> ContractTerm | None:
    """The term for the period itself, or else for the shortest period that covers it."""
    covering = {
        str(Period.containing(period.start, cadence)): months
        for cadence, months in MONTHS_IN.items()
        if months >= MONTHS_IN[period.cadence]
    }
    rows = ContractTerm.unscoped.filter(plan=plan, term=name, period__in=covering)
    return min(rows, key=lambda row: (covering[row.period], -row.pk), default=None)


def term(plan: Plan, name: str, period: Period) -> Decimal | None:
    """None if the state has not entered it. A missing term is never zero."""
    row = term_row(plan, name, period)
    return row.value if row else None


def reported(plan: Plan, measure: str, period: Period) -> ReportedFigure | None:
    rows = ReportedFigure.unscoped.filter(plan=plan, measure=measure, period=str(period))
    return rows.order_by("pk").last()
