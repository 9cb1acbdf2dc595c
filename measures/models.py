from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone

from measures.engine.outputs import Outputs
from measures.signals import result_read_for_plan
from portal.accounts import viewer
from portal.accounts.models import Membership, Plan, PlanOwned, State
from portal.accounts.scoping import Scoped
from portal.period_columns import PeriodColumn
from portal.periods import Period
from portal.rounding import half_up
from portal.rulebooks.abbreviations import spell_out
from portal.rulebooks.models import RulebookVersion
from portal.rulebooks.schema import Measure


class Scorecard(PlanOwned):
    """A plan's results for a quarter (with its months and weeks) or for a year."""

    period = PeriodColumn()
    # The run whose results stand: the last one made final, or else the latest.
    run = models.ForeignKey("Run", models.PROTECT, null=True, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plan", "period"], name="one_scorecard")]

    def __str__(self) -> str:
        return f"{self.plan}, {self.span.label}"

    def get_absolute_url(self) -> str:
        return reverse("scorecard", args=[self.pk])

    @property
    def span(self) -> Period:
        return Period.parse(self.period)

    @staticmethod
    def period_holding(period: Period) -> Period:
        """Return the period of the scorecard that holds it. A week goes with its Thursday."""
        return period if period.cadence == "year" else period.holder("quarter")

    @property
    def is_final(self) -> bool:
        return bool(self.run and self.run.final_version)

    def latest_run(self) -> "Run":
        return self.runs.latest("pk")


class Run(Scoped):
    """One computation of a scorecard. Its inputs give the same results whenever they are rerun."""

    STATE_PATH = "scorecard__plan__state"
    PLAN_PATH = "scorecard__plan"

    scorecard = models.ForeignKey(Scorecard, models.PROTECT, related_name="runs")
    rulebook = models.ForeignKey(RulebookVersion, models.PROTECT)
    as_of = models.DateField()
    # measures.inputs.Inputs, as JSON.
    inputs = models.JSONField()
    # A file in storage, if the plan is large: see measures.first_pages.
    first_pages = models.CharField(max_length=200, blank=True)
    computed_at = models.DateTimeField(default=timezone.now)
    # 1 for the run that the state made final, 2 for its first restatement, and so on.
    final_version = models.PositiveSmallIntegerField(null=True)
    finalized_at = models.DateTimeField(null=True)
    finalized_by = models.ForeignKey(Membership, models.PROTECT, null=True)
    restatement_reason = models.TextField(blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["scorecard", "final_version"], name="one_final_version")
        ]

    def __str__(self) -> str:
        return f"Run {self.pk} of {self.scorecard}"

    @property
    def file_count(self) -> int:
        return len(self.inputs["submissions"])


class Result(Scoped):
    STATE_PATH = "run__scorecard__plan__state"
    PLAN_PATH = "run__scorecard__plan"

    class Status(models.TextChoices):
        MET = "met", "Met"
        NOT_MET = "not_met", "Not met"
        REPORTING_ONLY = "reporting_only", "Reporting only"
        NOT_APPLICABLE = "not_applicable", "Not applicable"

    class Pace(models.TextChoices):
        ON_PACE = "on_pace", "On pace"
        BEHIND = "behind", "Behind pace"

    TONES = {Status.MET: "good", Status.NOT_MET: "bad"}
    # Selects the results of the runs that stand.
    CURRENT = models.Q(run__scorecard__run=models.F("run"))
    TOO_EARLY = models.Q(settled=False, status__in=[Status.MET, Status.NOT_MET])
    MISSED = models.Q(settled=True, status=Status.NOT_MET)

    run = models.ForeignKey(Run, models.PROTECT, related_name="results")
    measure = models.CharField(max_length=100)
    period = PeriodColumn()
    stratum = models.CharField(max_length=100, blank=True)
    stratum_name = models.CharField(max_length=200, blank=True)
    numerator = models.BigIntegerField(null=True)
    denominator = models.BigIntegerField(null=True)
    # The rate as a fraction, such as 200/3, and as it is shown, such as 66.667.
    exact = models.CharField(max_length=200, blank=True)
    value = models.CharField(max_length=40, blank=True)
    # The standard that it was held against, such as {"at_least": "65.462"}.
    bounds = models.JSONField(default=dict)
    status = models.CharField(max_length=15, choices=Status)
    reason = models.TextField(blank=True)
    note = models.TextField(blank=True)
    # False while the period, or a deadline that the measure counts to, is still running.
    settled = models.BooleanField()
    # While it is unsettled: whether it is heading for its standard, the rate that it is heading
    # for if that is not the rate so far, and how that was estimated.
    pace = models.CharField(max_length=10, choices=Pace, blank=True)
    projected = models.CharField(max_length=40, blank=True)
    projection_basis = models.TextField(blank=True)
    # Signs that the data is incomplete or padded. A reviewer confirms them before money moves.
    warnings = models.JSONField(default=list)
    # Further outputs of the measure's kind, as JSON. Read them through `outputs`.
    extra = models.JSONField(default=dict)

    # Not stored: the rate was blanked for the plan that is reading it. See scorecards/rivals.py.
    rate_withheld = False

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["run", "measure", "period", "stratum"], name="one_result"
            )
        ]

    def __str__(self) -> str:
        return ", ".join(filter(None, [self.rule.title, self.stratum_label, self.span.label]))

    def get_absolute_url(self) -> str:
        return reverse("result", args=[self.pk])

    @classmethod
    def from_db(cls, *args: Any, **options: Any) -> "Result":
        result = super().from_db(*args, **options)
        if plan := viewer.current():
            result_read_for_plan.send(cls, result=result, viewer=plan)
        return result

    @property
    def span(self) -> Period:
        return Period.parse(self.period)

    @property
    def stratum_label(self) -> str:
        """The stratum's name for people to read. Exports and the API give `stratum_name`."""
        if not self.stratum_name or not self.run_id:  # a preview has no run
            return self.stratum_name
        return spell_out(self.stratum_name, self.run.rulebook.rules)

    @cached_property
    def rule(self) -> Measure:
        return self.run.rulebook.rules.measures[self.measure]

    @property
    def rate(self) -> Fraction | None:
        return Fraction(self.exact) if self.exact else None

    @property
    def outputs(self) -> Outputs:
        return Outputs.read(self.extra)

    @property
    def exact_numerator(self) -> Fraction | None:
        return self._exactly("numerator")

    @property
    def exact_denominator(self) -> Fraction | None:
        return self._exactly("denominator")

    @property
    def shown_numerator(self) -> int | Decimal | None:
        """The numerator, with its decimals if it is a sum that has any."""
        return _shown(self.exact_numerator)

    @property
    def shown_denominator(self) -> int | Decimal | None:
        return _shown(self.exact_denominator)

    def _exactly(self, side: str) -> Fraction | None:
        stored = self.extra.get(f"exact_{side}", getattr(self, side))
        return None if stored is None else Fraction(stored)

    @property
    def too_early(self) -> bool:
        """Whether its status is only that of the figures so far."""
        return not self.settled and self.status in (self.Status.MET, self.Status.NOT_MET)

    @property
    def missed(self) -> bool:
        return self.settled and self.status == self.Status.NOT_MET

    @property
    def key(self) -> tuple[str, str, str]:
        """What makes it the same result in another run."""
        return self.measure, self.period, self.stratum

    @property
    def standard(self) -> str | None:
        """The standard's one figure; of a range, its upper end."""
        return max(self.bounds.values(), key=Decimal, default=None)


def _shown(side: Fraction | None) -> int | Decimal | None:
    if side is None or side.denominator == 1:
        return side if side is None else side.numerator
    return half_up(side, next((n for n in range(2, 6) if 10**n % side.denominator == 0), 6))


class Exclusion(Scoped):
    """Claims that measures leave out. A claim is covered if it meets every condition given."""

    state = models.ForeignKey(State, models.PROTECT)
    # No plan means every plan, as for an outage of the state's own system.
    plan = models.ForeignKey(Plan, models.PROTECT, null=True)
    # Shown beside each claim that is left out, such as "Exception 12".
    label = models.CharField(max_length=200)
    url = models.CharField(max_length=200, blank=True)
    # No keys means every measure that allows for exclusions.
    measures = models.JSONField(default=list)
    claim_ids = models.JSONField(default=list)
    claim_type = models.CharField(max_length=20, blank=True)
    served_from = models.DateField(null=True)
    served_to = models.DateField(null=True)
    received_from = models.DateField(null=True)
    received_to = models.DateField(null=True)
    # An outage excuses only errors. Leaving sound claims out too would worsen a plan's rate.
    outage = models.BooleanField(default=False)
    reason = models.TextField(blank=True)
    by = models.ForeignKey(Membership, models.PROTECT)
    at = models.DateTimeField(default=timezone.now)
    withdrawn_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.label

    def applies_to(self, measure: str) -> bool:
        return not self.measures or measure in self.measures

    @classmethod
    def seen_by_plan(cls, plan_id: int) -> models.Q:
        return models.Q(plan=plan_id) | models.Q(plan=None)


class AdoptedStandards(Scoped):
    """The calculation behind a rulebook version's standards. It has every plan's rates."""

    STATE_PATH = "rulebook__state"

    rulebook = models.OneToOneField(RulebookVersion, models.PROTECT, related_name="+")
    # measures.standards.adoption.Proposal, as JSON.
    working = models.JSONField()

    def __str__(self) -> str:
        return f"Standards of rulebook version {self.rulebook.number}"

    def get_absolute_url(self) -> str:
        return reverse("standards-adopted", args=[self.pk])


class PublishedExport(Scoped):
    """The counts that an export for publication showed, so that no later one can be subtracted."""

    state = models.ForeignKey(State, models.PROTECT, related_name="+")
    period = PeriodColumn()
    format = models.PositiveSmallIntegerField(default=1)
    # Rows of a plan's code, a measure, a period, a stratum and two counts. A hidden one is null.
    counts = models.JSONField()
    digest = models.CharField(max_length=64)
    by = models.ForeignKey(Membership, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    # Set when the state says that it was never made public.
    discarded_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"Export for publication of {Period.parse(self.period).label}"
