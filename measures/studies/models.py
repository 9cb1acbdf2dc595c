from functools import cached_property

from django.db import models
from django.urls import reverse
from django.utils import timezone

from measures.studies.designs import ClaimsComparison, Design, RecordReview, design_of
from portal.accounts.models import Membership, PlanOwned
from portal.accounts.scoping import Scoped
from portal.attachments.models import Attachment
from portal.period_columns import PeriodColumn
from portal.periods import Period
from portal.problems import Conflict
from portal.rulebooks.models import RulebookVersion


class Study(PlanOwned):
    """A check of one plan's encounters for one period against a source outside the portal."""

    class Status(models.TextChoices):
        DRAWING = "drawing", "Drawing the sample"
        WAITING = "waiting", "Waiting for the plan"
        COMPARING = "comparing", "Comparing"
        REVIEWING = "reviewing", "With the auditor"
        COMPLETE = "complete", "Complete"
        CANCELED = "canceled", "Canceled"

    TONES = {
        Status.DRAWING: "info",
        Status.WAITING: "warn",
        Status.COMPARING: "info",
        Status.REVIEWING: "info",
        Status.COMPLETE: "good",
    }

    key = models.TextField()
    rulebook = models.ForeignKey(RulebookVersion, models.PROTECT)
    period = PeriodColumn()
    status = models.CharField(max_length=10, choices=Status)
    # The next day by which something is due from the plan.
    due = models.DateField(null=True)
    # The result that stands. A reopened study keeps it until there is a new one.
    outcome = models.ForeignKey("Outcome", models.PROTECT, null=True, related_name="+")

    # A claims comparison: the last extract, and what was wrong with it.
    extract_name = models.CharField(max_length=200, blank=True)
    extract_file = models.CharField(max_length=200, blank=True)
    problems = models.JSONField(default=list)

    # A record review: what the samples were drawn from (measures.inputs.Inputs), and how.
    inputs = models.JSONField(null=True)
    seed = models.CharField(max_length=64, blank=True)
    member_sample = models.PositiveIntegerField(null=True)
    encounter_sample = models.PositiveIntegerField(null=True)
    # Counts of the members `enrolled`, and of the encounters `reported` and `accepted`.
    population = models.JSONField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["plan", "key", "period"],
                condition=~models.Q(status="canceled"),
                name="one_study",
            )
        ]

    def __str__(self) -> str:
        return f"{self.design.title}, {self.span.label}"

    def get_absolute_url(self) -> str:
        return reverse("study", args=[self.pk])

    @property
    def span(self) -> Period:
        return Period.parse(self.period)

    @cached_property
    def design(self) -> Design:
        return design_of(self.rulebook.rules.studies[self.key])

    @property
    def reviews_records(self) -> bool:
        return isinstance(self.design, RecordReview)

    @property
    def review(self) -> RecordReview:
        assert isinstance(self.design, RecordReview)
        return self.design

    @property
    def comparison(self) -> ClaimsComparison:
        assert isinstance(self.design, ClaimsComparison)
        return self.design

    @property
    def found(self) -> str:
        """The result that stands, in a few words."""
        if self.outcome is None or self.status == self.Status.CANCELED:
            return ""
        summary = self.outcome.summary
        if not self.reviews_records:
            rate = summary["total"]["agreement_rate"]
            return "No claims" if rate is None else f"{rate}% of claims agree"
        errors = {"omission": "omitted", "missing_records": "missing", "accuracy": "inaccurate"}
        return ", ".join(f"{summary[part]['errors']:,} {word}" for part, word in errors.items())

    @property
    def lane(self) -> str:
        return f"studies:{self.plan_id}"

    def locked_in(self, *statuses: Status) -> "Study":
        """Every change to a study, or to one of its records, holds this lock."""
        study = self.locked()
        if study.status not in statuses:
            now = study.get_status_display().lower()
            raise Conflict(f"That step is not open. The study's status is: {now}.")
        return study


class OfStudy(Scoped):
    STATE_PATH = "study__plan__state"
    PLAN_PATH = "study__plan"

    class Meta:
        abstract = True


class Outcome(OfStudy):
    """What a study found. It never changes, so a run that used it can always be repeated."""

    study = models.ForeignKey(Study, models.PROTECT, related_name="outcomes")
    reached_on = models.DateField()
    # Parquet: a row for each claim, encounter or record that was counted.
    file = models.CharField(max_length=200)
    summary = models.JSONField()

    def __str__(self) -> str:
        return f"Result of {self.study}"


class Step(OfStudy):
    """One entry in a study's history."""

    class Kind(models.TextChoices):
        EXTRACT_REQUESTED = "extract_requested", "The state asked for a claims extract"
        EXTRACT_OVERDUE = "extract_overdue", "The extract became overdue"
        EXTRACT_SENT = "extract_sent", "The plan sent an extract"
        EXTRACT_REFUSED = "extract_refused", "The extract could not be used"
        COMPARED = "compared", "The extract was compared with the encounters"
        SAMPLE_ORDERED = "sample_ordered", "The state began the review"
        RECORDS_REQUESTED = "records_requested", "The request for records was sent"
        SECOND_NOTICE = "second_notice", "A second notice was sent"
        RECORDS_MISSING = "records_missing", "Records were counted as missing"
        COMPLETED = "completed", "The review was completed"
        REOPENED = "reopened", "The study was reopened"
        CANCELED = "canceled", "The study was canceled"

    LETTERS = (Kind.RECORDS_REQUESTED, Kind.SECOND_NOTICE)

    study = models.ForeignKey(Study, models.PROTECT, related_name="steps")
    kind = models.CharField(max_length=20, choices=Kind)
    at = models.DateTimeField(default=timezone.now)
    by = models.ForeignKey(Membership, models.PROTECT, null=True)
    note = models.TextField(blank=True)
    due = models.DateField(null=True)
    # The numbers of the records that it is about.
    records = models.JSONField(default=list)
    # A letter's words, in storage. Earlier releases did not store them.
    letter = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.study}: {self.get_kind_display()}"

    @property
    def is_letter(self) -> bool:
        return self.kind in self.LETTERS


class SampledRecord(OfStudy):
    """One member's record for the period, wanted for either sample or for both."""

    class Status(models.TextChoices):
        AWAITED = "awaited", "Due from the plan"
        RECEIVED = "received", "To be reviewed"
        REVIEWED = "reviewed", "Reviewed"
        MISSING = "missing", "Missing"

    class Answer(models.TextChoices):
        DOCUMENTS = "documents", "The record is attached"
        ON_SITE = "on_site", "The record can be seen at the plan's office"
        NO_CARE = "no_care", "The member had no such care, so there is no record"

    TONES = {
        Status.AWAITED: "warn",
        Status.RECEIVED: "info",
        Status.REVIEWED: "good",
        Status.MISSING: "bad",
    }

    study = models.ForeignKey(Study, models.PROTECT, related_name="records")
    number = models.PositiveIntegerField()
    member_id = models.TextField()
    for_omission = models.BooleanField()
    # The encounters to look for, as they stood at the draw: a list of assessment.Reported.
    reported = models.JSONField(default=list)
    status = models.CharField(max_length=10, choices=Status, default=Status.AWAITED)
    due = models.DateField()
    second_notice_on = models.DateField(null=True)
    answer = models.CharField(max_length=10, choices=Answer, blank=True)
    answered_on = models.DateField(null=True)
    documents = models.ManyToManyField(Attachment, related_name="+")
    returned_because = models.TextField(blank=True)
    # What the auditor saw in it: an assessment.Entry.
    entry = models.JSONField(null=True)
    reviewed_by = models.ForeignKey(Membership, models.PROTECT, null=True)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["study", "number"], name="one_record_a_number")
        ]

    def __str__(self) -> str:
        return f"Record {self.label}"

    def get_absolute_url(self) -> str:
        return reverse("study-record", args=[self.pk])

    @property
    def label(self) -> str:
        return f"R{self.number:03}"

    @property
    def samples(self) -> list[str]:
        for_accuracy = any(encounter["for_accuracy"] for encounter in self.reported)
        drawn_for = {"omission": self.for_omission, "accuracy": for_accuracy}
        return [sample for sample, drawn in drawn_for.items() if drawn]

    def entry_shown_to(self, member: Membership) -> bool:
        """The plan sees the auditor's work once it is finished."""
        finished = self.study.status == Study.Status.COMPLETE
        return self.status == self.Status.REVIEWED and (member.is_state or finished)
