"""Background jobs. The database is the truth about them; Celery runs them.

A handler may run more than once, so it must be idempotent.
"""

import logging
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, TypeVar

from django.conf import settings
from django.db import Error, transaction
from django.dispatch import Signal
from django.utils import timezone

from portal import logs, outages, storage
from portal.jobs import lanes, leases
from portal.jobs.leases import LEASE as LEASE
from portal.jobs.leases import unfinished as unfinished
from portal.jobs.models import Job
from portal.pdf_renderer import NoPdfRenderer

log = logging.getLogger("planwatch.jobs")
Work = TypeVar("Work", bound=Callable[..., None])
_FIRST_WAIT = settings.TICK_SECONDS / 3
_LONGEST_WAIT, _LONGEST_WAIT_IN_OUTAGE = 3600, 120
# Outages cost a job no tries until it is this old. A file that fills the disk by itself looks like
# an outage, and must not hold its lane for good.
PATIENCE = timedelta(hours=6)
# The errors of a try whose process gave no answer.
CRASHED, TOO_SLOW = "Crashed", "TooSlow"

# job: it has been given up. Sent inside the transaction that says so.
given_up = Signal()


class NotYet(Exception):
    """Raised by a handler that must wait for another lane. It costs no attempt."""


class Refused(Exception):
    """Raised by a handler whose work would fail however often it was tried."""


@dataclass(frozen=True)
class Handler:
    name: str
    run: Callable[..., None]
    attempts: int
    give_up: Callable[..., None] | None
    # Nothing else would ever do its work, so a failure cannot be dismissed.
    essential: bool = False
    # The arguments that are erased once the job is done.
    secrets: tuple[str, ...] = ()


_handlers: dict[str, Handler] = {}


def job(
    name: str,
    *,
    attempts: int = 3,
    give_up: Callable[..., None] | None = None,
    essential: bool = False,
    secrets: tuple[str, ...] = (),
) -> Callable[[Work], Work]:
    """Register a handler. Queued jobs store `name`, so it never changes."""

    def register(run: Work) -> Work:
        _handlers[name] = Handler(name, run, attempts, give_up, essential, secrets)
        return run

    return register


def handler_of(job: Job) -> Handler | None:
    """None if a later version of Planwatch queued the job."""
    return _handlers.get(job.name)


def enqueue(run: Callable[..., None], *, lane: str, once: str = "", **arguments: Any) -> None:
    """Queue a job with the current transaction, unless the same one is already waiting."""
    name = next(handler.name for handler in _handlers.values() if handler.run is run)
    fields = {"lane": lane, "name": name, "arguments": arguments}
    with transaction.atomic():
        # The lock keeps the waiting job from starting before our own changes commit. One that has
        # used tries may be about to be given up, so it does not stand in for this one.
        waiting = Job.objects.select_for_update().filter(
            status=Job.Status.QUEUED, attempts=0, **fields
        )
        if once:
            Job.objects.get_or_create(once=once, defaults=fields)
        elif not waiting.first():
            Job.objects.create(**fields)
    transaction.on_commit(lambda: wake(lane))


def wake(lane: str, after: float = 0) -> None:
    """Send the lane's first job to its queue, unless it is running or must wait for long."""
    if not settings.WAKE_WORKERS:
        return
    with suppress(Error):  # the next tick sends it
        head = leases.head_of(lane)
        if head and head.status == Job.Status.QUEUED:
            wait = max(after, (head.held_until - timezone.now()).total_seconds())
            if wait < settings.TICK_SECONDS:
                send(head, after=wait + 0.05 if wait else 0)


def send(job: Job, *, after: float = 0) -> None:
    from portal import celery  # commands that do their own jobs are spared loading it

    queue = lanes.queue_of(job.lane)
    celery.send("run_job", job.lane, job.pk, job.attempts, queue=queue, after=after)


def due_lanes() -> list[str]:
    return [head.lane for head in leases.heads() if head.held_until <= timezone.now()]


def work(lane: str) -> None:
    """Run the lane's jobs in this process until it is empty or its first job is held."""
    while claimed := leases.claim(lane):
        with leases.kept(claimed):
            settle(claimed, try_once(claimed))


def finish(*, lanes: Collection[str] | None = None) -> None:
    """Run the jobs of these lanes, or of all, here and now and oldest first. Errors are raised.

    If no PDF can be made, the lanes that wait for one are left to a worker.
    """
    wanted = unfinished() if lanes is None else unfinished().filter(lane__in=lanes)
    while waiting := list(wanted.order_by("pk").values_list("lane", flat=True)):
        for lane in dict.fromkeys(waiting):
            try:
                if _finish_lane(lane):
                    break
            except NoPdfRenderer:
                wanted = wanted.exclude(lane=lane)
                break
        else:
            time.sleep(0.2)


def _finish_lane(lane: str) -> bool:
    """Whether any job ended."""
    ended = False
    while claimed := leases.claim(lane, early=True):
        try:
            with leases.kept(claimed):
                _run(claimed)
        except Exception as error:
            settle(claimed, error_name(error))
            if isinstance(error, NotYet | leases.Lost):
                break
            raise
        settle(claimed, "")
        ended = True
    return ended


def is_spent(claimed: Job) -> bool:
    return claimed.attempts > _handlers[claimed.name].attempts


def _run(claimed: Job) -> None:
    if not is_spent(claimed):
        with leases.fenced(claimed), storage.in_use():
            _handlers[claimed.name].run(**claimed.arguments)


def try_once(claimed: Job) -> str:
    """Run the handler. Returns the name of its error, or nothing."""
    with logs.about(job=claimed.pk, name=claimed.name):
        try:
            _run(claimed)
        except (NotYet, leases.Lost) as error:
            return error_name(error)
        except Exception as error:
            log.exception("Job %s (%s) failed.", claimed.pk, claimed.name)
            return error_name(error)
    return ""


def error_name(error: Exception) -> str:
    """Never its text, which can quote a patient's record."""
    return str(outages.behind(error) or type(error).__name__)


def settle(claimed: Job, error: str) -> None:
    """Record how a try ended, unless the job is another worker's by now."""
    age = timezone.now() - claimed.created_at
    if is_spent(claimed) or error == Refused.__name__:
        _give_up(claimed, error or claimed.error)
    elif not error:
        _note_done(claimed)
    elif error == NotYet.__name__:
        hand_back(claimed, 1)
    elif error == outages.Outage.NO_PDF:  # however long it takes, no letter is given up for this
        hand_back(claimed, _LONGEST_WAIT_IN_OUTAGE, error=error)
    elif error in set(outages.Outage) and age < PATIENCE:
        wait = min(max(_FIRST_WAIT, age.total_seconds() / 10), _LONGEST_WAIT_IN_OUTAGE)
        hand_back(claimed, wait, error=error)
    else:
        wait = min(_FIRST_WAIT * 2 ** (claimed.attempts - 1), _LONGEST_WAIT)
        _requeue(claimed, wait, error=error)


def hand_back(claimed: Job, seconds: float = 0, *, error: str = "") -> None:
    """Queue the job again, and do not count this try."""
    _requeue(claimed, seconds, error=error, attempts=claimed.attempts - 1)


def _requeue(claimed: Job, seconds: float, **changes: Any) -> None:
    held_until = timezone.now() + timedelta(seconds=seconds)
    leases.mine(claimed).update(status=Job.Status.QUEUED, held_until=held_until, **changes)


@transaction.atomic
def _note_done(claimed: Job) -> None:
    if leases.mine(claimed).update(status=Job.Status.DONE):
        same = Job.objects.filter(lane=claimed.lane, name=claimed.name, arguments=claimed.arguments)
        same.filter(status=Job.Status.FAILED).update(status=Job.Status.DONE)
        if secrets := _handlers[claimed.name].secrets:
            erased = claimed.arguments | dict.fromkeys(secrets, "")
            done = same.filter(status=Job.Status.DONE) | Job.objects.filter(pk=claimed.pk)
            done.update(arguments=erased)


@transaction.atomic
def _give_up(claimed: Job, error: str) -> None:
    ended = {"status": Job.Status.FAILED, "error": error, "held_until": timezone.now()}
    if not leases.mine(claimed).update(**ended):
        return
    log.error("Job %s (%s) was given up: %s.", claimed.pk, claimed.name, error)
    try:
        with transaction.atomic():
            if give_up := _handlers[claimed.name].give_up:
                give_up(**claimed.arguments)
    except Exception as failure:  # the lane must go on all the same
        if outages.behind(failure):
            raise
        log.exception("Job %s (%s) could not tidy up.", claimed.pk, claimed.name)
    given_up.send(Job, job=claimed)
