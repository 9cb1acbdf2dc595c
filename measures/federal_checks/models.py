from django.db import models
from django.utils import timezone

from portal.accounts.models import PlanOwned
from portal.accounts.scoping import Scoped
from portal.period_columns import PeriodColumn
from portal.periods import Period
from portal.rulebooks.models import RulebookVersion
from portal.submissions.models import Submission


class CheckMonth(PlanOwned):
    """A plan's results on every check for one month of receipt, as last computed."""

    month = PeriodColumn()
    rulebook = models.ForeignKey(RulebookVersion, models.PROTECT, related_name="+")
    as_of = models.DateField()
    computed_at = models.DateTimeField(default=timezone.now)
    # measures.engine.inputs.Inputs, as JSON. The rows behind a result are read from them.
    inputs = models.JSONField()
    # A digest of all that the month's results rest on. While it holds, they are not computed again.
    basis = models.CharField(max_length=64)
    # By each check's key, the fields of results.Figures that are not at their defaults.
    figures = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plan", "month"], name="one_check_month")]

    def __str__(self) -> str:
        return f"Federal checks of {self.plan}, {self.span.label}"

    @property
    def span(self) -> Period:
        return Period.parse(self.month)


class FilePreview(Scoped):
    """What a file that was only checked would have done to the critical checks."""

    STATE_PATH = "submission__plan__state"
    PLAN_PATH = "submission__plan"

    submission = models.OneToOneField(Submission, models.CASCADE, related_name="+")
    # By each check's key: the numerator and denominator of the `file`, and of its month `before` it.
    counts = models.JSONField()

    def __str__(self) -> str:
        return f"Federal checks of submission {self.submission_id}"
