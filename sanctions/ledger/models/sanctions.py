"""A sanction, with its proposals, its reliefs and its notices to CMS."""

from decimal import Decimal
from functools import cached_property

from django.db import models
from django.urls import reverse
from django.utils import timezone

from portal.accounts.models import Membership
from portal.accounts.scoping import Scoped
from portal.period_columns import PeriodColumn
from portal.periods import Period
from portal.problems import Conflict
from portal.rulebooks.models import RulebookVersion
from portal.wording import dollars
from sanctions.corrective_actions.models import Cap, Numbered
from sanctions.ledger.rules.calculation import ZERO, Calculation

# SQLite keeps a decimal exactly up to 15 digits.
DIGITS = 15
LARGEST = Decimal(10) ** (DIGITS - 2)


class Sanction(Numbered):
    """One rule applied to one plan for one period. With no rule, the state chose it itself."""

    class Status(models.TextChoices):
        PROPOSED = "proposed", "Waiting for approval"
        DECLINED = "declined", "Not approved"
        ASSESSED = "assessed", "Assessed"
        DISPUTED = "disputed", "Disputed"
        SETTLED = "settled", "Settled"
        WAIVED = "waived", "Waived"
        REVERSED = "reversed", "Reversed"
        REFUNDED = "refunded", "Refunded"
        LIFTED = "lifted", "Lifted"

    class Nature(models.TextChoices):
        PENALTY = "penalty", "Penalty"
        WITHHOLD = "withhold", "Withhold"
        NON_MONETARY = "non_monetary", "Non-monetary"

    TONES = {
        Status.PROPOSED: "info",
        Status.ASSESSED: "bad",
        Status.DISPUTED: "warn",
        Status.SETTLED: "good",
    }
    IN_FORCE = (Status.ASSESSED, Status.DISPUTED, Status.SETTLED)
    TO_APPROVE = models.Q(pending__isnull=False) | models.Q(relief__isnull=False)

    rule = models.CharField(max_length=100, blank=True)
    period = PeriodColumn(blank=True)
    title = models.CharField(max_length=150)
    clause = models.TextField()
    nature = models.CharField(max_length=12, choices=Nature)
    status = models.CharField(max_length=10, choices=Status, default=Status.PROPOSED)
    # Adjustments are worked out under this version too, so an amendment never reaches back.
    rulebook = models.ForeignKey(RulebookVersion, models.PROTECT, related_name="+")
    cap = models.ForeignKey(Cap, models.PROTECT, null=True, related_name="+")
    intervention = models.CharField(max_length=40)
    issue = models.CharField(max_length=40)
    reinvestable = models.BooleanField(default=False)
    # Whether it only pays the plan: as assessed or, until then, as proposed.
    is_incentive = models.BooleanField(default=False)
    applied_on = models.DateField()
    # The approved assessment that is in force, and one that waits for approval.
    assessment = models.ForeignKey("Assessment", models.PROTECT, null=True, related_name="+")
    pending = models.ForeignKey("Assessment", models.PROTECT, null=True, related_name="+")
    # A reduction, waiver, reversal or lifting that waits for a second reviewer.
    relief = models.ForeignKey("Relief", models.PROTECT, null=True, related_name="+")
    # The day of its first notice of intent, from which the plan can see it.
    notified_on = models.DateField(null=True)
    assessed_at = models.DateTimeField(null=True)
    assessed_on = models.DateField(null=True)
    dispute_by = models.DateField(null=True)
    decision_due = models.DateField(null=True)
    # The due date that a letter gave for what the plan owes.
    pay_by = models.DateField(null=True)
    # The period whose final results earned a refundable fine back.
    complied_in = PeriodColumn(blank=True)
    # The warnings on those results.
    compliance_warnings = models.JSONField(default=list)
    remediated_on = models.DateField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["plan", "rule", "period"], condition=~models.Q(rule=""), name="one_sanction"
            )
        ]

    def __str__(self) -> str:
        return f"{self.noun.capitalize()} {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("sanction", args=[self.pk])

    @classmethod
    def seen_by_plan(cls, plan_id: int) -> models.Q:
        told = models.Q(assessed_on__isnull=False) | models.Q(notified_on__isnull=False)
        return models.Q(plan=plan_id) & told

    @property
    def noun(self) -> str:
        """Return what it is called. All three share one series of numbers."""
        if self.nature == self.Nature.WITHHOLD:
            return "withhold"
        return "incentive" if self.is_incentive else "sanction"

    @property
    def span(self) -> Period:
        return Period.parse(self.period)

    @property
    def subject(self) -> str:
        return f"{self.title}, {self.span.label}" if self.period else self.title

    @property
    def has_money(self) -> bool:
        return self.nature != self.Nature.NON_MONETARY

    @property
    def stands(self) -> bool:
        return self.status in self.IN_FORCE

    @property
    def is_not_imposed(self) -> bool:
        """Whether approving a proposal would impose it, for the first time or after a reversal."""
        return self.status in (self.Status.PROPOSED, self.Status.DECLINED, self.Status.REVERSED)

    @property
    def noticed_proposal(self) -> "Assessment | None":
        """Return the proposal that waits for approval, if the plan has had notice of it."""
        return self.pending if self.pending and self.pending.notified_on else None

    @property
    def amount(self) -> Decimal:
        """Return what it costs the plan, after adjustments and relief. Negative is a cost."""
        return sum((e.amount for e in self.entries.all() if e.kind in e.CHARGES), ZERO)

    @property
    def balance(self) -> Decimal:
        """Return what is still to change hands. Negative is owed by the plan."""
        return sum((entry.amount for entry in self.entries.all()), ZERO)

    @property
    def open_cms_notice(self) -> "CmsNotice | None":
        """Return the oldest notice that the state still owes CMS."""
        return next((notice for notice in self.cms_notices.all() if notice.is_open), None)

    def must_be(self, *statuses: Status) -> None:
        if self.status not in statuses:
            now = self.get_status_display()
            raise Conflict(f'That step is not available, because the status of {self} is "{now}".')


class PartOfSanction(Scoped):
    STATE_PATH = "sanction__plan__state"
    PLAN_PATH = "sanction__plan"

    # Nobody, where Planwatch did it.
    by = models.ForeignKey(Membership, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        abstract = True
        ordering = ["pk"]


class HasCalculation(models.Model):
    # A Calculation, as JSON.
    stored = models.JSONField()

    class Meta:
        abstract = True

    @cached_property
    def calculation(self) -> Calculation:
        return Calculation.model_validate(self.stored)


class Assessment(PartOfSanction, HasCalculation):
    """A proposed amount with its calculation. `by` proposed it, or restated the results behind it."""

    sanction = models.ForeignKey(Sanction, models.PROTECT, related_name="assessments")
    reason = models.TextField(blank=True)
    approved_by = models.ForeignKey(Membership, models.PROTECT, null=True, related_name="+")
    declined = models.BooleanField(default=False)
    # Its notice of intent, if it has had one.
    notified_on = models.DateField(null=True)
    respond_by = models.DateField(null=True)
    responded_on = models.DateField(null=True)

    class Meta(PartOfSanction.Meta):
        constraints = [
            models.CheckConstraint(
                condition=~models.Q(approved_by=models.F("by"))
                | models.Q(approved_by__isnull=True),
                name="another_reviewer_approves",
            )
        ]

    def get_absolute_url(self) -> str:
        return reverse("sanction-working", args=[self.pk])

    @classmethod
    def seen_by_plan(cls, plan_id: int) -> models.Q:
        told = models.Q(approved_by__isnull=False) | models.Q(notified_on__isnull=False)
        return models.Q(sanction__plan=plan_id) & told


class ForStateOnly(PartOfSanction):
    class Meta(PartOfSanction.Meta):
        abstract = True

    @classmethod
    def seen_by_plan(cls, plan_id: int) -> models.Q:
        return models.Q(pk__in=[])


class Relief(ForStateOnly):
    """A decision in the plan's favor that one reviewer proposed, for another to approve."""

    class Decision(models.TextChoices):
        REDUCE = "reduce", "Reduce"
        WAIVE = "waive", "Waive"
        REVERSE = "reverse", "Reverse"
        LIFT = "lift", "Lift"

    sanction = models.ForeignKey(Sanction, models.PROTECT, related_name="reliefs")
    decision = models.CharField(max_length=10, choices=Decision)
    # What a reduced sanction is to cost.
    amount = models.DecimalField(max_digits=DIGITS, decimal_places=2, null=True)
    reason = models.TextField()
    due = models.DateField()
    approved_by = models.ForeignKey(Membership, models.PROTECT, null=True, related_name="+")

    class Meta(ForStateOnly.Meta):
        constraints = [
            models.CheckConstraint(
                condition=~models.Q(approved_by=models.F("by"))
                | models.Q(approved_by__isnull=True),
                name="another_reviewer_approves_relief",
            )
        ]

    def __str__(self) -> str:
        to = f" to {dollars(self.amount)}" if self.amount else ""
        return f"{self.get_decision_display()} the sanction{to}"


class CmsNotice(ForStateOnly):
    """The notice that the state owes CMS when it imposes or lifts a sanction (42 CFR 438.724)."""

    class Action(models.TextChoices):
        IMPOSED = "imposed", "Imposed"
        LIFTED = "lifted", "Lifted"

    sanction = models.ForeignKey(Sanction, models.PROTECT, related_name="cms_notices")
    action = models.CharField(max_length=10, choices=Action)
    due = models.DateField()
    sent_on = models.DateField(null=True)
    # Why the sanction is not one that 42 CFR 438.700 lists, if a reviewer has found so.
    not_required = models.TextField(blank=True)

    @property
    def is_open(self) -> bool:
        return not (self.sent_on or self.not_required)
