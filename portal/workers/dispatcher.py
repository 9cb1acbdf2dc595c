"""A worker's main loop: claim what is due, watch over it, and record how it ended.

It looks whenever a message wakes it, and also by the clock, so work goes on with no broker.
"""

import logging
import queue
import threading
import time
from contextlib import suppress

from django.conf import settings
from django.db import Error, connection
from django.utils import timezone

from portal import logs, outages, scratch
from portal.activity import jobs, leases, schedule
from portal.activity.models import Job
from portal.workers.runner import Interrupted, Runner
from portal.workers.turns import HEAVY, Turns, sort_of

log = logging.getLogger("planwatch.jobs")
_LOOK_SECONDS = settings.TICK_SECONDS / 10
# How long a stopping worker lets its jobs go on, and how long a spare runner is kept.
GRACE_SECONDS, _SPARE_SECONDS = 240, 300


class Dispatcher:
    def __init__(self, concurrency: int) -> None:
        self._turns = Turns(concurrency)
        # Lanes, and jobs that have ended. A signal handler may put into this kind of queue.
        self._news: queue.SimpleQueue[str | Job] = queue.SimpleQueue()
        self._running: list[Job] = []
        self._idle: queue.LifoQueue[Runner] = queue.LifoQueue()
        self._woken: set[str] = set()
        self._stop_by: float | None = None
        self._no_takeover_until = self._next_tidying = 0.0

    def wake(self, lane: str) -> None:
        self._news.put(lane)

    def stop(self, *, now: bool = False) -> None:
        """Take no more jobs. Asked twice, or `now`, it hands back those that are running."""
        at_once = now or self._stop_by is not None
        self._stop_by = time.monotonic() + (0 if at_once else GRACE_SECONDS)
        self._news.put("")

    def _past_stopping(self, by: float = 0) -> bool:
        return self._stop_by is not None and time.monotonic() >= self._stop_by + by

    def run(self) -> None:
        with suppress(OSError):  # the first job will say so
            self._idle.put(Runner())
        while self._stop_by is None:
            self._look()
            self._tidy()
            self._await_news()
        # E-mail cannot be called off, nor a result recorded with no database. Leases cover both.
        while self._running and not self._past_stopping(by=5):
            self._await_news()
        for runner in self._take_idle():
            runner.close()

    def _await_news(self) -> None:
        with suppress(queue.Empty):
            news = self._news.get(timeout=_LOOK_SECONDS)
            while True:
                if isinstance(news, Job):
                    self._running.remove(news)
                else:
                    self._woken.add(news)
                news = self._news.get_nowait()

    def _look(self) -> None:
        try:
            self._start_due()
        except Error:
            if time.monotonic() > self._no_takeover_until:
                log.warning("The database is not ready; this worker waits for it.")
            # Nobody could renew a lease meanwhile, so a lapsed one is no sign of death.
            self._no_takeover_until = time.monotonic() + settings.JOB_LEASE_SECONDS
            connection.close()

    def _start_due(self) -> None:
        heads, now = leases.heads(), timezone.now()
        self._woken &= {head.lane for head in heads}
        paused, own = schedule.pause_file().exists(), {job.lane for job in self._running}
        others = [head for head in heads if head.lane not in own]
        held = [h for h in others if h.status == Job.Status.RUNNING and h.held_until > now]
        due = [
            head
            for head in others
            if head.held_until <= now
            and jobs.handler_of(head)
            and (not paused or head.lane in self._woken)
            and (head.status == Job.Status.QUEUED or time.monotonic() > self._no_takeover_until)
        ]
        while self._stop_by is None and (head := self._turns.next(due, self._running, held)):
            due.remove(head)
            if claimed := leases.claim(head.lane):
                self._turns.note(claimed)
                self._running.append(claimed)
                threading.Thread(target=self._see_through, args=[claimed], daemon=True).start()

    def _see_through(self, claimed: Job) -> None:
        started = time.monotonic()
        try:
            with logs.about(job=claimed.pk, name=claimed.name), leases.kept(claimed) as lost:
                error = self._try(claimed, lost)
                _record(claimed, error)
                if error != jobs.NotYet.__name__:
                    outcome = "handed back" if error is None else error or "done"
                    facts = {"outcome": outcome, "ms": round(1000 * (time.monotonic() - started))}
                    log.info("Job ended: %(outcome)s", facts)
        except Exception:
            log.exception("Job %s was dropped, and waits for its lease to end.", claimed.pk)
        finally:
            connection.close()
            self._news.put(claimed)

    def _try(self, claimed: Job, lost: threading.Event) -> str | None:
        """The name of the job's error, or nothing; or None if the try was cut short."""
        if sort_of(claimed) != HEAVY or jobs.is_spent(claimed):
            return jobs.try_once(claimed)
        try:
            runner = self._runner()
        except OSError as error:
            log.exception("No process could be started for job %s.", claimed.pk)
            return str(outages.behind(error) or outages.Outage.NO_PROCESS)
        try:
            return runner.run(claimed, lambda: lost.is_set() or self._past_stopping())
        except Interrupted:
            return None
        finally:
            self._idle.put(runner)

    def _runner(self) -> Runner:
        with suppress(queue.Empty):
            while not (runner := self._idle.get_nowait()).alive:
                runner.close()
            return runner
        return Runner()

    def _take_idle(self) -> list[Runner]:
        """The one used last comes first."""
        taken: list[Runner] = []
        with suppress(queue.Empty):
            while True:
                taken.append(self._idle.get_nowait())
        return taken

    def _tidy(self) -> None:
        now = time.monotonic()
        if now < self._next_tidying:
            return
        self._next_tidying = now + settings.TICK_SECONDS
        scratch.sweep()
        for place, runner in reversed(list(enumerate(self._take_idle()))):
            if place and now > runner.idle_since + _SPARE_SECONDS:
                runner.close()
            else:
                self._idle.put(runner)


def _record(claimed: Job, error: str | None) -> None:
    """Keep trying, or a database that is down would cost the job a try."""
    while True:
        try:
            if error is None:
                jobs.hand_back(claimed, _LOOK_SECONDS)
            else:
                jobs.settle(claimed, error)
            return
        except Error as failure:
            if not outages.behind(failure):
                raise
            connection.close()
            time.sleep(_LOOK_SECONDS)
