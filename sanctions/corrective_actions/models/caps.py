from datetime import date
from functools import cached_property

from django.db import models
from django.utils import timezone

from portal.accounts.models import Membership
from portal.accounts.scoping import Scoped
from portal.attachments.models import Attachment
from portal.wording import day
from sanctions.corrective_actions.models.cases import Case, Matter
from sanctions.corrective_actions.terms import Terms


class Cap(Matter):
    """A corrective action plan (Oregon, Exhibit D, VI.A.4 to 6)."""

    KIND = "cap"

    class Status(models.TextChoices):
        WITH_PLAN = "with_plan", "Waiting for the plan"
        WITH_STATE = "with_state", "Waiting for the state"
        ACTIVE = "active", "Active"
        MET = "met", "Met"
        NOT_MET = "not_met", "Not met"
        WITHDRAWN = "withdrawn", "Withdrawn"

    TONES = {
        Status.WITH_PLAN: "warn",
        Status.WITH_STATE: "info",
        Status.ACTIVE: "info",
        Status.MET: "good",
        Status.NOT_MET: "bad",
    }

    case = models.OneToOneField(Case, models.PROTECT, related_name="cap")
    status = models.CharField(max_length=10, choices=Status, default=Status.WITH_PLAN)
    opened_on = models.DateField()
    # The version that waits for the other side's word.
    offered = models.ForeignKey("CapVersion", models.PROTECT, null=True, related_name="+")
    # The version that binds. It goes on binding while a revision is under way.
    agreed = models.ForeignKey("CapVersion", models.PROTECT, null=True, related_name="+")
    closed_on = models.DateField(null=True)
    closing_reason = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"CAP {self.number}"

    @property
    def in_force(self) -> bool:
        return self.agreed_id is not None and self.closed_on is None

    def lapses(self, today: date) -> list[str]:
        """Each agreed date that has gone by. With none, a CAP in force is on time."""
        if not (self.agreed and self.in_force):
            return []
        lapses = [
            f"Milestone {number} was due by {day(milestone.due)}."
            for number, milestone in enumerate(self.milestones.all(), 1)
            if not milestone.done_on and milestone.due < today
        ]
        if (target_date := self.agreed.terms.target_date) < today:
            lapses.append(f"The target date was {day(target_date)}.")
        return lapses


class CapVersion(Scoped):
    """What one side proposed. Proposing it is that side's agreement; the terms never change."""

    STATE_PATH = "cap__plan__state"
    PLAN_PATH = "cap__plan"

    cap = models.ForeignKey(Cap, models.PROTECT, related_name="versions")
    number = models.PositiveIntegerField()
    content = models.JSONField()
    note = models.TextField(blank=True)
    by = models.ForeignKey(Membership, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    agreed_by = models.ForeignKey(Membership, models.PROTECT, null=True, related_name="+")
    agreed_at = models.DateTimeField(null=True)
    # The state put it in force by itself, at `agreed_at`, so there is no `agreed_by`.
    imposed = models.BooleanField(default=False)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["cap", "number"], name="one_cap_version")]

    def __str__(self) -> str:
        return f"Version {self.number}"

    @cached_property
    def terms(self) -> Terms:
        return Terms.model_validate(self.content)


class Milestone(Scoped):
    """A milestone of the agreed version, and how far it has got."""

    STATE_PATH = "cap__plan__state"
    PLAN_PATH = "cap__plan"

    cap = models.ForeignKey(Cap, models.PROTECT, related_name="milestones")
    title = models.CharField(max_length=300)
    due = models.DateField()
    evidence = models.CharField(max_length=300)
    done_on = models.DateField(null=True)
    # When the state last turned its evidence down.
    reopened_on = models.DateField(null=True)
    documents = models.ManyToManyField(Attachment, related_name="+")

    class Meta:
        ordering = ["due", "pk"]
