import secrets
from datetime import datetime
from typing import Any, Self
from urllib.parse import urlsplit

from django.db import models
from django.urls import reverse
from django.utils import timezone

from portal.accounts.models import Membership, Plan, State
from portal.accounts.scoping import Scoped


class EventType(models.TextChoices):
    SUBMISSION_JUDGED = "submission.judged", "An encounter file was judged"
    REFERENCE_FILE_JUDGED = "reference_file.judged", "A reference file was loaded or refused"
    SCORECARD_CHANGED = "scorecard.changed", "A scorecard's results changed"
    SCORECARD_FINALIZED = "scorecard.finalized", "A scorecard was made final or restated"
    NOTICE_SENT = "notice.sent", "A notice was sent"
    NOTICE_CHANGED = "notice.changed", "A notice was answered, decided or otherwise changed"
    DEADLINE_APPROACHING = "deadline.approaching", "A deadline is 7 or 3 days away, or today"
    DEADLINE_MISSED = "deadline.missed", "A deadline was missed"
    SANCTION_INTENT_SENT = "sanction.intent_sent", "A notice of intent to sanction was sent"
    SANCTION_ASSESSED = "sanction.assessed", "A sanction was assessed"
    SANCTION_CHANGED = "sanction.changed", "A sanction was disputed, paid or otherwise changed"
    TEST = "webhook.test", "Test event"

    @classmethod
    def offered_to(cls, membership: Membership) -> list["EventType"]:
        left_out = [cls.TEST] if membership.is_state else [cls.TEST, cls.REFERENCE_FILE_JUDGED]
        return [event for event in cls if event not in left_out]


class Private(Scoped):
    """A row that the state does not see if it is a plan's, since an address can hold a secret."""

    class Meta:
        abstract = True

    @classmethod
    def visible_to(cls, member: Membership | None) -> models.QuerySet[Self]:
        rows = super().visible_to(member)
        return rows.filter(**{str(cls.PLAN_PATH): member and member.plan_id})


class Endpoint(Private):
    """An address that hears of one plan's events or, with no plan, of all the state's."""

    PLAN_PATH = "plan"

    state = models.ForeignKey(State, models.PROTECT, related_name="+")
    plan = models.ForeignKey(Plan, models.PROTECT, null=True, related_name="+")
    name = models.CharField(max_length=100)
    url = models.CharField(max_length=2000)
    events = models.JSONField()
    # Both are encrypted under the secret key. The old one also signs until its time is up.
    secret = models.TextField()
    old_secret = models.TextField(blank=True)
    old_secret_until = models.DateTimeField(null=True)
    enabled = models.BooleanField(default=True)
    # Why Planwatch turned it off, if it did.
    disabled_reason = models.CharField(max_length=200, blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    last_delivered_at = models.DateTimeField(null=True)
    # The row stays, so that removing it cannot undo a step whose event is being queued for it.
    removed = models.BooleanField(default=False)

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return f"Webhook {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("webhook", args=[self.pk])

    @classmethod
    def visible_to(cls, member: Membership | None) -> models.QuerySet[Self]:
        return super().visible_to(member).filter(removed=False)

    @property
    def host(self) -> str:
        return urlsplit(self.url).hostname or ""

    @property
    def event_types(self) -> list[EventType]:
        return [event for event in EventType if event in self.events]


def new_message_id() -> str:
    return f"msg_{secrets.token_hex(16)}"


class Delivery(Private):
    """One event on its way to one endpoint, with every try that was made."""

    STATE_PATH = "endpoint__state"
    PLAN_PATH = "endpoint__plan"

    class Status(models.TextChoices):
        PENDING = "pending", "Waiting"
        DELIVERED = "delivered", "Delivered"
        FAILED = "failed", "Failed"

    TONES = {Status.PENDING: "info", Status.DELIVERED: "good", Status.FAILED: "bad"}

    endpoint = models.ForeignKey(Endpoint, models.PROTECT, related_name="deliveries")
    # The same in every try, so that a receiver can tell a repeat.
    message_id = models.CharField(max_length=40, default=new_message_id)
    event = models.CharField(max_length=40, choices=EventType)
    # Exactly what is signed and sent.
    body = models.TextField()
    status = models.CharField(max_length=10, choices=Status, default=Status.PENDING)
    created_at = models.DateTimeField(default=timezone.now)
    # Empty unless it is pending.
    next_try_at = models.DateTimeField(null=True, db_index=True, default=timezone.now)
    retries_left = models.PositiveSmallIntegerField(default=0)
    # [{at, status, error, milliseconds}], oldest first. The receiver's own words are never kept.
    tries = models.JSONField(default=list)

    def __str__(self) -> str:
        return f"Webhook delivery {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("webhook-delivery", args=[self.pk])

    @property
    def history(self) -> list[dict[str, Any]]:
        return [each | {"at": datetime.fromisoformat(each["at"])} for each in self.tries]

    @property
    def last_answer(self) -> str:
        if not self.tries:
            return ""
        return self.tries[-1]["error"] or f"HTTP {self.tries[-1]['status']}"
