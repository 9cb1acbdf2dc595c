"""Who holds a job. A lane has one holder at a time, and one that was replaced cannot write."""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import Error, connection, transaction
from django.db.backends.signals import connection_created
from django.db.models import Min, Q, QuerySet
from django.utils import timezone

from portal.jobs.models import Job

LEASE = timedelta(seconds=settings.JOB_LEASE_SECONDS)
# The error of a job that was taken over.
WORKER_LOST = "WorkerLost"
# "running" sorts after "queued". A job that commits late can be older than the one that runs.
_RUNNING_FIRST = ("-status", "pk")


class Lost(Exception):
    """Another worker has the job now."""


def unfinished() -> QuerySet[Job]:
    return Job.objects.filter(status__in=[Job.Status.QUEUED, Job.Status.RUNNING])


def heads() -> list[Job]:
    """Of each lane, the job that is running or else the next."""
    oldest = unfinished().values("lane").annotate(first=Min("pk")).values("first")
    found: dict[str, Job] = {}
    candidates = unfinished().filter(Q(status=Job.Status.RUNNING) | Q(pk__in=oldest))
    for job in candidates.defer("arguments").order_by(*_RUNNING_FIRST):
        found.setdefault(job.lane, job)
    return list(found.values())


def head_of(lane: str) -> Job | None:
    return unfinished().filter(lane=lane).order_by(*_RUNNING_FIRST).first()


@transaction.atomic
def claim(lane: str, *, early: bool = False) -> Job | None:
    """Take the lane's first job if it is due, or, with `early`, if nobody is running it."""
    if not _lock(lane):
        return None
    now = timezone.now()
    head = head_of(lane)
    if head is None or (head.held_until > now and not (early and head.status == Job.Status.QUEUED)):
        return None
    unchanged = Job.objects.filter(pk=head.pk, status=head.status, held_until=head.held_until)
    # `enqueue` locks a waiting job until the change that it must see has committed.
    if not (job := unchanged.select_for_update(skip_locked=True).first()):
        return None
    if job.status == Job.Status.RUNNING:
        job.error = WORKER_LOST
    job.status, job.attempts, job.held_until = Job.Status.RUNNING, job.attempts + 1, now + LEASE
    job.save(update_fields=["status", "attempts", "held_until", "error"])
    return job


def _lock(lane: str) -> bool:
    if connection.vendor != "postgresql":  # SQLite has one writer at a time
        return True
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_xact_lock(1, hashtext(%s))", [lane])
        return bool(cursor.fetchone()[0])


def mine(claimed: Job) -> QuerySet[Job]:
    """The job, unless another worker has taken it over since."""
    return Job.objects.filter(pk=claimed.pk, attempts=claimed.attempts, status=Job.Status.RUNNING)


@contextmanager
def kept(claimed: Job) -> Iterator[threading.Event]:
    """Renew the lease meanwhile. The event is set if it turns out to be lost."""
    stopped, lost = threading.Event(), threading.Event()

    def renew() -> None:
        while not stopped.wait(LEASE.total_seconds() / 4):
            with suppress(Error):
                if not mine(claimed).update(held_until=timezone.now() + LEASE):
                    lost.set()
            connection.close()

    threading.Thread(target=renew, daemon=True).start()
    try:
        yield lost
    finally:
        stopped.set()


@contextmanager
def fenced(claimed: Job) -> Iterator[None]:
    """Raise `Lost` at a write, if this process has stalled and the job was taken over."""
    checked = time.monotonic()

    def check(execute: Callable[..., Any], sql: str, *rest: Any) -> Any:
        nonlocal checked
        if sql.startswith(("INSERT", "UPDATE", "DELETE")) and time.monotonic() > checked + 1:
            if not mine(claimed).exists():
                raise Lost
            checked = time.monotonic()
        return execute(sql, *rest)

    with connection.execute_wrapper(check):
        yield


def free_locks_if_stalled() -> None:
    """Have PostgreSQL undo any transaction in which this process stalls for two leases."""
    connection.close()
    connection_created.connect(_limit_idleness)


def _limit_idleness(connection: Any, **_: Any) -> None:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            # For whoever looks in pg_stat_activity to see which process holds a lock. PgBouncer
            # keeps this setting apart for each client.
            cursor.execute(f"SET application_name = 'planwatch worker {os.getpid():d}'")
        if _limit_this_transaction not in connection.execute_wrappers:
            connection.execute_wrappers.insert(0, _limit_this_transaction)


def _limit_this_transaction(execute: Callable[..., Any], *call: Any) -> Any:
    """Set for the session, the limit would reach other clients of a pooler, and leave this one."""
    session = call[-1]["connection"].connection
    if session and not session.autocommit and session.info.transaction_status.name == "IDLE":
        limit = 2 * settings.JOB_LEASE_SECONDS
        with connection.wrap_database_errors:
            session.execute(f"SET LOCAL idle_in_transaction_session_timeout = '{limit:d}s'")
    return execute(*call)
