from importlib import import_module
from typing import Self

from django.db import models
from django.utils import timezone

from portal.accounts.models import Membership, Plan, State
from portal.accounts.scoping import Scoped
from portal.activity import wording
from portal.activity.topics import Delivery, Topic


class AuditEvent(Scoped):
    """Who did what, and when. Only the state reads the trail, and triggers keep it as it is."""

    state = models.ForeignKey(State, models.PROTECT)
    plan = models.ForeignKey(Plan, models.PROTECT, null=True)
    at = models.DateTimeField(default=timezone.now)
    # Nobody, where Planwatch or an operator's command did it.
    by = models.ForeignKey(Membership, models.PROTECT, null=True)
    verb = models.CharField(max_length=60)
    about_type = models.CharField(max_length=60)
    about_id = models.BigIntegerField()
    about = models.CharField(max_length=300)
    detail = models.JSONField(default=dict)

    class Meta:
        indexes = [
            models.Index(fields=["about_type", "about_id"]),
            models.Index(fields=["state", "at"]),
            models.Index(fields=["state", "verb"]),
        ]

    @property
    def action(self) -> str:
        return wording.action_of(self.verb)

    @property
    def particulars(self) -> list[tuple[str, str]]:
        return wording.particulars_of(self.detail)

    @property
    def member_level(self) -> bool:
        return wording.is_member_level(self.verb, self.detail)

    @property
    def email(self) -> str:
        """The person's address as it was then."""
        if hasattr(self, "link"):
            return self.link.email
        return self.by.person.email if self.by else ""

    @property
    def number(self) -> int | None:
        return self.link.number if hasattr(self, "link") else None

    @property
    def digest(self) -> str | None:
        return self.link.digest if hasattr(self, "link") else None


class AuditLink(Scoped):
    """An event's place in its state's hash chain. See chain.py."""

    # With a constraint, linking could wait for whoever has the state's row locked.
    state = models.ForeignKey(
        State, models.PROTECT, related_name="+", db_constraint=False, db_index=False
    )
    event = models.OneToOneField(AuditEvent, models.PROTECT, related_name="link")
    number = models.PositiveBigIntegerField()
    # Copied under the hash, so that changing a person's row cannot change who did it.
    email = models.CharField(max_length=254, blank=True)
    format = models.PositiveSmallIntegerField(default=1)
    digest = models.CharField(max_length=64)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["state", "number"], name="one_audit_chain")]


class Todo(Scoped):
    """Something due from whoever holds `permission`, at the plan or at its state."""

    STATE_PATH = "plan__state"

    plan = models.ForeignKey(Plan, models.PROTECT)
    for_plan = models.BooleanField()
    permission = models.CharField(max_length=40)
    key = models.CharField(max_length=120, unique=True)
    title = models.CharField(max_length=400)
    url = models.CharField(max_length=200)
    due = models.DateField(null=True)
    # With nobody assigned, it is due from everyone who holds the permission.
    assignee = models.ForeignKey(Membership, models.PROTECT, null=True, related_name="+")
    # The last day on which anyone was told of this deadline.
    told_on = models.DateField(null=True)

    def __str__(self) -> str:
        return self.title

    @classmethod
    def seen_by_plan(cls, plan_id: int) -> models.Q:
        return models.Q(plan=plan_id, for_plan=True)


class CalendarKey(Scoped):
    """Opens one member's deadlines, and nothing else, to a calendar program. Kept as a hash."""

    STATE_PATH = "member__state"
    PLAN_PATH = "member__plan"

    member = models.OneToOneField(Membership, models.PROTECT, related_name="+")
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Calendar feed of {self.member}"


class Personal(Scoped):
    """A row that only its own role sees, and not the rest of its plan or state."""

    STATE_PATH = "member__state"
    PLAN_PATH = "member__plan"

    member = models.ForeignKey(Membership, models.PROTECT, related_name="+")

    class Meta:
        abstract = True

    @classmethod
    def visible_to(cls, member: Membership | None) -> models.QuerySet[Self]:
        return super().visible_to(member).filter(member=member)


class InboxMessage(Personal):
    """What a person was told. Like e-mail, it holds no patient data."""

    at = models.DateTimeField(default=timezone.now)
    topic = models.CharField(max_length=20, choices=Topic)
    subject = models.TextField()
    text = models.TextField(blank=True)
    url = models.TextField()
    read_at = models.DateTimeField(null=True)
    awaits_digest = models.BooleanField(default=False)

    class Meta:
        indexes = [
            models.Index(fields=["member"], condition=models.Q(read_at=None), name="inbox_unread")
        ]

    def __str__(self) -> str:
        return self.subject

    @property
    def summary(self) -> str:
        """Return the text without its lines of links, which only an e-mail needs."""
        lines = [line for line in self.text.splitlines() if line and not line.startswith("http")]
        return "\n".join(f"{line[:-1]}." if line.endswith(":") else line for line in lines)


class MailPreference(Personal):
    """How one role gets a topic's messages. With no row, they are e-mailed at once."""

    topic = models.CharField(max_length=20, choices=Topic)
    delivery = models.CharField(max_length=10, choices=Delivery)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["member", "topic"], name="one_preference")]


import_module("portal.jobs.models")  # its Job is one of this app's models
