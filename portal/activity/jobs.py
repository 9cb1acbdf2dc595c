"""Background jobs. The database is the truth about them; the broker only wakes a worker.

A handler may run more than once, so it must be idempotent.
"""

import logging
import threading
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, TypeVar

from django.conf import settings
from django.db import DatabaseError, connection, transaction
from django.db.models import QuerySet
from django.utils import timezone

from portal.activity.models import Job

log = logging.getLogger(__name__)
Work = TypeVar("Work", bound=Callable[..., None])
LEASE = timedelta(seconds=60)
_FIRST_RETRY_SECONDS, _LONGEST_RETRY_SECONDS = 5, 3600


class NotYet(Exception):
    """Raised by a handler that must wait for another lane. It costs no attempt."""


@dataclass(frozen=True)
class Handler:
    name: str
    run: Callable[..., None]
    attempts: int
    give_up: Callable[..., None] | None


_handlers: dict[str, Handler] = {}


def job(
    name: str, *, attempts: int = 3, give_up: Callable[..., None] | None = None
) -> Callable[[Work], Work]:
    """Register a handler. Queued jobs store `name`, so it never changes."""

    def register(run: Work) -> Work:
        _handlers[name] = Handler(name, run, attempts, give_up)
        return run

    return register


def enqueue(run: Callable[..., None], *, lane: str, once: str = "", **arguments: Any) -> None:
    """Queue a job with the current transaction, unless the same one is already waiting."""
    name = next(handler.name for handler in _handlers.values() if handler.run is run)
    fields = {"lane": lane, "name": name, "arguments": arguments}
    with transaction.atomic():
        # The lock keeps the waiting job from starting before our own changes commit.
        waiting = Job.objects.select_for_update().filter(status=Job.Status.QUEUED, **fields)
        if once:
            Job.objects.get_or_create(once=once, defaults=fields)
        elif not waiting.first():
            Job.objects.create(**fields)
    transaction.on_commit(lambda: wake(lane))


def unfinished() -> QuerySet[Job]:
    return Job.objects.filter(status__in=[Job.Status.QUEUED, Job.Status.RUNNING])


def wake(lane: str, after: float = 0) -> None:
    if not settings.WAKE_WORKERS:
        return
    from portal.celery import app

    try:
        app.send_task("work", [lane], countdown=after or None)
    except Exception:  # the job is stored, and the next tick will find it
        log.warning("The broker could not be reached; lane %s waits for the next tick.", lane)


def due_lanes() -> list[str]:
    heads: dict[str, Any] = {}
    for lane, held_until in unfinished().order_by("pk").values_list("lane", "held_until"):
        heads.setdefault(lane, held_until)
    return [lane for lane, held_until in heads.items() if held_until <= timezone.now()]


def work(lane: str) -> None:
    """Run the lane's jobs until it is empty or its first job is held."""
    while claimed := _claim(lane):
        try:
            _run(claimed)
        except Exception:
            log.exception(
                "Job %s (%s) failed on try %s.", claimed.pk, claimed.name, claimed.attempts
            )


def finish(*, lanes: Collection[str] | None = None) -> None:
    """Run the jobs of these lanes, or of all, here and now and oldest first. Errors are raised."""
    wanted = unfinished() if lanes is None else unfinished().filter(lane__in=lanes)
    while waiting := list(wanted.order_by("pk").values_list("lane", flat=True)):
        for lane in dict.fromkeys(waiting):
            ran = False
            while claimed := _claim(lane):
                ran = _run(claimed)
            if ran:
                break
        else:
            time.sleep(0.2)


def _claim(lane: str) -> Job | None:
    now = timezone.now()
    head = unfinished().filter(lane=lane).order_by("pk").first()
    if head is None or head.held_until > now:
        return None
    unchanged = _mine(head).filter(status=head.status, held_until=head.held_until)
    head.attempts += 1
    won = unchanged.update(
        status=Job.Status.RUNNING, attempts=head.attempts, held_until=now + LEASE
    )
    return head if won else None


def _mine(claimed: Job) -> QuerySet[Job]:
    """The job, unless another worker has taken it over since."""
    return Job.objects.filter(pk=claimed.pk, attempts=claimed.attempts)


def _run(claimed: Job) -> bool:
    """Whether the job ended, one way or the other."""
    handler = _handlers[claimed.name]
    if claimed.attempts > handler.attempts:
        with transaction.atomic():
            if _mine(claimed).update(status=Job.Status.FAILED) and handler.give_up:
                handler.give_up(**claimed.arguments)
        return True
    try:
        with _heartbeat(claimed):
            handler.run(**claimed.arguments)
    except NotYet:
        _requeue(claimed, 1, attempts=claimed.attempts - 1)
        return False
    except Exception as error:
        wait = min(_FIRST_RETRY_SECONDS * 2 ** (claimed.attempts - 1), _LONGEST_RETRY_SECONDS)
        _requeue(claimed, wait, error=type(error).__name__)
        raise
    _mine(claimed).update(status=Job.Status.DONE)
    return True


def _requeue(claimed: Job, seconds: int, **changes: Any) -> None:
    held_until = timezone.now() + timedelta(seconds=seconds)
    _mine(claimed).update(status=Job.Status.QUEUED, held_until=held_until, **changes)
    if seconds == 1:  # a longer wait is left to the tick
        wake(claimed.lane, after=seconds)


@contextmanager
def _heartbeat(claimed: Job) -> Iterator[None]:
    stopped = threading.Event()

    def beat() -> None:
        while not stopped.wait(LEASE.total_seconds() / 4):
            with suppress(DatabaseError):
                running = _mine(claimed).filter(status=Job.Status.RUNNING)
                running.update(held_until=timezone.now() + LEASE)
            connection.close()

    threading.Thread(target=beat, daemon=True).start()
    try:
        yield
    finally:
        stopped.set()
