from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.db import models
from django.utils import timezone

from portal.accounts.models import Membership, State
from portal.accounts.scoping import Scoped
from portal.rulebooks import loading
from portal.rulebooks.schema import Rulebook

# Within `read_once`, the version in force that was found for each state.
versions_read: ContextVar["dict[int, RulebookVersion] | None"] = ContextVar("read", default=None)


@contextmanager
def read_once() -> Iterator[None]:
    """Meanwhile, the version in force is the one first found. Publish none, and wait for no lock."""
    earlier = versions_read.set(versions_read.get() or {})
    try:
        yield
    finally:
        versions_read.reset(earlier)


class RulebookVersion(Scoped):
    """A published rulebook, which never changes. The highest number is in force."""

    state = models.ForeignKey(State, models.PROTECT, related_name="rulebooks")
    number = models.PositiveIntegerField()
    text = models.TextField()
    reason = models.TextField(blank=True)
    published_at = models.DateTimeField(default=timezone.now)
    published_by = models.ForeignKey(Membership, models.PROTECT, null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["state", "number"], name="one_version")]

    def __str__(self) -> str:
        return f"Rulebook version {self.number}"

    @classmethod
    def seen_by_plan(cls, plan_id: int) -> models.Q:
        return models.Q()

    @classmethod
    def in_force(cls, state: State) -> "RulebookVersion":
        if (read := versions_read.get()) is None:
            return state.rulebooks.latest("number")
        if state.pk not in read:
            read[state.pk] = state.rulebooks.latest("number")
        return read[state.pk]

    @property
    def rules(self) -> Rulebook:
        return loading.parse(self.text)


class HolidayEdit(Scoped):
    """A day off that the state added, or a public holiday on which it works."""

    state = models.ForeignKey(State, models.PROTECT, related_name="+")
    day = models.DateField()
    name = models.CharField(max_length=100)
    day_off = models.BooleanField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["state", "day"], name="one_edit_a_day")]

    @classmethod
    def seen_by_plan(cls, plan_id: int) -> models.Q:
        return models.Q()


class Letterhead(Scoped):
    """What a state's letters carry besides the agency's name."""

    state = models.OneToOneField(State, models.PROTECT, related_name="+")
    address = models.TextField(blank=True)
    closing = models.TextField(blank=True)
    # A PNG in storage.
    seal = models.CharField(max_length=200, blank=True)
    signer_name = models.CharField(max_length=200, blank=True)
    signer_title = models.CharField(max_length=200, blank=True)
    # Whom a plan calls or writes to with questions.
    contact = models.CharField(max_length=300, blank=True)
    # Calendar days from the date of a letter that asks for money.
    days_to_pay = models.PositiveSmallIntegerField(null=True)
    # The standard paragraphs that the state has reworded, by their keys in letter_paragraphs.py.
    paragraphs = models.JSONField(default=dict)

    def __str__(self) -> str:
        return "Letterhead"


def rules_of(state: State) -> Rulebook:
    return RulebookVersion.in_force(state).rules
