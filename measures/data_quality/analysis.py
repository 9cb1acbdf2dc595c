"""The drift jobs. A state's run one after another, in a lane that no scorecard waits for.

Every plan is counted before any is judged, so that each is compared with the others' same months.
"""

from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from measures.data_quality import alerts, check_drift, plan_history
from measures.data_quality.drift import anomalies
from measures.data_quality.drift.history import ALL
from measures.data_quality.drift.volume import MOST_PEERS
from measures.data_quality.models import DriftAnalysis
from measures.engine import runs
from measures.engine.inputs import Inputs, open_plan_data
from measures.federal_checks import runs as check_runs
from portal import jobs
from portal.accounts.models import Plan, State
from portal.jobs.models import Job
from portal.periods import Period
from portal.rulebooks.models import RulebookVersion
from portal.submissions.intake import processing

# A plan with more encounters than this in its history is counted once a week, not once a day.
LARGE_PLAN, DAYS_BETWEEN_LARGE_COUNTS = 1_000_000, 7
LONGEST_WAIT = timedelta(minutes=30)
_LATEST_MONTHS = 3


def lane_of(state_id: int) -> str:
    return f"drift:{state_id}"


def queue_daily(state: State, **_: Any) -> None:
    if settings.ANALYZE_DRIFT_DAILY:
        queue(state)


def queue(state: State, *, at_once: list[int] | None = None) -> None:
    """Queue the state's analysis. The plans with ids `at_once` do not wait for their week to pass."""
    jobs.enqueue(analyze, lane=lane_of(state.pk), state_id=state.pk, at_once=at_once or [])


def pending(state_id: int) -> QuerySet[Job]:
    return jobs.unfinished().filter(lane=lane_of(state_id))


@transaction.atomic
def analyze(state_id: int, at_once: list[int]) -> None:
    state = State.unscoped.get(pk=state_id)
    if _must_wait(state):
        raise jobs.NotYet
    today, version = state.today(), RulebookVersion.in_force(state)
    latest = _of_this_month(state).defer("counts", "verdicts")
    by_plan, active = {each.plan_id: each for each in latest}, []
    for plan in state.plans.all():
        inputs = Inputs.of(plan, today)
        if inputs.submissions or DriftAnalysis.unscoped.filter(plan=plan).exists():
            active.append(plan)
            if _is_due(by_plan.get(plan.pk), inputs, version, plan.pk in at_once):
                jobs.enqueue(count, lane=lane_of(state_id), plan_id=plan.pk)
    # Another plan's files, or a federal check, can change the verdict on a plan that sent nothing.
    for plan in active:
        jobs.enqueue(judge, lane=lane_of(state_id), plan_id=plan.pk)


def _must_wait(state: State) -> bool:
    """Files, scorecards and federal checks have the workers first, and drift reads the checks."""
    plans = state.plans.values_list("pk", flat=True)
    ahead = [work.lane_of(plan) for plan in plans for work in (processing, runs, check_runs)]
    is_overdue = pending(state.pk).filter(created_at__lt=timezone.now() - LONGEST_WAIT).exists()
    return not is_overdue and jobs.unfinished().filter(lane__in=ahead).exists()


def _of_this_month(state: State) -> QuerySet[DriftAnalysis]:
    month = Period.containing(state.today(), "month")
    return DriftAnalysis.unscoped.filter(plan__state=state, period=str(month))


def _is_due(
    last: DriftAnalysis | None, inputs: Inputs, version: RulebookVersion, at_once: bool
) -> bool:
    if last is None:
        return True
    before = Inputs.model_validate(last.inputs | {"as_of": inputs.as_of})
    if before == inputs and last.rulebook_id == version.pk:
        return False
    waited = (inputs.as_of - last.as_of).days >= DAYS_BETWEEN_LARGE_COUNTS
    return at_once or waited or last.encounters <= LARGE_PLAN


def count(plan_id: int) -> None:
    plan = Plan.unscoped.get(pk=plan_id)
    version, today = RulebookVersion.in_force(plan.state), plan.state.today()
    inputs = Inputs.of(plan, today)
    with open_plan_data(inputs, version.rules) as data:
        history = plan_history.count(data)
    DriftAnalysis.unscoped.update_or_create(
        plan=plan,
        period=str(history.months[-1]),
        defaults={
            "as_of": today,
            "rulebook": version,
            "inputs": inputs.model_dump(mode="json"),
            "counts": history.model_dump(mode="json"),
            "encounters": history.series[ALL].total,
            "judged_at": None,
        },
    )


def judge(plan_id: int) -> None:
    plan = Plan.unscoped.get(pk=plan_id)
    analysis = DriftAnalysis.unscoped.filter(plan=plan).order_by("period").last()
    if analysis is None:  # its count was given up
        return
    history, peers = analysis.history, _peers_of(analysis)
    readings = anomalies.read_volumes(history, [peer.history for peer in peers])
    found = anomalies.find(history, readings)
    checks, accounted_for = check_drift.find(plan, [peer.plan for peer in peers], history, found)
    drafts = alerts.drafts_of([*found, *checks], analysis, readings)
    analysis.verdicts = {
        key: [(r.observed, r.verdict, r.expected and round(r.expected, 1)) for r in of_series]
        for key, of_series in readings.items()
    }
    analysis.is_covered = any(each.baseline for each in readings[ALL][-_LATEST_MONTHS:])
    analysis.judged_at = timezone.now()
    # A first analysis finds up to a year of old changes, which are not news.
    is_first = not DriftAnalysis.unscoped.filter(plan=plan).exclude(verdicts={}).exists()
    with transaction.atomic():
        analysis.save(update_fields=["verdicts", "is_covered", "judged_at"])
        raised = alerts.store(drafts, analysis, readings, accounted_for)
        if not is_first:
            alerts.announce(raised, plan)


def _peers_of(analysis: DriftAnalysis) -> list[DriftAnalysis]:
    """Return the largest other plans of the state, those in the same line of business first."""
    plan = analysis.plan
    others = DriftAnalysis.unscoped.filter(plan__state=plan.state_id, period=analysis.period)
    rows = others.exclude(plan=plan).values_list("plan__line_of_business", "encounters", "pk")
    ranked = sorted(rows, key=lambda row: (row[0] != plan.line_of_business, -row[1], row[2]))
    chosen = others.filter(pk__in=[pk for _, _, pk in ranked[:MOST_PEERS]])
    return list(chosen.select_related("plan").defer("inputs", "verdicts").order_by("pk"))
