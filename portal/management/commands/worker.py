import logging
import os
import signal
import threading
import time
from argparse import SUPPRESS, ArgumentParser
from typing import Any

from django.conf import settings
from django.urls import reverse

from portal.activity import leases, schedule
from portal.management.base import PlanwatchCommand, count_argument
from portal.workers import runner
from portal.workers.dispatcher import Dispatcher

log = logging.getLogger(__name__)


class Command(PlanwatchCommand):
    help = "Run a Celery worker and its schedule. Any number can run side by side."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--concurrency",
            type=count_argument,
            default=4,
            help="files and runs at once (default 4); e-mail and deadlines have room besides",
        )
        parser.add_argument(
            "--no-schedule", action="store_true", help="leave the schedule to `planwatch scheduler`"
        )
        parser.add_argument("--embedded", action="store_true", help=SUPPRESS)
        parser.add_argument("--runner", type=int, dest="line", help=SUPPRESS)

    def handle(self, *, concurrency: int, embedded: bool, **options: Any) -> None:
        # The first link that is made loads every page's code. In a job it would do so holding locks.
        reverse("home")
        if options.get("line"):
            runner.serve(options["line"])
            return
        leases.free_locks_if_stalled()
        dispatcher = Dispatcher(concurrency)
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, lambda *_: dispatcher.stop())
        threading.Thread(target=_listen, args=[dispatcher], daemon=True).start()
        if not options.get("no_schedule"):
            threading.Thread(target=schedule.keep_time, daemon=True).start()
        if embedded:
            threading.Thread(target=_stop_with_server, args=[dispatcher], daemon=True).start()
        dispatcher.run()


def _listen(dispatcher: Dispatcher) -> None:
    """Celery's worker, less the part of it that takes over the process's signals and logs."""
    from portal.activity import tasks
    from portal.celery import app

    os.environ.setdefault("CELERY_SKIP_CHECKS", "1")  # as for every other command
    tasks.on_wake = dispatcher.wake
    alone: dict[str, Any] = {f"without_{step}": True for step in ("gossip", "mingle", "heartbeat")}
    while True:
        try:
            app.WorkController(pool_cls="solo", concurrency=1, **alone).start()
        except Exception:
            log.exception("The broker cannot be listened to.")
        time.sleep(settings.TICK_SECONDS)


def _stop_with_server(dispatcher: Dispatcher) -> None:
    runner.wait_for_parent_to_end()
    dispatcher.stop(now=True)
