from collections.abc import Iterable, Mapping

from django.db import models
from django.urls import reverse
from django.utils import timezone

from portal.accounts.models import Membership, Plan, PlanOwned, State
from portal.accounts.scoping import Scoped
from portal.activity.models import AuditEvent
from portal.period_columns import PeriodColumn
from portal.periods import Period
from portal.reference_data.code_lists.catalog import LISTS
from portal.wording import day


class ReferenceFile(Scoped):
    """A table that the state uploads. It can name any of its plans' members, so no plan sees it."""

    class Status(models.TextChoices):
        QUEUED = "queued", "Loading"
        LOADED = "loaded", "Loaded"
        REFUSED = "refused", "Refused"

    TONES = {Status.QUEUED: "info", Status.LOADED: "good", Status.REFUSED: "bad"}

    state = models.ForeignKey(State, models.PROTECT)
    # A key of portal.registry.reference.KINDS.
    kind = models.CharField(max_length=30)
    # Whose members an 834 is about, where the file does not say.
    plan = models.ForeignKey(Plan, models.PROTECT, null=True)
    replaces_all = models.BooleanField(default=False)
    # What its sender said about it, where its kind needs more: a code list's name and days.
    options = models.JSONField(default=dict)
    name = models.CharField(max_length=200)
    file = models.CharField(max_length=200)
    sha256 = models.CharField(max_length=64)
    received_at = models.DateTimeField(default=timezone.now)
    by = models.ForeignKey(Membership, models.PROTECT, null=True)
    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED)
    rows = models.PositiveIntegerField(default=0)
    problems = models.JSONField(default=list)

    def __str__(self) -> str:
        return f"Reference file {self.pk} ({self.kind})"

    def get_absolute_url(self) -> str:
        return reverse("reference-file", args=[self.pk])


class Snapshot(Scoped):
    """A whole reference table as one Parquet file. The newest of its kind and plan is in force."""

    state = models.ForeignKey(State, models.PROTECT)
    plan = models.ForeignKey(Plan, models.PROTECT, null=True)
    kind = models.CharField(max_length=30)
    file = models.CharField(max_length=200)
    rows = models.PositiveIntegerField()
    source = models.ForeignKey(ReferenceFile, models.PROTECT, null=True)
    created_at = models.DateTimeField(default=timezone.now)

    def place_in_trail(self, loaded: Mapping[int, int], agreed: Iterable[AuditEvent]) -> int:
        """Return the number of the audit event with which it took effect.

        `loaded` has those of the reference files by id, and `agreed` the plan's agreed member lists.
        """
        if self.source_id:
            return loaded.get(self.source_id, 0)
        # The state corrected its list from the plan's.
        return min((event.pk for event in agreed if event.at >= self.created_at), default=0)


class CodeListEdition(Scoped):
    """One release of a code list. Every plan is held to it, and so may see it."""

    class Status(models.TextChoices):
        IN_FORCE = "in_force", "In force"
        REPLACED = "replaced", "Replaced"
        WITHDRAWN = "withdrawn", "Withdrawn"

    TONES = {Status.IN_FORCE: "good"}

    state = models.ForeignKey(State, models.PROTECT)
    source = models.ForeignKey(ReferenceFile, models.PROTECT)
    # A key of portal.reference_data.code_lists.catalog.LISTS.
    code_list = models.CharField(max_length=30)
    layout = models.CharField(max_length=50)
    # The dates of service that it judges.
    first_day = models.DateField()
    last_day = models.DateField(null=True)
    # The latest day on which one of its codes took effect, if it dates them.
    newest_code_on = models.DateField(null=True)
    codes = models.PositiveIntegerField()
    file = models.CharField(max_length=200)
    status = models.CharField(max_length=10, choices=Status, default=Status.IN_FORCE)

    def __str__(self) -> str:
        return f"{self.title}, edition of {day(self.first_day)}"

    @property
    def title(self) -> str:
        return LISTS[self.code_list].title

    @classmethod
    def seen_by_plan(cls, plan_id: int) -> models.Q:
        return models.Q()

    @classmethod
    def in_force(cls, state: State) -> models.QuerySet["CodeListEdition"]:
        return cls.unscoped.filter(state=state, status=cls.Status.IN_FORCE).order_by("pk")


class ContractTerm(PlanOwned):
    """A figure from one plan's contract. A later row for the same term and period supersedes it."""

    period = PeriodColumn()
    term = models.CharField(max_length=100)
    value = models.DecimalField(max_digits=24, decimal_places=6)
    source = models.ForeignKey(ReferenceFile, models.PROTECT, null=True)
    created_at = models.DateTimeField(default=timezone.now)


class ReportedFigure(PlanOwned):
    """A count or rate that a plan reports. A later row for the same key supersedes it."""

    period = PeriodColumn()
    measure = models.CharField(max_length=100)
    numerator = models.PositiveBigIntegerField(null=True)
    denominator = models.PositiveBigIntegerField(null=True)
    value = models.DecimalField(max_digits=24, decimal_places=6, null=True)
    designation = models.CharField(max_length=100, blank=True)
    source = models.ForeignKey(ReferenceFile, models.PROTECT, null=True)
    created_at = models.DateTimeField(default=timezone.now)


class EnrollmentValidation(PlanOwned):
    """The state's member list for a quarter, sent to the plan to check."""

    class Status(models.TextChoices):
        SENT = "sent", "With the plan"
        COMPARING = "comparing", "Comparing"
        DIFFERENCES = "differences", "Differences to resolve"
        AGREED = "agreed", "Agreed"
        UNANSWERED = "unanswered", "No response: the state's list applies"

    TONES = {
        Status.SENT: "warn",
        Status.COMPARING: "info",
        Status.DIFFERENCES: "warn",
        Status.AGREED: "good",
    }

    period = models.CharField(max_length=7)
    state_list = models.ForeignKey(Snapshot, models.PROTECT)
    sent_at = models.DateTimeField(default=timezone.now)
    due = models.DateField()
    status = models.CharField(max_length=12, choices=Status, default=Status.SENT)
    answer_name = models.CharField(max_length=200, blank=True)
    answer_file = models.CharField(max_length=200, blank=True)
    problems = models.JSONField(default=list)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plan", "period"], name="one_validation")]

    def __str__(self) -> str:
        return f"Member list for {self.quarter.label}"

    def get_absolute_url(self) -> str:
        return reverse("validation", args=[self.pk])

    @property
    def quarter(self) -> Period:
        return Period.parse(self.period)


class Difference(Scoped):
    """A member whose months in the quarter differ between the two lists."""

    STATE_PATH = "validation__plan__state"
    PLAN_PATH = "validation__plan"

    class Resolution(models.TextChoices):
        STATE = "state", "The state's list is correct"
        PLAN = "plan", "The plan's list is correct"

    validation = models.ForeignKey(EnrollmentValidation, models.PROTECT, related_name="differences")
    member_id = models.TextField()
    state_says = models.TextField()
    plan_says = models.TextField()
    resolution = models.CharField(max_length=5, choices=Resolution, blank=True)
