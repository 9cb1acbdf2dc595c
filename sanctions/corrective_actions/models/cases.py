from datetime import date
from typing import Any, ClassVar, Self

from django.db import models
from django.urls import reverse
from django.utils import timezone

from portal.accounts.models import Membership, PlanOwned
from portal.accounts.scoping import Scoped
from portal.attachments.models import Attachment
from sanctions.corrective_actions.models.numbers import Numbered


class Case(PlanOwned):
    """A notice with the CAP that it may become, or a request for an exception."""

    title = models.CharField(max_length=200)
    open = models.BooleanField(default=True)
    reviewer = models.ForeignKey(Membership, models.PROTECT, null=True, related_name="+")
    # Counts the transitions made, so that a step taken from a stale page can be refused.
    turn = models.PositiveIntegerField(default=0)

    def __str__(self) -> str:
        return f"Case {self.pk}"

    def get_absolute_url(self) -> str:
        return self.matter.get_absolute_url()

    @property
    def matter(self) -> Any:
        """What the case is about now."""
        kinds = ("cap", "notice", "exception")
        return next(getattr(self, kind) for kind in kinds if hasattr(self, kind))


class Matter(Numbered):
    """A notice, a CAP or an exception request. Only transitions.take changes its status."""

    KIND: ClassVar[str]

    case: Any
    status: Any
    # The deadline of whoever has the next move.
    due = models.DateField(null=True)

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return reverse(self.KIND, args=[self.pk])


class Entry(Scoped):
    """One item of a case's timeline. It is never edited."""

    STATE_PATH = "case__plan__state"
    PLAN_PATH = "case__plan"

    case = models.ForeignKey(Case, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)
    # Nobody, where a deadline or a run brought it about.
    by = models.ForeignKey(Membership, models.PROTECT, null=True, related_name="+")
    event = models.CharField(max_length=40)
    title = models.CharField(max_length=200)
    # Pairs of a label and a value, as they were shown at the time.
    facts = models.JSONField(default=list)
    text = models.TextField(blank=True)
    documents = models.ManyToManyField(Attachment, related_name="+")
    state_only = models.BooleanField(default=False)
    # The deadline for the next move, as it stood after this step.
    due = models.DateField(null=True)
    # A letter's words are stored with the step. A worker then prints them, once.
    letter_source = models.CharField(max_length=200, blank=True)
    letter = models.ForeignKey(Attachment, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["pk"]

    @classmethod
    def seen_by_plan(cls, plan_id: int) -> models.Q:
        return models.Q(case__plan=plan_id, state_only=False)

    @property
    def day(self) -> date:
        return self.at.astimezone(self.case.plan.state.zone).date()


class Draft(Scoped):
    """An unsent answer or CAP version. The other side never sees it."""

    STATE_PATH = "case__plan__state"
    PLAN_PATH = "case__plan"

    case = models.ForeignKey(Case, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=10)
    of_state = models.BooleanField()
    values = models.JSONField(default=dict)
    # The name and storage key of each file. As attachments, both sides could open them.
    files = models.JSONField(default=list)
    by = models.ForeignKey(Membership, models.PROTECT, related_name="+")
    at = models.DateTimeField(auto_now=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["case", "kind", "of_state"], name="one_draft_a_side")
        ]

    @classmethod
    def visible_to(cls, member: Membership | None) -> models.QuerySet[Self]:
        return super().visible_to(member).filter(of_state=bool(member and member.is_state))

    @classmethod
    def of(cls, matter: Matter, member: Membership) -> Self | None:
        return cls.visible_to(member).filter(case=matter.case_id, kind=matter.KIND).first()  # type: ignore[attr-defined]
