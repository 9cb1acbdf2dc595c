"""Keep a plan's money in step with its results: estimates, adjustments and refunds."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models.signals import post_save
from django.dispatch import receiver

from measures.models import Scorecard
from measures.signals import results_changed
from portal import signals
from portal.accounts.models import Member, Plan, State
from portal.activity import jobs
from portal.periods import Period
from portal.rulebooks.models import RulebookVersion, rules_of
from sanctions.corrective_actions.models import Cap
from sanctions.ledger import booking, reckoning
from sanctions.ledger.actions import assessing
from sanctions.ledger.facts import PlanFacts
from sanctions.ledger.models import Estimate, Sanction
from sanctions.ledger.reckoning import Reckoning
from sanctions.ledger.records import Records
from sanctions.ledger.rules import money_rules
from sanctions.ledger.rules.fines import Fine, Restriction
from sanctions.reconciliation.models import Outcome, Worksheet
from sanctions.reconciliation.signals import review_completed

Status = Sanction.Status


@jobs.job("ledger.refresh")
def refresh(plan_id: int) -> None:
    plan = Plan.unscoped.select_related("state").get(pk=plan_id)
    records = Records(plan)
    live = Sanction.unscoped.filter(plan=plan, status__in=(Status.PROPOSED, *Sanction.STANDING))
    for sanction in live.exclude(rule="").order_by("pk"):
        _review(sanction, records)
    version = RulebookVersion.in_force(plan.state)
    _store(list(_reckonings(records, version)), records, version)


def _reckonings(records: Records, version: RulebookVersion) -> Iterator[Reckoning]:
    years = Worksheet.unscoped.filter(plan=records.plan).values_list("cycle__year", flat=True)
    measured = [*records.runs, *(Period(date(year, 1, 1), "year") for year in years)]
    taken = _taken(records.plan)
    for key, rule in money_rules(version.rules).items():
        cadence = rule.cadence(version.rules)
        cards = [card for card in measured if card.cadence == "quarter" or cadence == "year"]
        periods = {
            part
            for card in cards
            for part in card.parts(cadence) or [Period.containing(card.start, cadence)]
        }
        for period in sorted(periods):
            if (key, str(period)) not in taken and reckoning.concerns(records, rule, period):
                found = reckoning.reckon(records, version.rules, key, period)
                if not found.idle and (found.runs or not rule.measure_keys):
                    yield found


def _taken(plan: Plan) -> set[tuple[str, str]]:
    sanctions = Sanction.unscoped.filter(plan=plan).exclude(status=Status.DECLINED)
    return set(sanctions.values_list("rule", "period"))


@transaction.atomic
def _store(reckonings: list[Reckoning], records: Records, version: RulebookVersion) -> None:
    plan = records.plan.locked()
    taken, kept = _taken(plan), []
    for found in (r for r in reckonings if (r.key, str(r.period)) not in taken):
        working = found.working
        declined = _was_declined(plan, found)
        fields = {
            "title": found.rule.title,
            "rulebook": version,
            "as_of": records.as_of,
            "stored": working.model_dump(mode="json"),
            "amount": None if found.blocked else working.amount,
            "blocked": found.blocked,
            "running": found.running,
            "obstacle": found.obstacle,
            "ready": not (found.obstacle or declined),
            "notable": bool(found.blocked or working.imposes_something or working.remedies),
        }
        identity: dict[str, Any] = {"plan": plan, "rule": found.key, "period": str(found.period)}
        kept.append(Estimate.unscoped.update_or_create(**identity, defaults=fields)[0].pk)
    Estimate.unscoped.filter(plan=plan).exclude(pk__in=kept).delete()


def _was_declined(plan: Plan, found: Reckoning) -> bool:
    """A reviewer may still propose it again, but it is not pressed on them."""
    if found.obstacle:
        return False
    sanction = Sanction.unscoped.filter(plan=plan, rule=found.key, period=str(found.period)).first()
    return sanction is not None and _declined_as_it_is(sanction, found)


def _declined_as_it_is(sanction: Sanction, found: Reckoning) -> bool:
    last = sanction.assessments.latest("pk")
    return last.declined and last.working.same_outcome(found.working)


def _review(sanction: Sanction, records: Records) -> None:
    now = reckoning.again(records, sanction)
    complied = _complied_in(sanction, records)
    with transaction.atomic():
        seen, sanction = sanction, sanction.locked()
        if any(
            getattr(seen, f) != getattr(sanction, f) for f in ("status", "pending", "assessment")
        ):
            booking.refresh_later(sanction.plan_id)
            return
        if sanction.complied_in != complied:
            sanction.complied_in = complied
            booking.save(sanction)
        _follow(sanction, now)


def _follow(sanction: Sanction, now: Reckoning) -> None:
    standing, pending = sanction.assessment, sanction.pending
    unusable = (now.blocked or now.unfinished) if standing else now.obstacle
    if pending and (unusable or not now.working.same_outcome(pending.working)):
        why = unusable or "The rule now gives a different amount."
        assessing.withdraw_offer(sanction, "Proposal lapsed", by=None, reason=why)
    if not standing or unusable or sanction.pending:
        return
    if not (now.working.same_outcome(standing.working) or _declined_as_it_is(sanction, now)):
        by, reason = _cause(sanction, now)
        assessing.offer(sanction, now.working, by=by, reason=reason)


def _cause(sanction: Sanction, now: Reckoning) -> tuple[Member | None, str]:
    """Whoever restated the results counts as the proposer, so someone else must approve."""
    assert sanction.assessment
    since = sanction.assessment.at
    for run in now.runs:
        if run.restatement_reason and run.finalized_at and run.finalized_at > since:
            return run.finalized_by, f"The results were restated. {run.restatement_reason}"
    if not now.rule.measure_keys:
        outcomes = Outcome.unscoped.filter(
            worksheet__plan=sanction.plan, worksheet__cycle__year=sanction.span.start.year
        )
        if outcome := outcomes.filter(at__gt=since).last():
            return outcome.by, "The worksheet has a new outcome."
    return None, "A contract term or an earlier sanction has changed."


def _complied_in(sanction: Sanction, records: Records) -> str:
    """The first later period whose final results meet all that the sanction was for."""
    rules = sanction.rulebook.rules
    rule = money_rules(rules)[sanction.rule]
    ends = isinstance(rule, Restriction) or (isinstance(rule, Fine) and rule.refundable)
    if not (ends and sanction.assessment and isinstance(rule, Fine | Restriction)):
        return ""
    period = sanction.span
    while (period := period.shifted(1)).end < records.as_of:
        facts = PlanFacts(records, rules, sanction.rule, period, records.as_of)
        if (
            rule.complies(facts, period, sanction.assessment.working.missed)
            and not facts.unfinished
        ):
            return str(period)
    return ""


def _queue(plan: Plan) -> None:
    if rules_of(plan.state).money or plan.sanction_set.exists() or plan.estimate_set.exists():
        booking.refresh_later(plan.pk)


@receiver(results_changed)
def _on_results(scorecard: Scorecard, **_: Any) -> None:
    _queue(scorecard.plan)


@receiver(signals.data_changed)
def _on_terms(plan: Plan, months: set[Period] | None, **_: Any) -> None:
    if months is None:
        _queue(plan)


@receiver(review_completed)
def _on_outcome(outcome: Outcome, **_: Any) -> None:
    _queue(outcome.worksheet.plan)


@receiver(post_save, sender=Cap)
@receiver(post_save, sender=Worksheet)
def _on_step(instance: Cap | Worksheet, **_: Any) -> None:
    _queue(instance.plan)


@receiver(signals.new_day)
def _on_new_day(state: State, today: date, **_: Any) -> None:
    for lapsed in Sanction.unscoped.filter(plan__state=state, dispute_by__lt=today):
        sanction = lapsed.locked()
        if sanction.dispute_by == lapsed.dispute_by:
            sanction.dispute_by = None
            booking.record(sanction, "undisputed", "The time to dispute ended", by=None)
            booking.save(sanction)
    for plan in state.plans.all():
        _queue(plan)
