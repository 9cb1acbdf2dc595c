import os
import signal
import sys
import threading
from argparse import SUPPRESS, ArgumentParser
from typing import Any

from portal.celery import TICK_SECONDS, app
from portal.management.base import PlanwatchCommand


class Command(PlanwatchCommand):
    help = "Run a Celery worker and its schedule. Any number can run side by side."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--concurrency", type=int, default=4, help="jobs at once (default 4)")
        parser.add_argument("--embedded", action="store_true", help=SUPPRESS)

    def handle(self, *, concurrency: int, embedded: bool, **options: Any) -> None:
        from celery.beat import Scheduler, Service

        if embedded:
            threading.Thread(target=_stop_with_parent, daemon=True).start()
        # A tick only looks for work that is due, so it does no harm that every worker sends one.
        app.conf.beat_schedule = {
            "tick": {"task": "tick", "schedule": TICK_SECONDS, "options": {"expires": 60}}
        }
        schedule = Service(app, scheduler_cls=Scheduler)  # this one keeps no file
        threading.Thread(target=schedule.start, daemon=True).start()
        # Threads, because DuckDB runs outside the GIL and large files are parsed in subprocesses.
        arguments = ["--pool=threads", f"--concurrency={concurrency}", "--loglevel=WARNING"]
        quiet = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
        os.environ.setdefault("C_FORCE_ROOT", "1")
        app.worker_main(["--quiet", "worker", *arguments, *quiet])


def _stop_with_parent() -> None:
    """The server holds our standard input open for as long as it lives, however it ends."""
    os.read(sys.stdin.fileno(), 1)
    os.kill(os.getpid(), signal.SIGKILL)
