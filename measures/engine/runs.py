"""Keep scorecards up to date: after a file lands, each day, and when someone asks."""

from collections.abc import Iterable
from datetime import date
from functools import partial
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse

from measures.engine import scoring
from measures.engine.inputs import Inputs
from measures.kinds import kind_of
from measures.models import Result, Run, Scorecard
from measures.scorecards import changes
from measures.signals import results_changed
from portal import jobs
from portal.accounts.models import Plan, State
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.activity.notifications import todos
from portal.jobs.models import Job
from portal.periods import Period
from portal.reference_data import snapshots
from portal.rulebooks.models import RulebookVersion, read_once, rules_of
from portal.rulebooks.schema import Measure, Rulebook


def lane_of(plan_id: int) -> str:
    return f"runs:{plan_id}"


def queue(plan: Plan, cards: Iterable[Period]) -> None:
    for card in sorted(set(cards)):
        jobs.enqueue(run_now, lane=lane_of(plan.pk), plan_id=plan.pk, period=str(card))


def pending(plans: Iterable[Plan]) -> QuerySet[Job]:
    return jobs.unfinished().filter(lane__in=[lane_of(plan.pk) for plan in plans])


def was_given_up(scorecard: Scorecard) -> bool:
    failed = Job.objects.filter(lane=lane_of(scorecard.plan_id), status=Job.Status.FAILED)
    return failed.filter(arguments__period=scorecard.period).exists()


def cards_for(period: Period, rules: Rulebook) -> list[Period]:
    """The scorecards that hold the measures whose own periods lie within this one."""
    cards = {
        scoring.card_of(part)
        for measure in rules.measures.values()
        for part in period.parts(measure.period, rules.calendar.year_starts)
    }
    return sorted(cards)


def run_now(plan_id: int, period: str) -> None:
    plan = Plan.unscoped.get(pk=plan_id)
    run_scorecard(plan, Period.parse(period), plan.state.today())


def run_scorecard(plan: Plan, card: Period, as_of: date) -> Run:
    """Compute and store a run, unless the latest one would only be repeated."""
    with read_once():
        version = RulebookVersion.in_force(plan.state)
        inputs = scoring.inputs_for(plan, card, version.rules, as_of)
    runs = Run.unscoped.filter(scorecard__plan=plan, scorecard__period=str(card))
    latest = runs.order_by("pk").last()
    earlier = latest if latest and latest.rulebook_id == version.pk else None
    if earlier and _still_holds(earlier, inputs):
        return earlier
    results, first_pages = scoring.compute_run(card, inputs, version.rules, plan.state_id, earlier)
    with transaction.atomic():
        scorecard = Scorecard.unscoped.get_or_create(plan=plan, period=str(card))[0].locked()
        newest = runs.order_by("pk").last()
        if newest and newest != latest:
            # It was stored while we computed, perhaps from later files. Look again afterwards.
            queue(plan, [card])
            return newest
        run = scorecard.runs.create(
            rulebook=version,
            as_of=as_of,
            inputs=inputs.model_dump(mode="json"),
            first_pages=first_pages,
        )
        for result in results:
            result.run = run
        Result.unscoped.bulk_create(results)
        audit.record("run.computed", by=None, about=run, files=run.file_count)
        if scorecard.is_final:
            _offer_restatement(scorecard, run, latest)
        else:
            let_stand(scorecard, run)
    return run


def restatement_todo(scorecard: Scorecard) -> str:
    return f"restate:{scorecard.pk}"


def _offer_restatement(scorecard: Scorecard, run: Run, previous: Run | None) -> None:
    assert scorecard.run
    if not changes.differ(scorecard.run, run):
        todos.close(restatement_todo(scorecard))
    elif previous is None or changes.differ(previous, run):
        todos.assign(
            restatement_todo(scorecard),
            plan=scorecard.plan,
            to=Permission.RUN_MEASURES,
            title=f"Decide whether to restate the {scorecard.span.label} results",
            url=reverse("scorecard-versions", args=[scorecard.pk]),
        )


def let_stand(scorecard: Scorecard, run: Run) -> None:
    scorecard.run = run
    scorecard.save()
    results_changed.send(Scorecard, scorecard=scorecard)


def _still_holds(run: Run, inputs: Inputs) -> bool:
    before = Inputs.model_validate(run.inputs)
    if not run.results.filter(settled=False).exists():
        before.as_of = max(before.as_of, inputs.as_of)
    return before == inputs


def recompute_what_changed(plan: Plan, months: set[Period] | None, **_: Any) -> None:
    if months == set():
        return
    rules, today = rules_of(plan.state), plan.state.today()
    cards = list(Scorecard.unscoped.filter(plan__state=plan.state).select_related("plan"))
    existing, in_state = {c.span for c in cards if c.plan == plan}, {c.span for c in cards}
    own, shared = set(), set()
    for measure in rules.measures.values():
        reach = partial(_reached, measure, rules.calendar.year_starts)
        own |= existing if months is None else reach(months, existing, today)
        if kind_of(measure).compares_plans:
            shared |= existing if months is None else reach(months, in_state, today)
    queue(plan, own)
    for card in cards:
        if card.plan != plan and card.span in shared:
            queue(card.plan, [card.span])


def _reached(
    measure: Measure, year_starts: int, months: set[Period], existing: set[Period], today: date
) -> set[Period]:
    def cards_of(month: Period) -> set[Period]:
        periods = month.overlapping(measure.period, year_starts)
        return {card for card in map(scoring.card_of, periods) if card.start <= today}

    kind, cadence = kind_of(measure), scoring.card_cadence(measure)
    # A file's months of service and payment are never later than its month of receipt.
    last = max(months)
    # A kind reckons by the calendar year, so it is also asked as if the fiscal year were that.
    moved = {
        affected.shifted(offset)
        for month in ([last] if kind.dated_by_receipt else months)
        for offset in {0, year_starts - 1}
        for affected in kind.affected_months(month.shifted(-offset), today)
    }
    cards = {card for month in moved if month.start <= today for card in cards_of(month)}
    if kind.carries_forward and cards:
        cards |= {card for card in existing if card.cadence == cadence and card > min(cards)}
    if kind.affects_every_period:
        cards |= {card for card in existing if card.cadence == cadence}
    if kind.follows_corrections:
        # The claim that a file corrects was first sent between its date of service and the file.
        since = min(cards_of(min(months)), default=min(months)).start
        cards |= {c for c in existing if c.cadence == cadence and since <= c.end < last.start}
    # Loading history must not open scorecards for later periods, whose files are still to come.
    opened = existing | cards_of(last)
    return {card for card in cards if card.start <= last.end or card in opened}


def recompute_open_periods(state: State, today: date, **_: Any) -> None:
    """A plan that sends nothing is measured too, and a period that has ended settles."""
    rules = rules_of(state)
    cadences = {scoring.card_cadence(measure) for measure in rules.measures.values()}
    for plan in state.plans.all():
        if snapshots.latest("enrollment", state, plan) is None:
            continue
        unsettled = Scorecard.unscoped.filter(plan=plan, run__results__settled=False).distinct()
        current = [rules.calendar.period_on(today, cadence) for cadence in cadences]
        queue(plan, [*current, *(card.span for card in unsettled)])
