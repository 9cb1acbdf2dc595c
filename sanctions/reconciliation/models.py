from datetime import date
from functools import cached_property

from django.db import models
from django.urls import reverse
from django.utils import timezone

from portal.accounts.models import Membership, PlanOwned, State
from portal.accounts.scoping import Scoped
from portal.attachments.models import Attachment
from portal.problems import Conflict
from portal.rulebooks.models import RulebookVersion
from sanctions.reconciliation.calculation.tables import Answers, Compared, Comparison
from sanctions.reconciliation.calculation.withhold import Performance
from sanctions.reconciliation.rules import CycleKind, Reconciliation, reconciliation_of


class Cycle(Scoped):
    """One round of cost reports, comparisons and worksheets, for all of a state's plans."""

    state = models.ForeignKey(State, models.PROTECT)
    # A key of the rulebook's `reconciliation.cycles`.
    kind = models.CharField(max_length=40)
    year = models.PositiveSmallIntegerField()
    title = models.CharField(max_length=60)
    start = models.DateField()
    end = models.DateField()
    cutoff = models.DateField()
    cost_reports_due = models.DateField()
    release_on = models.DateField()
    review_due = models.DateField()
    rulebook = models.ForeignKey(RulebookVersion, models.PROTECT)
    # From its first release on, so that every plan is judged by the same rules.
    rulebook_fixed = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["state", "kind", "year"], name="one_cycle")]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("worksheet-cycle", args=[self.pk])

    @classmethod
    def seen_by_plan(cls, plan_id: int) -> models.Q:
        return models.Q()

    @cached_property
    def governing(self) -> RulebookVersion:
        if not self.rulebook_fixed:
            latest = RulebookVersion.in_force(self.state)
            if latest.rules.reconciliation and self.kind in reconciliation_of(latest.rules).cycles:
                return latest
        return self.rulebook

    def fix_rulebook(self) -> None:
        self.rulebook, self.rulebook_fixed = self.governing, True
        self.save()

    @cached_property
    def rules(self) -> Reconciliation:
        return reconciliation_of(self.governing.rules)

    @property
    def rule(self) -> CycleKind:
        return self.rules.cycles[self.kind]


class Worksheet(PlanOwned):
    """One plan's part in a cycle, from its cost report to its outcome."""

    class Status(models.TextChoices):
        COST_REPORT = "cost_report", "Waiting for the cost report"
        READY = "ready", "Waiting for release"
        COMPARING = "comparing", "Comparing"
        OPEN = "open", "With the plan"
        SUBMITTED = "submitted", "In review"
        QUESTIONS = "questions", "Questions for the plan"
        REVIEWED = "reviewed", "Review complete"

    TONES = {
        Status.COST_REPORT: "warn",
        Status.COMPARING: "info",
        Status.OPEN: "warn",
        Status.SUBMITTED: "info",
        Status.QUESTIONS: "warn",
        Status.REVIEWED: "good",
    }
    UNRELEASED = (Status.COST_REPORT, Status.READY)
    IN_REVIEW = (Status.SUBMITTED, Status.QUESTIONS)
    LIVE = (Status.OPEN, *IN_REVIEW)

    cycle = models.ForeignKey(Cycle, models.PROTECT, related_name="worksheets")
    status = models.CharField(max_length=12, choices=Status, default=Status.COST_REPORT)
    # Why the last release failed.
    failure = models.TextField(blank=True)
    # The day that the plan joined the cycle. Unknown for worksheets from before this was kept.
    opened_on = models.DateField(null=True)
    # The rest are set on release. Only `due` ever changes after it.
    released_on = models.DateField(null=True)
    due = models.DateField(null=True)
    table_a = models.JSONField(null=True)
    inputs = models.JSONField(null=True)
    claims_file = models.CharField(max_length=200, blank=True)

    documents = models.ManyToManyField(Attachment, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["cycle", "plan"], name="one_worksheet")]

    def __str__(self) -> str:
        return f"{self.cycle} worksheet"

    def get_absolute_url(self) -> str:
        return reverse("worksheet", args=[self.pk])

    def must_be(self, *statuses: Status) -> None:
        if self.status not in statuses:
            now = self.get_status_display()
            raise Conflict(
                f'That step is not available, because this worksheet\'s status is "{now}".'
            )

    @cached_property
    def comparison(self) -> Comparison:
        if self.table_a is None:
            raise Conflict("The state has not released this comparison.")
        return Comparison.model_validate(self.table_a)

    @cached_property
    def variances(self) -> dict[str, Compared]:
        return self.comparison.variances(self.cycle.rules.range) if self.table_a else {}

    @property
    def nothing_reported(self) -> bool:
        """Whether the rulebook holds it against the plan that its cost report is all zeros."""
        counts = self.table_a is not None and self.cycle.rules.unreported is not None
        return counts and not self.comparison.total.cost_report.dollars

    @property
    def submissions(self) -> "models.QuerySet[Version]":
        return self.versions.filter(submitted_at__isnull=False)

    @property
    def outcome(self) -> "Outcome | None":
        """The one that stands. While a review is reopened, that is still the last one."""
        return max(self.outcomes.all(), key=lambda outcome: outcome.number, default=None)


class PartOfWorksheet(Scoped):
    STATE_PATH = "worksheet__plan__state"
    PLAN_PATH = "worksheet__plan"

    # Nobody, where Planwatch did it.
    by = models.ForeignKey(Membership, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        abstract = True
        ordering = ["pk"]


class CostReport(PartOfWorksheet):
    """What the plan reports having spent. Each filing is kept, and the last one is compared."""

    worksheet = models.ForeignKey(Worksheet, models.PROTECT, related_name="cost_reports")
    # See cost_reports.Filing.
    filing = models.JSONField()
    notes = models.JSONField(default=list)
    # The file that it was read from, unless it was typed in.
    original_name = models.CharField(max_length=200, blank=True)
    original_file = models.CharField(max_length=200, blank=True)

    def __str__(self) -> str:
        return f"{self.worksheet.cycle} cost report"

    def get_absolute_url(self) -> str:
        return reverse("worksheet-cost-report", args=[self.pk])


class Version(PartOfWorksheet):
    """The plan's answers as saved once. They never change, and the state sees only those submitted."""

    worksheet = models.ForeignKey(Worksheet, models.PROTECT, related_name="versions")
    number = models.PositiveIntegerField()
    entered = models.JSONField()
    workbook_name = models.CharField(max_length=200, blank=True)
    workbook_file = models.CharField(max_length=200, blank=True)
    notes = models.JSONField(default=list)
    submitted_at = models.DateTimeField(null=True)
    submitted_on = models.DateField(null=True)
    submitted_by = models.ForeignKey(Membership, models.PROTECT, null=True, related_name="+")
    # Whether it answers every variance.
    complete = models.BooleanField()

    class Meta(PartOfWorksheet.Meta):
        constraints = [
            models.UniqueConstraint(fields=["worksheet", "number"], name="one_worksheet_version")
        ]

    def __str__(self) -> str:
        return f"{self.worksheet}, version {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("worksheet-version", args=[self.pk])

    @classmethod
    def visible_to(cls, member: Membership | None) -> "models.QuerySet[Version]":
        rows = super().visible_to(member)
        return rows.filter(submitted_at__isnull=False) if member and member.is_state else rows

    @cached_property
    def answers(self) -> Answers:
        return Answers.model_validate(self.entered)


class Remark(PartOfWorksheet):
    """A decision, question or reply about one variance, or the state's reason for a change."""

    class Kind(models.TextChoices):
        ACCEPT = "accept", "Accepted"
        REJECT = "reject", "Rejected"
        ASK = "ask", "Question"
        REPLY = "reply", "Reply"
        EXTEND = "extend", "Due date extended"
        REOPEN = "reopen", "Review reopened"

    DECISIONS = (Kind.ACCEPT, Kind.REJECT, Kind.ASK)

    worksheet = models.ForeignKey(Worksheet, models.PROTECT, related_name="remarks")
    kind = models.CharField(max_length=10, choices=Kind)
    variance = models.CharField(max_length=60, blank=True)
    version = models.ForeignKey(Version, models.PROTECT, null=True, related_name="+")
    # Of the answer that was judged. The remark stands for as long as that answer does.
    fingerprint = models.CharField(max_length=64, blank=True)
    text = models.TextField(blank=True)


class Outcome(PartOfWorksheet):
    """A completed review, which never changes. A later one for the worksheet supersedes it."""

    worksheet = models.ForeignKey(Worksheet, models.PROTECT, related_name="outcomes")
    number = models.PositiveIntegerField()
    # "withhold", "accuracy", or blank for a cycle on which no money turns.
    decides = models.CharField(max_length=10, blank=True)
    # The version that was reviewed. None if the plan submitted nothing.
    version = models.ForeignKey(Version, models.PROTECT, null=True, related_name="+")
    due = models.DateField(null=True)
    clock_stopped_on = models.DateField(null=True)
    variances = models.PositiveIntegerField()
    # For each variance's key: {"accepted": bool, "comment": str}.
    decisions = models.JSONField(default=dict)
    # Percent earned of each part of the withhold, and the composite, rounded to be shown.
    quality_share = models.DecimalField(max_digits=5, decimal_places=2, null=True)
    timeliness_share = models.DecimalField(max_digits=5, decimal_places=2, null=True)
    composite = models.DecimalField(max_digits=5, decimal_places=2, null=True)
    line_of_business = models.CharField(max_length=40, blank=True)
    premium = models.DecimalField(max_digits=26, decimal_places=6, null=True)
    # Why there are no amounts. An amount that could not be worked out is null, never zero.
    blocked = models.TextField(blank=True)
    withheld = models.DecimalField(max_digits=24, decimal_places=2, null=True)
    quality_returned = models.DecimalField(max_digits=24, decimal_places=2, null=True)
    timeliness_returned = models.DecimalField(max_digits=24, decimal_places=2, null=True)
    returned = models.DecimalField(max_digits=24, decimal_places=2, null=True)
    penalty = models.DecimalField(max_digits=24, decimal_places=2, null=True)
    steps = models.JSONField(default=list)

    class Meta(PartOfWorksheet.Meta):
        constraints = [models.UniqueConstraint(fields=["worksheet", "number"], name="one_outcome")]

    def __str__(self) -> str:
        return f"Outcome of the {self.worksheet}"

    def get_absolute_url(self) -> str:
        return reverse("worksheet-outcome", args=[self.pk])

    @property
    def accepted(self) -> set[str]:
        return {key for key, decision in self.decisions.items() if decision["accepted"]}

    @property
    def accepted_count(self) -> int:
        return len(self.accepted)

    @property
    def days_late(self) -> int | None:
        return days_late(self.clock_stopped_on, self.due)

    @property
    def performance(self) -> Performance:
        submitted = self.version_id is not None
        empty = self.worksheet.nothing_reported
        return Performance(self.variances, self.accepted_count, self.days_late, submitted, empty)


def days_late(stopped_on: date | None, due: date | None) -> int | None:
    return max((stopped_on - due).days, 0) if stopped_on and due else None
