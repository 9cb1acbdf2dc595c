from functools import cached_property

from django.db import models
from django.urls import reverse
from django.utils import timezone

from measures.data_quality import wording
from measures.data_quality.drift.anomalies import Kind as AnomalyKind
from measures.data_quality.drift.history import History
from measures.data_quality.drift.volume import Reading, Verdict
from measures.data_quality.explanations import Explanation
from portal.accounts.models import Membership, PlanOwned
from portal.period_columns import PeriodColumn
from portal.periods import Period
from portal.rulebooks.models import RulebookVersion


class DriftAnalysis(PlanOwned):
    """A plan's history as it was last counted in one month, and the verdicts on its volumes."""

    period = PeriodColumn()
    as_of = models.DateField()
    rulebook = models.ForeignKey(RulebookVersion, models.PROTECT, related_name="+")
    # measures.engine.inputs.Inputs and drift.history.History, as JSON.
    inputs = models.JSONField()
    counts = models.JSONField()
    encounters = models.PositiveBigIntegerField()
    # By series, each ended month's observed count, verdict and expected count. They hold nothing of
    # another plan's.
    verdicts = models.JSONField(default=dict)
    # Whether any ended month of the last three had enough history and encounters to be judged.
    is_covered = models.BooleanField(default=False)
    # Null from the count until the verdicts are in.
    judged_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plan", "period"], name="one_drift_a_month")]

    def __str__(self) -> str:
        return f"Drift analysis of {self.plan}"

    @cached_property
    def history(self) -> History:
        return History.model_validate(self.counts)

    def readings(self, key: str) -> list[Reading]:
        stored = self.verdicts.get(key, [])
        return [
            Reading(month, len(stored) - 1 - month, observed, Verdict(verdict), expected)
            for month, (observed, verdict, expected) in enumerate(stored)
        ]


class DriftAlert(PlanOwned):
    """A change in a plan's data that its own history and the other plans do not account for."""

    class Kind(models.TextChoices):
        SHORTFALL = AnomalyKind.SHORTFALL.value, "Missing encounters"
        SURPLUS = AnomalyKind.SURPLUS.value, "Extra encounters"
        REPEATS = AnomalyKind.REPEATS.value, "Doubled file"
        BLANK_FIELD = AnomalyKind.BLANK_FIELD.value, "Blank field"
        CHECK = AnomalyKind.CHECK.value, "Federal check"

    class Status(models.TextChoices):
        OPEN = "open", "Open"
        DISMISSED = "dismissed", "Dismissed"
        CLEARED = "cleared", "Cleared"
        MERGED = "merged", "Part of another alert"
        EXPIRED = "expired", "Too old to recheck"

    TONES = {Status.OPEN: "bad", Status.CLEARED: "good"}

    kind = models.CharField(max_length=12, choices=Kind)
    # The key of a series, a field or a check, and its name for people.
    subject = models.CharField(max_length=200, blank=True)
    label = models.CharField(max_length=300, blank=True)
    first_month = PeriodColumn()
    last_month = PeriodColumn()
    # About how many are missing, extra or affected.
    encounters = models.PositiveBigIntegerField()
    # explanations.Explanation, as JSON.
    detail = models.JSONField()
    # The other plans' median change, in percent or in points. Only the state may see it.
    peer_change = models.FloatField(null=True)
    # How far its worst month moved. A dismissed alert opens again if this grows.
    severity = models.FloatField(default=0)
    status = models.CharField(max_length=10, choices=Status, default=Status.OPEN)
    raised_on = models.DateField()
    updated_at = models.DateTimeField(default=timezone.now)
    closed_on = models.DateField(null=True)
    dismissed_by = models.ForeignKey(Membership, models.PROTECT, null=True, related_name="+")
    dismissal_reason = models.TextField(blank=True)
    dismissed_severity = models.FloatField(null=True)

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("data-quality-alert", args=[self.pk])

    @cached_property
    def explanation(self) -> Explanation:
        return Explanation.model_validate(self.detail)

    @property
    def months(self) -> tuple[Period, Period]:
        return Period.parse(self.first_month), Period.parse(self.last_month)

    @property
    def months_label(self) -> str:
        return wording.months(*self.months)

    @property
    def is_of_volume(self) -> bool:
        return self.kind in (self.Kind.SHORTFALL, self.Kind.SURPLUS)

    @property
    def has_rows(self) -> bool:
        return self.kind in (self.Kind.REPEATS, self.Kind.BLANK_FIELD)

    @property
    def title(self) -> str:
        return wording.title(self.kind, self.label, self.encounters, self.explanation)

    @property
    def sentences(self) -> list[str]:
        return wording.sentences(self.kind, self.months_label, self.encounters, self.explanation)

    @property
    def summary(self) -> str:
        return " ".join(self.sentences)

    @property
    def source(self) -> str:
        """What a finding that is raised from it keeps as its source."""
        return f"alert:{self.pk}"
