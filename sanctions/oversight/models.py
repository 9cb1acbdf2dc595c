from django.db import models

from portal.accounts.scoping import Scoped
from portal.submissions.models import Submission


class OpenRejections(Scoped):
    """How many of a file's rejected claims the plan has yet to correct.

    Only the encounter store knows, and a page cannot open every plan's. A file that has no row yet
    counts all of its rejected claims.
    """

    STATE_PATH = "submission__plan__state"
    PLAN_PATH = "submission__plan"

    submission = models.OneToOneField(Submission, models.CASCADE, related_name="open_rejections")
    claims = models.PositiveIntegerField()
