"""Keep each plan's checks up to date, in a job that comes after the contract's scorecards."""

import hashlib
from collections.abc import Iterator, Mapping
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from measures.engine import runs
from measures.engine.inputs import Inputs
from measures.federal_checks import scoring
from measures.federal_checks.models import CheckMonth
from measures.federal_checks.results import Figures
from measures.federal_checks.signals import checks_computed
from portal import jobs
from portal.accounts.models import Plan, State
from portal.activity import audit
from portal.periods import Period
from portal.rulebooks.models import RulebookVersion, rules_of
from portal.rulebooks.schema import Rulebook
from portal.submissions.intake import processing

# A plan whose files never stop coming still gets its checks after this long.
LONGEST_WAIT = timedelta(minutes=15)
_REPLACED = ("rulebook", "as_of", "computed_at", "inputs", "basis", "figures")


def lane_of(plan_id: int) -> str:
    return f"checks:{plan_id}"


def queue_for_plan(plan: Plan, **_: Any) -> None:
    if not settings.RUN_FEDERAL_CHECKS:
        return
    if rules_of(plan.state).include or CheckMonth.unscoped.filter(plan=plan).exists():
        jobs.enqueue(refresh_after_scorecards, lane=lane_of(plan.pk), plan_id=plan.pk)


def queue_for_state(state: State, **_: Any) -> None:
    """Each day, so that a month ends, and so that a plan which sends nothing is checked too."""
    for plan in state.plans.all():
        queue_for_plan(plan)


def refresh_after_scorecards(plan_id: int) -> None:
    """Leave the workers to the plan's files and scorecards for as long as any are waiting."""
    ahead = jobs.unfinished().filter(lane__in=[processing.lane_of(plan_id), runs.lane_of(plan_id)])
    overdue = jobs.unfinished().filter(
        lane=lane_of(plan_id), created_at__lt=timezone.now() - LONGEST_WAIT
    )
    if ahead.exists() and not overdue.exists():
        raise jobs.NotYet
    refresh(plan_id)


def refresh(plan_id: int) -> None:
    """Compute and store each month, from the plan's first file on, whose inputs have changed."""
    plan = Plan.unscoped.select_related("state").get(pk=plan_id)
    version, stored = RulebookVersion.in_force(plan.state), CheckMonth.unscoped.filter(plan=plan)
    if not version.rules.include:
        stored.delete()
        return
    inputs = scoring.inputs_for(plan, plan.state.today())
    known = {Period.parse(month): basis for month, basis in stored.values_list("month", "basis")}
    bases = dict(_bases(inputs, version.rules, known))
    stale = {month: basis for month, basis in bases.items() if known.get(month) != basis}
    if stale:
        inputs = scoring.narrowed_to(stale, inputs, version.rules)
        _store(plan, version, inputs, stale, scoring.compute(stale, inputs, version.rules))
    stored.exclude(rulebook=version).update(rulebook=version)


def _bases(
    inputs: Inputs, rules: Rulebook, known: Mapping[Period, str]
) -> Iterator[tuple[Period, str]]:
    files, back = scoring.files_by_month(inputs), range(scoring.months_compared(rules) + 1)
    if not (files or known or "enrollment" in inputs.snapshots):
        return
    shared = inputs.model_dump_json(exclude={"as_of", "submissions"})
    month = min([*files, *known, Period.containing(inputs.as_of, "month")])
    while month.start <= inputs.as_of:
        own = [files.get(month.shifted(-count)) for count in back]
        as_of = inputs.as_of if inputs.as_of <= month.end else None
        yield month, hashlib.sha256(repr((rules.include, shared, own, as_of)).encode()).hexdigest()
        month = month.shifted(1)


@transaction.atomic
def _store(
    plan: Plan,
    version: RulebookVersion,
    inputs: Inputs,
    bases: Mapping[Period, str],
    computed: Mapping[Period, Mapping[str, Figures]],
) -> None:
    recorded = inputs.model_dump(mode="json")
    records = [
        CheckMonth(
            plan=plan,
            month=str(month),
            rulebook=version,
            as_of=inputs.as_of,
            inputs=recorded,
            basis=bases[month],
            figures={key: each.stored() for key, each in figures.items()},
        )
        for month, figures in computed.items()
    ]
    CheckMonth.unscoped.bulk_create(
        records, update_conflicts=True, unique_fields=["plan", "month"], update_fields=_REPLACED
    )
    audit.record("federal_checks.computed", by=None, about=plan, months=len(records))
    checks_computed.send(CheckMonth, plan=plan, months=set(computed))
