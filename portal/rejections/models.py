from django.db import models

from portal.accounts.scoping import Scoped
from portal.submissions.models import Submission


class ExcerptFile(Scoped):
    """The segments or rows that a large upload's errors name, copied out once into Parquet."""

    STATE_PATH = "submission__plan__state"
    PLAN_PATH = "submission__plan"

    submission = models.OneToOneField(Submission, models.PROTECT, related_name="+")
    # Empty if they could not be copied.
    file = models.CharField(max_length=200, blank=True)
