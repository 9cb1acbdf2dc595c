import os
import select
import sys
from argparse import SUPPRESS, ArgumentParser
from typing import Any

from django.db import connection
from django.urls import reverse

from portal.management.base import PlanwatchCommand, count_argument


class Command(PlanwatchCommand):
    help = "Run a Celery worker for each queue, and beat. Any number can run side by side."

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

    def handle(self, *, concurrency: int, embedded: bool, **options: Any) -> None:
        from portal import pools

        reverse("home")  # loads every page's code once, for all the pools
        connection.close()
        if embedded and select.select([sys.stdin], [], [], 0)[0]:
            return  # the server ended while we were loading
        status = pools.run(
            concurrency=concurrency,
            start_days=not options.get("no_schedule"),
            until=_server_ends if embedded else None,
        )
        sys.exit(status)


def _server_ends() -> None:
    """It holds our standard input open for as long as it lives, however it ends."""
    os.read(sys.stdin.fileno(), 1)
