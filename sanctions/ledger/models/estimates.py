"""What the rules would give: estimates under those in force, and what-ifs under a draft."""

from django.db import models
from django.urls import reverse
from django.utils import timezone

from portal.accounts.models import Membership, PlanOwned, State
from portal.accounts.scoping import Scoped
from portal.period_columns import PeriodColumn
from portal.periods import Period
from portal.rulebooks.models import RulebookVersion
from sanctions.ledger.models.sanctions import DIGITS, HasCalculation
from sanctions.reconciliation.models import Worksheet


class Estimate(PlanOwned, HasCalculation):
    """What a rule gives on the current results, until a sanction takes its place."""

    rule = models.CharField(max_length=100)
    period = PeriodColumn()
    title = models.CharField(max_length=150)
    rulebook = models.ForeignKey(RulebookVersion, models.PROTECT, related_name="+")
    as_of = models.DateField()
    # Null, with the reason, when something is missing.
    amount = models.DecimalField(max_digits=DIGITS, decimal_places=2, null=True)
    blocked = models.TextField(blank=True)
    # Whether the plan can still move it.
    running = models.BooleanField()
    # Why the state cannot propose it yet.
    obstacle = models.TextField(blank=True)
    ready = models.BooleanField()
    # Whether there is a cost, a restriction, a warning or a missing term to show.
    notable = models.BooleanField()
    # The reconciliation worksheet that decides it.
    worksheet = models.ForeignKey(Worksheet, models.SET_NULL, null=True, related_name="+")
    # Whether the state accepted the plan's answer on every miss behind it, which bars a sanction.
    barred = models.BooleanField(default=False, db_default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["plan", "rule", "period"], name="one_estimate")
        ]

    def __str__(self) -> str:
        return f"{self.title}, {Period.parse(self.period).label}"

    def get_absolute_url(self) -> str:
        return reverse("money-estimate", args=[self.pk])


class Trial(Scoped):
    """A draft rulebook tried on past periods. It books nothing, and no plan sees it."""

    class Status(models.TextChoices):
        RUNNING = "running", "Working"
        DONE = "done", "Done"
        FAILED = "failed", "Failed"

    TONES = {Status.RUNNING: "info", Status.DONE: "good", Status.FAILED: "bad"}

    state = models.ForeignKey(State, models.PROTECT, related_name="+")
    text = models.TextField()
    against = models.ForeignKey(RulebookVersion, models.PROTECT, related_name="+")
    period = PeriodColumn()
    status = models.CharField(max_length=10, choices=Status, default=Status.RUNNING)
    # what_if.Report, as JSON.
    report = models.JSONField(null=True)
    by = models.ForeignKey(Membership, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"What if {self.pk}: {Period.parse(self.period).label}"

    def get_absolute_url(self) -> str:
        return reverse("money-trial", args=[self.pk])
