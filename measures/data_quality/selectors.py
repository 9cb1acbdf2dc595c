"""Reads of drift that pages, reports and the API share."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db.models import BooleanField, ExpressionWrapper, OuterRef, Q, QuerySet, Subquery
from django.http import Http404

from measures.data_quality import explanations
from measures.data_quality.drift import shares
from measures.data_quality.drift.volume import FEWEST_EXPECTED, FEWEST_MONTHS
from measures.data_quality.models import DriftAlert, DriftAnalysis
from portal.accounts.models import Membership, Plan
from portal.periods import Period
from portal.submissions import store
from portal.submissions.store.rows import StoreRows
from portal.wording import long_date


def alerts_for(member: Membership) -> QuerySet[DriftAlert]:
    """Return the alerts that the member may see, open ones first and then the largest."""
    is_closed = ExpressionWrapper(~Q(status=DriftAlert.Status.OPEN), BooleanField())
    alerts = DriftAlert.visible_to(member).select_related("plan").alias(is_closed=is_closed)
    return alerts.order_by("is_closed", "-encounters", "pk")


def open_alerts(member: Membership) -> QuerySet[DriftAlert]:
    return alerts_for(member).filter(status=DriftAlert.Status.OPEN)


def alerts_in(plan: Plan, period: Period) -> list[DriftAlert]:
    """Return the plan's alerts that reach into the period, oldest first. The plan is already scoped."""
    first, last = (str(Period.containing(day, "month")) for day in (period.start, period.end))
    alerts = DriftAlert.unscoped.filter(plan=plan, first_month__lte=last, last_month__gte=first)
    return list(alerts.exclude(status=DriftAlert.Status.MERGED).order_by("first_month", "pk"))


def _latest(analyses: QuerySet[DriftAnalysis]) -> QuerySet[DriftAnalysis]:
    judged = analyses.exclude(verdicts={})
    newest = judged.filter(plan=OuterRef("plan")).order_by("-period").values("pk")[:1]
    return judged.filter(pk=Subquery(newest))


def analyses_for(member: Membership) -> QuerySet[DriftAnalysis]:
    """Return the latest analysis of each plan that the member may see."""
    return _latest(DriftAnalysis.visible_to(member)).select_related("plan")


def coverage_note(plan: Plan) -> str:
    """Say in a sentence whether drift was analyzed for the plan, which is already scoped."""
    analyses = _latest(DriftAnalysis.unscoped.filter(plan=plan))
    return coverage_of(analyses.defer("counts", "verdicts", "inputs").first())


def coverage_of(analysis: DriftAnalysis | None) -> str:
    if analysis is None:
        return "Drift has not been analyzed for this plan yet."
    analyzed = f"Drift was analyzed on the files received through {long_date(analysis.as_of)}"
    if analysis.is_covered:
        return f"{analyzed}."
    return (
        f"{analyzed}, but there is too little history to judge the volume of recent months: that takes "
        f"{FEWEST_MONTHS} earlier months with {FEWEST_EXPECTED} or more encounters at the same lag. "
        f"Blank fields and federal checks take {shares.FEWEST_MONTHS} earlier months."
    )


def files_since(analysis: DriftAnalysis) -> int:
    """Count the plan's files that the analysis has not seen."""
    counted = store.counted(analysis.plan, analysis.plan.state.today())
    return max(0, counted.count() - len(analysis.inputs["submissions"]))


@contextmanager
def open_rows(alert: DriftAlert) -> Iterator[StoreRows]:
    """Open the claims behind an alert that are still at fault. Only some kinds of alert have any."""
    if not alert.has_rows:
        raise Http404
    first, last = alert.months
    files = [file.submission for file in alert.explanation.files]
    query, values = explanations.rows_at_fault(
        alert.kind, alert.subject, first.start, last.end, files
    )
    with store.open_store(alert.plan) as encounters:
        yield _AlertRows(encounters, query, "encounter", **values)


class _AlertRows(StoreRows):
    def dress(self, row: dict[str, object]) -> dict[str, object]:
        first = row.get("repeats")
        number = self.encounters.control_number(first) if isinstance(first, int) else None
        return super().dress(row) | {"repeats_control_number": number}
