from django.db import models
from django.urls import reverse
from django.utils import timezone

from measures.models import Result
from portal.accounts.models import Member, PlanOwned
from portal.accounts.scoping import Scoped
from portal.problems import Conflict


class Notice(PlanOwned):
    """The state's written word that the plan is out of compliance (Oregon, Exhibit D, VI.A.3)."""

    class Status(models.TextChoices):
        SENT = "sent", "Waiting for the plan"
        ANSWERED = "answered", "Waiting for the state"
        ACCEPTED = "accepted", "Answer accepted"
        ESCALATED = "escalated", "Escalated"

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
    MOVES = {
        Status.SENT: {Status.ANSWERED},
        Status.ANSWERED: {Status.ACCEPTED, Status.SENT, Status.ESCALATED},
    }

    area = models.CharField(max_length=200)
    severity = models.CharField(max_length=10, choices=Severity)
    recommended_solution = models.TextField()
    sent_at = models.DateTimeField(default=timezone.now)
    sent_by = models.ForeignKey(Member, models.PROTECT)
    due = models.DateField()
    status = models.CharField(max_length=10, choices=Status, default=Status.SENT)

    def __str__(self) -> str:
        return f"Notice {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("notice", args=[self.pk])

    def move_to(self, status: Status) -> None:
        if status not in self.MOVES.get(self.Status(self.status), ()):
            raise Conflict(
                f"This notice has moved on. It is now: {self.get_status_display().lower()}."
            )
        self.status = status
        self.save()


class Finding(PlanOwned):
    """A missed standard. There is one for each measure, period and stratum, however many runs."""

    class Status(models.TextChoices):
        OPEN = "open", "Open"
        NOTICED = "noticed", "Notice sent"
        DISMISSED = "dismissed", "Dismissed"
        CLEARED = "cleared", "Cleared by later data"

    TONES = {Status.OPEN: "bad", Status.NOTICED: "info", Status.CLEARED: "good"}

    measure = models.CharField(max_length=100)
    period = models.CharField(max_length=7)
    stratum = models.CharField(max_length=100, blank=True)
    # The result that missed, and the one that stands now.
    result = models.ForeignKey(Result, models.PROTECT, related_name="+")
    latest_result = models.ForeignKey(Result, models.PROTECT, null=True, related_name="+")
    raised_on = models.DateField()
    notice_due = models.DateField()
    status = models.CharField(max_length=10, choices=Status, default=Status.OPEN)
    notice = models.ForeignKey(Notice, models.PROTECT, null=True, related_name="findings")
    dismissal_reason = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["plan", "measure", "period", "stratum"], name="one_finding"
            )
        ]

    def __str__(self) -> str:
        return str(self.result)


class Answer(Scoped):
    """What the plan said, and what the state decided about it."""

    STATE_PATH = "notice__plan__state"
    PLAN_PATH = "notice__plan"

    class Kind(models.TextChoices):
        SOLUTION = "solution", "A solution, with a date"
        CIRCUMSTANCES = "circumstances", "Acceptable circumstances"

    class Decision(models.TextChoices):
        ACCEPT = "accept", "Accept the answer"
        RETURN = "return", "Return it for a better one"
        ESCALATE = "escalate", "Escalate to a corrective action plan"

    notice = models.ForeignKey(Notice, models.PROTECT, related_name="answers")
    by = models.ForeignKey(Member, models.PROTECT)
    at = models.DateTimeField(default=timezone.now)
    late = models.BooleanField()
    kind = models.CharField(max_length=15, choices=Kind)
    circumstance = models.CharField(max_length=200, blank=True)
    text = models.TextField()
    resolved_by = models.DateField(null=True)
    decision = models.CharField(max_length=10, choices=Decision, blank=True)
    decision_reason = models.TextField(blank=True)
    decided_at = models.DateTimeField(null=True)
    decided_by = models.ForeignKey(Member, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["pk"]
