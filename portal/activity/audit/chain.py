"""Each state's audit events, in one hash chain.

An event is stored by its action's transaction, which may be long and hold row locks. It is linked
just after the commit, by a transaction that takes the chain's lock and no other. So no action waits
for another's, and the two kinds of lock are never held together.
"""

import re
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from django.db import connection, transaction

from portal import jobs
from portal.accounts.models import State
from portal.activity import digests
from portal.activity.models import AuditEvent, AuditLink

_BATCH = 500
_PATIENCE = "2s"
# How many ids back an event looks for others whose process died before it could link them.
_LOOK_BACK = 500
_linked_last: ContextVar[frozenset[int]] = ContextVar("linked", default=frozenset())


@dataclass(frozen=True)
class Checkpoint:
    """A chain's end at some moment. Kept elsewhere, it proves that nothing up to there changed."""

    state: str
    number: int
    digest: str

    def __str__(self) -> str:
        return f"{self.state}:{self.number}:{self.digest}"

    @classmethod
    def parse(cls, text: str) -> "Checkpoint":
        found = re.fullmatch(
            r"([\w-]+):([1-9][0-9]{0,17}):([0-9a-fA-F]{64})", "".join(text.split())
        )
        if not found:
            raise ValueError(
                "A checkpoint is a state, a number and 64 letters and digits, with colons "
                "between them. Copy it whole."
            )
        return cls(found[1], int(found[2]), found[3].lower())


def checkpoint_of(state: State) -> Checkpoint | None:
    number, digest = _end_of(state.pk)
    return Checkpoint(state.slug, number, digest) if number else None


def link_after_commit(event: AuditEvent) -> None:
    def link_event() -> None:
        # The first of a transaction's events links them all.
        if event.pk not in _linked_last.get():
            _linked_last.set(frozenset(_link(event.state_id, since=event.pk - _LOOK_BACK)))

    _linked_last.set(frozenset())
    # The action has happened by then, so a failure is only logged. Later events make it good.
    transaction.on_commit(link_event, robust=True)


def link(state_id: int, since: int = 0) -> None:
    """Link the state's events that have no link yet. Never call this inside a transaction."""
    _link(state_id, since)


def _link(state_id: int, since: int) -> list[int]:
    waiting = AuditEvent.unscoped.filter(state=state_id, link=None, pk__gte=since)
    # The search may be long, so it is made before the lock is taken.
    found = list(waiting.order_by("pk").values_list("pk", flat=True))
    for start in range(0, len(found), _BATCH):
        with transaction.atomic():
            _lock(state_id)
            rows = digests.rows_of(waiting.filter(pk__in=found[start : start + _BATCH]))
            links = digests.links_for(rows, *_end_of(state_id))
            AuditLink.unscoped.bulk_create(AuditLink(state_id=state_id, **each) for each in links)
    return found


def link_stragglers(state: State, **_: Any) -> None:
    """Queue the linking of events whose process died before it could link them."""
    jobs.enqueue(link, lane=f"audit:{state.pk}", state_id=state.pk)


def _end_of(state_id: int) -> tuple[int, str]:
    links = AuditLink.unscoped.filter(state=state_id).order_by("-number")
    return links.values_list("number", "digest").first() or (0, digests.START)


def _lock(state_id: int) -> None:
    """SQLite has one writer at a time as it is."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            # A machine that froze with the lock must not take the state's pages with it.
            cursor.execute("SELECT set_config('lock_timeout', %s, true)", [_PATIENCE])
            cursor.execute(
                "SELECT pg_advisory_xact_lock(hashtext('planwatch audit'), %s)", [state_id]
            )
