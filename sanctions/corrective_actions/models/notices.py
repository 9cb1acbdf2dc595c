from django.db import models
from django.urls import reverse
from django.utils import timezone

from measures.models import Result
from portal.accounts.models import Membership, PlanOwned
from portal.accounts.scoping import Scoped
from portal.attachments.models import Attachment
from portal.period_columns import PeriodColumn
from sanctions.corrective_actions.models.cases import Case, Matter


class Notice(Matter):
    """The state's written word that the plan is out of compliance (Oregon, Exhibit D, VI.A.3)."""

    KIND = "notice"

    class Status(models.TextChoices):
        SENT = "sent", "Waiting for the plan"
        ANSWERED = "answered", "Waiting for the state"
        ACCEPTED = "accepted", "Answer accepted"
        ESCALATED = "escalated", "Escalated to a CAP"
        WITHDRAWN = "withdrawn", "Withdrawn"

    class Severity(models.TextChoices):
        LOW = "low", "Low"
        MODERATE = "moderate", "Moderate"
        HIGH = "high", "High"

    TONES = {
        Status.SENT: "warn",
        Status.ANSWERED: "info",
        Status.ACCEPTED: "good",
        Status.ESCALATED: "bad",
    }

    case = models.OneToOneField(Case, models.PROTECT, related_name="notice")
    status = models.CharField(max_length=10, choices=Status, default=Status.SENT)
    area = models.CharField(max_length=200)
    severity = models.CharField(max_length=10, choices=Severity)
    recommended_solution = models.TextField()
    sent_at = models.DateTimeField(default=timezone.now)
    sent_by = models.ForeignKey(Membership, models.PROTECT, related_name="+")
    # The deadline that went by in silence, if that is what escalated it.
    unanswered_by = models.DateField(null=True)

    def __str__(self) -> str:
        return f"Notice {self.number}"


class Answer(Scoped):
    STATE_PATH = "notice__plan__state"
    PLAN_PATH = "notice__plan"

    class Kind(models.TextChoices):
        SOLUTION = "solution", "A solution, with dates"
        CIRCUMSTANCES = "circumstances", "Acceptable circumstances, with documents"

    notice = models.ForeignKey(Notice, models.PROTECT, related_name="answers")
    by = models.ForeignKey(Membership, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    kind = models.CharField(max_length=15, choices=Kind)
    # A key of the rulebook's acceptable circumstances.
    circumstance = models.CharField(max_length=100, blank=True)
    text = models.TextField()
    starts_on = models.DateField(null=True)
    resolved_by = models.DateField(null=True)
    documents = models.ManyToManyField(Attachment, related_name="+")

    class Meta:
        ordering = ["pk"]


class Finding(PlanOwned):
    """A missed standard, or noncompliance that a reviewer entered."""

    class Status(models.TextChoices):
        OPEN = "open", "Open"
        NOTICED = "noticed", "Notice sent"
        COVERED = "covered", "Under a CAP"
        DISMISSED = "dismissed", "Dismissed"
        CLEARED = "cleared", "Cleared"

    TONES = {
        Status.OPEN: "bad",
        Status.NOTICED: "info",
        Status.COVERED: "info",
        Status.CLEARED: "good",
    }

    title = models.CharField(max_length=400)
    description = models.TextField(blank=True)
    # The section of the contract that an entered finding cites. A result's rule has its own.
    section = models.CharField(max_length=300, blank=True)
    measure = models.CharField(max_length=100, blank=True)
    period = PeriodColumn(blank=True)
    stratum = models.CharField(max_length=100, blank=True)
    # The result that missed, and the one that stands now. An entered finding has neither.
    result = models.ForeignKey(Result, models.PROTECT, null=True, related_name="+")
    latest_result = models.ForeignKey(Result, models.PROTECT, null=True, related_name="+")
    # The drift alert, federal check or month of volume that it was raised from, if any, as
    # measures.data_quality.sources writes it.
    source = models.CharField(max_length=250, blank=True, default="", db_default="")
    entered_by = models.ForeignKey(Membership, models.PROTECT, null=True, related_name="+")
    documents = models.ManyToManyField(Attachment, related_name="+")
    raised_on = models.DateField()
    notice_due = models.DateField()
    status = models.CharField(max_length=10, choices=Status, default=Status.OPEN)
    # What cleared it, for as long as the result that stands no longer misses.
    clearance = models.CharField(max_length=200, blank=True)
    dismissal_reason = models.TextField(blank=True)
    notice = models.ForeignKey(Notice, models.PROTECT, null=True, related_name="findings")
    cap = models.ForeignKey("Cap", models.PROTECT, null=True, related_name="findings")
    # The number of the CAP version that is to take it in, if it came by a revision.
    added_in = models.PositiveIntegerField(null=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["plan", "measure", "period", "stratum"],
                condition=models.Q(result__isnull=False),
                name="one_finding_a_result",
            )
        ]

    def __str__(self) -> str:
        return f"Finding {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("finding", args=[self.pk])
