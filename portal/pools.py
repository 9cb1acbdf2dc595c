"""Start a Celery worker for each queue, and beat, and stop them together."""

import logging
import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import wait
from typing import Any

from celery import platforms
from celery.exceptions import SecurityWarning

from portal.celery import HEAVY, MAIL, QUICK, UNROUTED, app, every_tick

log = logging.getLogger(__name__)
# How long a stopping worker lets its jobs go on.
GRACE_SECONDS = 240
_QUICK_AT_ONCE, _MAIL_AT_ONCE = 2, 4


def run(*, concurrency: int, start_days: bool, until: Callable[[], Any] | None = None) -> int:
    """Run until a signal comes, `until` returns or one of them ends. Return the exit status."""
    # A fork shares the code that is loaded already. It is safe on Linux alone.
    context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    pools = {HEAVY: concurrency, f"{QUICK},{UNROUTED}": _QUICK_AT_ONCE, MAIL: _MAIL_AT_ONCE}
    workers = [context.Process(target=_worker, args=pool) for pool in pools.items()]
    clock = context.Process(target=_beat_beside_workers, args=[start_days])
    # Until a process has handlers of its own it has no job, and so may simply end.
    for number in (signal.SIGINT, signal.SIGQUIT):
        signal.signal(number, lambda *_: os._exit(0))
    for process in (*workers, clock):
        process.start()
    stopping = threading.Event()

    def stop(*_: Any, at_once: bool = False) -> None:
        """SIGTERM lets jobs finish. SIGQUIT hands them back."""
        number = signal.SIGQUIT if at_once or stopping.is_set() else signal.SIGTERM
        if number == signal.SIGTERM and not until:
            log.warning("Stopping once the running jobs end. A second signal hands them back.")
        stopping.set()
        signal.alarm(GRACE_SECONDS)
        clock.kill()
        for worker in workers:
            with suppress(ProcessLookupError):
                if worker.exitcode is None:
                    os.kill(worker.pid, number)

    def stop_after(event: Callable[[], Any]) -> None:
        event()
        stop(at_once=True)

    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGALRM):
        signal.signal(number, stop)
    if until:
        threading.Thread(target=stop_after, args=[until], daemon=True).start()
    wait([process.sentinel for process in (*workers, clock)])
    failed = not stopping.is_set()
    if failed:
        stop()
    for process in (*workers, clock):
        process.join()
    return int(failed)


def beat(*, start_days: bool = True) -> None:
    """Run Celery's beat in this process. Without `start_days` it only sends lost work again."""
    os.environ.setdefault("CELERY_SKIP_CHECKS", "1")  # as for every other command
    app.conf.beat_schedule = every_tick("tick" if start_days else "resend")
    app.start(["--quiet", "beat"])


def _beat_beside_workers(start_days: bool) -> None:
    _end_with_parent()
    beat(start_days=start_days)


def _worker(queues: str, concurrency: int) -> None:
    _end_with_parent()
    os.environ.setdefault("CELERY_SKIP_CHECKS", "1")
    # Messages are JSON, so running as root adds none of the risk that this warns of.
    warnings.filterwarnings("ignore", category=SecurityWarning)
    # Celery announces each shutdown on standard output. The log goes to standard error.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    name = f"{queues.partition(',')[0]}-{os.getppid()}@%h"
    app.start(
        [
            *("--quiet", "worker", "--queues", queues, "--concurrency", str(concurrency)),
            *("--hostname", name, "--without-gossip", "--without-mingle"),
        ]
    )


def _end_with_parent() -> None:
    os.setpgid(0, 0)  # Ctrl-C reaches the parent alone, which passes it on once
    platforms.set_pdeathsig("SIGKILL")  # type: ignore[attr-defined]
