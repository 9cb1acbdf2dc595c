"""Every amount that a plan may have to pay, each in exactly one stage on its way to the ledger."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db import models
from django.db.models import Case, Prefetch, Q, Sum, TextField, When
from django.db.models.fields.json import KT
from django.urls import reverse

from portal.accounts.models import Membership, Plan
from portal.periods import Period
from sanctions.ledger.models import Entry, Estimate, Sanction
from sanctions.ledger.rules.calculation import ZERO, Calculation
from sanctions.reconciliation.models import Worksheet

# SQLite sums decimals as floats.
_HALF_A_CENT = Decimal("0.005")


class Stage(models.TextChoices):
    OWED = "owed", "Owed"
    PENDING_ASSESSMENT = "pending_assessment", "Pending assessment"
    UNDER_REVIEW = "under_review", "Under review"
    PROJECTED = "projected", "Projected"
    # These three are not exposure.
    OWED_TO_PLAN = "owed_to_plan", "Owed to the plan"
    IN_FORCE = "in_force", "In force"
    NOT_COUNTED = "not_counted", "Not counted"


COUNTED = (Stage.OWED, Stage.PENDING_ASSESSMENT, Stage.UNDER_REVIEW, Stage.PROJECTED)


@dataclass(slots=True)
class Item:
    """One rule's amount for one plan and period, or one sanction that the state chose itself."""

    stage: Stage
    plan: Plan
    title: str
    period: str
    # From the plan's side: negative is a cost. None if it cannot be calculated.
    amount: Decimal | None
    # What it imposes other than money, such as an enrollment freeze.
    restriction: str = ""
    # Why it cannot be calculated.
    blocked: str = ""
    note: str = ""
    # Whether a reviewer can propose it now.
    ready: bool = False
    disputed: bool = False
    # The day by which an amount that is owed must be paid.
    due: date | None = None
    estimate_id: int | None = None
    sanction_id: int | None = None
    worksheet_id: int | None = None
    # Loaded only for a page that shows its warnings and remedies.
    calculation: Calculation | None = None

    def __str__(self) -> str:
        return f"{self.title}, {Period.parse(self.period).label}" if self.period else self.title

    def get_absolute_url(self) -> str:
        if self.estimate_id:
            return reverse("money-estimate", args=[self.estimate_id])
        if self.sanction_id:
            return reverse("sanction", args=[self.sanction_id])
        return reverse("money-rules-in-force")

    @property
    def cost(self) -> Decimal | None:
        return None if self.amount is None else ZERO - self.amount


def items_of(membership: Membership, plans: Mapping[int, Plan]) -> list[Item]:
    """Return the items of these plans, in a number of queries that does not grow with them."""
    whose = Q(plan__in=list(plans)) if len(plans) == 1 else Q()
    return [
        *_balances(membership, whose, plans),
        *_proposals_and_restrictions(membership, whose, plans),
        *_estimates(membership, whose, plans),
    ]


def _balances(membership: Membership, whose: Q, plans: Mapping[int, Plan]) -> Iterator[Item]:
    """One for each sanction, so that a debt under one is not hidden by a credit under another."""
    fields = ["sanction", "plan"]
    fields += [f"sanction__{name}" for name in ("title", "period", "status", "pay_by")]
    rows = Entry.visible_to(membership).filter(whose).order_by("sanction").values_list(*fields)
    rows = rows.annotate(total=Sum("amount")).exclude(total__range=(-_HALF_A_CENT, _HALF_A_CENT))
    for pk, plan, title, period, status, pay_by, balance in rows:
        disputed = status == Sanction.Status.DISPUTED
        yield Item(
            Stage.OWED if balance < 0 else Stage.OWED_TO_PLAN,
            plans[plan],
            title,
            period,
            round(balance, 2),
            note="The plan has disputed it. The state has not decided." if disputed else "",
            disputed=disputed,
            due=pay_by if balance < 0 and not disputed else None,
            sanction_id=pk,
        )


def _proposals_and_restrictions(
    membership: Membership, whose: Q, plans: Mapping[int, Plan]
) -> Iterator[Item]:
    """Proposing an amount deletes its estimate, and the plan's total must not drop for that.

    So this reads past the plan's own scope, and `_proposed` decides what the plan may be told.
    """
    in_force = Q(nature=Sanction.Nature.NON_MONETARY, status__in=Sanction.IN_FORCE)
    found = Sanction.unscoped.filter(
        whose, in_force | Q(pending__isnull=False), plan__state=membership.state_id
    )
    sanctions = list(found.select_related("pending", "assessment").order_by("pk"))
    adjusted = [each for each in sanctions if each.pending and not each.is_not_imposed]
    entries = Prefetch("entries", Entry.unscoped.select_related("event"))
    models.prefetch_related_objects(adjusted, entries)
    for sanction in (each for each in sanctions if each.plan_id in plans):
        plan = plans[sanction.plan_id]
        if sanction.stands and not sanction.has_money and sanction.assessment:
            yield Item(
                Stage.IN_FORCE,
                plan,
                sanction.title,
                sanction.period,
                ZERO,
                restriction=sanction.assessment.calculation.restriction,
                disputed=sanction.status == Sanction.Status.DISPUTED,
                sanction_id=sanction.pk,
            )
        if item := _proposed(sanction, plan, for_state=membership.is_state):
            yield item


def _proposed(sanction: Sanction, plan: Plan, *, for_state: bool) -> Item | None:
    """Before its notice, a plan sees only what a rule gives, as it did in the estimate."""
    if not (pending := sanction.pending):
        return None
    told = for_state or pending.notified_on is not None
    if not (told or sanction.rule):
        return None
    amount, restriction = pending.calculation.amount, pending.calculation.restriction
    note = "Proposed. The state has not approved it." if told else "The state has not assessed it."
    if not sanction.is_not_imposed:
        amount, restriction = _adjustment(sanction, amount), ""
        if amount >= 0:  # a decrease lowers nothing until it is approved
            return None
        note = "An increase in the amount assessed. " + note
    visible = told or sanction.assessed_on or sanction.notified_on
    return Item(
        Stage.NOT_COUNTED if amount > 0 else Stage.PENDING_ASSESSMENT,
        plan,
        sanction.title,
        sanction.period,
        amount,
        restriction=restriction,
        note=note,
        sanction_id=sanction.pk if visible else None,
    )


def _adjustment(sanction: Sanction, amount: Decimal) -> Decimal:
    """Return what approving the new amount would post. Relief that the plan has won still holds."""
    if sanction.status == Sanction.Status.WAIVED:
        return ZERO
    reduced = (e for e in sanction.entries.all() if e.cause == Entry.Cause.REDUCED)
    won = sum((entry.amount for entry in reduced if entry.event.verb == "reduced"), ZERO)
    return min(amount + won, max(amount, ZERO)) - sanction.amount


def _estimates(membership: Membership, whose: Q, plans: Mapping[int, Plan]) -> Iterator[Item]:
    # Looking into every row's JSON takes time, and a restriction comes with no amount.
    imposes = Case(When(amount=0, then=KT("stored__restriction")), output_field=TextField())
    rows = Estimate.visible_to(membership).filter(whose, notable=True).order_by("pk")
    for pk, plan, title, period, amount, restriction, *rest in rows.values_list(
        *("pk", "plan", "title", "period", "amount", imposes, "blocked", "obstacle"),
        *("running", "ready", "barred", "worksheet", "worksheet__status"),
    ):
        blocked, note, running, ready, barred, worksheet, worksheet_status = rest
        if amount is not None and amount > 0:
            stage, note = Stage.NOT_COUNTED, "It would pay the plan, and offsets no cost."
        elif running and worksheet_status not in (None, Worksheet.Status.OPEN):
            stage = Stage.UNDER_REVIEW
        elif running:
            stage = Stage.PROJECTED
        elif barred:
            stage = Stage.NOT_COUNTED
        elif ready or note or blocked:
            stage = Stage.PENDING_ASSESSMENT
        else:  # a reviewer declined or reversed this very amount
            stage, note = Stage.NOT_COUNTED, "No assessment of this amount is under way."
        yield Item(
            stage,
            plans[plan],
            title,
            period,
            amount,
            restriction or "",
            blocked,
            note,
            ready,
            estimate_id=pk,
            worksheet_id=worksheet,
        )
