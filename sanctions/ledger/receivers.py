"""The signals that the app acts on."""

from datetime import date
from typing import Any

from django.db.models.signals import post_save
from django.dispatch import receiver

from measures.filings.models import ClaimsFiling
from measures.models import Scorecard
from measures.signals import results_changed
from portal import jobs, signals
from portal.accounts.models import Plan, PlanOwned, State
from portal.periods import Period
from portal.reference_data.models import ReportedFigure
from portal.rulebooks.models import RulebookVersion, rules_of
from sanctions.corrective_actions.models import Cap, Milestone, Notice
from sanctions.ledger import booking, webhook_events
from sanctions.ledger.models import Event, Sanction
from sanctions.ledger.refresh import refresh
from sanctions.ledger.rules import money_rules
from sanctions.ledger.signals import money_changed
from sanctions.reconciliation.models import Outcome, Worksheet
from sanctions.reconciliation.signals import review_completed

post_save.connect(webhook_events.event_saved, sender=Event)


def _queue(plan: Plan) -> None:
    if rules_of(plan.state).money or plan.sanction_set.exists() or plan.estimate_set.exists():
        booking.refresh_later(plan.pk)


def _queue_with_pools(plan: Plan) -> None:
    """Under a rule with a statewide total, one plan's change can move every plan's amount."""
    sanctions = Sanction.unscoped.filter(plan__state=plan.state_id).exclude(rule="")
    earlier = RulebookVersion.unscoped.filter(pk__in=sanctions.values("rulebook"))
    rulebooks = [rules_of(plan.state), *(version.rules for version in earlier)]
    pooled = any(rule.is_pooled for rules in rulebooks for rule in money_rules(rules).values())
    for each in plan.state.plans.all() if pooled else [plan]:
        _queue(each)


@receiver(money_changed)
def _on_money(plan_id: int, **_: Any) -> None:
    jobs.enqueue(refresh, lane=booking.lane_of(plan_id), plan_id=plan_id)


@receiver(results_changed)
def _on_results(scorecard: Scorecard, **_: Any) -> None:
    _queue_with_pools(scorecard.plan)


@receiver(signals.data_changed)
def _on_terms(plan: Plan, months: set[Period] | None, **_: Any) -> None:
    if months is None:
        _queue_with_pools(plan)


@receiver(review_completed)
def _on_outcome(outcome: Outcome, **_: Any) -> None:
    _queue(outcome.worksheet.plan)


@receiver(post_save, sender=Cap)
@receiver(post_save, sender=Notice)
@receiver(post_save, sender=Worksheet)
@receiver(post_save, sender=ClaimsFiling)
@receiver(post_save, sender=ReportedFigure)
def _on_step(instance: PlanOwned, **_: Any) -> None:
    _queue_with_pools(instance.plan)


@receiver(post_save, sender=Milestone)
def _on_milestone(instance: Milestone, **_: Any) -> None:
    _queue_with_pools(instance.cap.plan)


@receiver(signals.new_day)
def _on_new_day(state: State, today: date, **_: Any) -> None:
    for lapsed in Sanction.unscoped.filter(plan__state=state, dispute_by__lt=today):
        sanction = lapsed.locked()
        if sanction.dispute_by == lapsed.dispute_by:
            sanction.dispute_by = None
            booking.record(sanction, "undisputed", "The time to dispute ended", by=None)
            booking.save(sanction)
    # A time to respond may have ended, which hands the proposal back to the state.
    for proposed in Sanction.unscoped.filter(plan__state=state, pending__isnull=False):
        booking.save(proposed.locked())
    for plan in state.plans.all():
        _queue(plan)
