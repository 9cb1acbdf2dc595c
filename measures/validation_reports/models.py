from functools import cached_property

from django.db import models
from django.urls import reverse
from django.utils import timezone

from measures.validation_reports.content import Content
from portal.accounts.models import Membership, Plan, PlanOwned, State
from portal.accounts.scoping import Scoped
from portal.attachments.models import Attachment
from portal.period_columns import PeriodColumn
from portal.periods import Period
from portal.wording import day


class ValidationReport(Scoped):
    """A report as it was prepared on one day. It never changes, so a reviewer can cite it."""

    PLAN_PATH = "plan"

    class Kind(models.TextChoices):
        VALIDATION = "validation", "Encounter data validation report"
        TIMELINESS = "timeliness", "Submissions and resubmissions on time"
        MCPAR = "mcpar", "MCPAR encounter data fields"

    class Status(models.TextChoices):
        PREPARING = "preparing", "Preparing"
        READY = "ready", "Ready"
        FAILED = "failed", "Could not be prepared"

    TONES = {Status.PREPARING: "info", Status.READY: "good", Status.FAILED: "bad"}

    state = models.ForeignKey(State, models.PROTECT)
    # With no plan it covers them all, and no plan sees it.
    plan = models.ForeignKey(Plan, models.PROTECT, null=True)
    kind = models.CharField(max_length=20, choices=Kind)
    period = PeriodColumn()
    status = models.CharField(max_length=10, choices=Status, default=Status.PREPARING)
    requested_at = models.DateTimeField(default=timezone.now)
    by = models.ForeignKey(Membership, models.PROTECT)
    # measures.validation_reports.content.Content, as JSON.
    stored = models.JSONField(null=True)

    def __str__(self) -> str:
        return f"{self.get_kind_display()}: {self.plan or 'all plans'}, {self.span.label}"

    def get_absolute_url(self) -> str:
        return reverse("data-quality-report", args=[self.pk])

    @property
    def span(self) -> Period:
        return Period.parse(self.period)

    @property
    def lane(self) -> str:
        return f"reports:{self.state_id}"

    @cached_property
    def content(self) -> Content | None:
        return Content.model_validate(self.stored) if self.stored else None


class EncounterAudit(PlanOwned):
    """An independent audit of a plan's encounter data (42 CFR 438.602(e))."""

    auditor = models.CharField(max_length=200)
    completed_on = models.DateField()
    # The dates of service that it examined.
    covers_from = models.DateField()
    covers_to = models.DateField()
    # Where the state posted its results, as 438.602(g) requires.
    posted_at = models.URLField(max_length=500, blank=True)
    documents = models.ManyToManyField(Attachment, related_name="+")
    by = models.ForeignKey(Membership, models.PROTECT)
    withdrawn_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"Encounter data audit of {day(self.completed_on)}"
