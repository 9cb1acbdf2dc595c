"""The Celery tasks. Their names and arguments never change, because messages outlive a release."""

import logging
import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.db import Error, connection

from portal import jobs, logs, outages
from portal.celery import app
from portal.jobs import fair_shares, lanes, leases, schedule
from portal.jobs.models import Job

log = logging.getLogger("planwatch.jobs")


@app.task(name="run_job")
def run_job(lane: str, job_id: int, tries: int) -> None:
    """Make the job's next try. A message about an earlier job or try is a repeat, and does nothing."""
    with _unless_the_database_is_down():
        job = leases.head_of(lane)
        if job is None or (job.pk, job.attempts) != (job_id, tries) or not jobs.handler_of(job):
            return
        with fair_shares.place_for(job) as has_room:
            claimed = leases.claim(lane) if has_room else None
            if claimed is None:
                return
            _see_through(claimed)
        # The lane's next job goes to the back of the queue, so that plans take turns.
        for each in dict.fromkeys([*_waiting_for_room(lane), lane]):
            jobs.wake(each)


@app.task(name="job_stopped")
def job_stopped(job_id: int, tries: int, error: str) -> None:
    """Record a try whose process crashed or ran out of time."""
    with _unless_the_database_is_down():
        if job := Job.objects.filter(pk=job_id, attempts=tries, status=Job.Status.RUNNING).first():
            jobs.settle(job, error)
            jobs.wake(job.lane)


@app.task(name="work")
def work(lane: str) -> None:
    """Send the lane's next job to its queue."""
    jobs.wake(lane)


@app.task(name="tick")
def tick() -> None:
    """Start each state's day, and then do as `resend` does."""
    with _unless_the_database_is_down():
        schedule.start_days()
    resend()


@app.task(name="resend")
def resend() -> None:
    """Send again whatever a dead worker or a lost message left."""
    with _unless_the_database_is_down():
        schedule.resend(take_over=not fair_shares.database_was_down_lately())


@contextmanager
def _unless_the_database_is_down() -> Iterator[None]:
    try:
        yield
    except Error as error:
        if not outages.behind(error):
            raise
        if not fair_shares.database_was_down_lately():
            log.warning("The database is not ready; this worker waits for it.")
        fair_shares.note_database_down()
        connection.close()


def _waiting_for_room(lane: str) -> list[str]:
    if schedule.pause_file().exists():
        return []
    return [each for each in jobs.due_lanes() if each != lane and _share_room(each, lane)]


def _share_room(lane: str, other: str) -> bool:
    are_webhooks = lanes.kind_of(lane) == lanes.kind_of(other) == lanes.WEBHOOKS
    return are_webhooks or lanes.owner_of(lane) == lanes.owner_of(other)


def _see_through(claimed: Job) -> None:
    started = time.monotonic()
    with logs.about(job=claimed.pk, name=claimed.name), leases.kept(claimed):
        error = _try_unless_stopped(claimed)
        _record(claimed, error)
        if error != jobs.NotYet.__name__:
            facts = {"outcome": error or "done", "ms": round(1000 * (time.monotonic() - started))}
            log.info("Job ended: %(outcome)s", facts)


def _try_unless_stopped(claimed: Job) -> str:
    """Run the job. If Celery stops the process for a shutdown, the try is handed back."""
    too_late, stopped = time.monotonic() + settings.JOB_LIMIT_SECONDS - 1, []

    def stop(*_: Any) -> None:
        stopped.append(True)  # DuckDB turns the exception into one of its own
        raise SystemExit

    previous = signal.signal(signal.SIGTERM, stop)
    try:
        return jobs.try_once(claimed)
    finally:
        signal.signal(signal.SIGTERM, previous)
        if stopped:
            if time.monotonic() < too_late:
                connection.close()
                jobs.hand_back(claimed)
            signal.raise_signal(signal.SIGTERM)


def _record(claimed: Job, error: str) -> None:
    """Keep trying, or a database that is down would cost the job a try."""
    while True:
        try:
            return jobs.settle(claimed, error)
        except Error as failure:
            if not outages.behind(failure):
                raise
            connection.close()
            time.sleep(settings.TICK_SECONDS / 10)
