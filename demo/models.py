from django.db import models

from portal.accounts.models import Plan, State
from portal.accounts.scoping import Scoped


class SampleFile(Scoped):
    """A synthetic file that a visitor to the demo can upload."""

    PLAN_PATH = "plan"

    state = models.ForeignKey(State, models.PROTECT)
    plan = models.ForeignKey(Plan, models.PROTECT, null=True)
    name = models.CharField(max_length=100)
    about = models.TextField()
    file = models.CharField(max_length=200)
