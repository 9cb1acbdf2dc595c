import signal
import sys
from typing import Any

from portal.activity import leases, schedule
from portal.management.base import PlanwatchCommand


class Command(PlanwatchCommand):
    help = "Start each state's day: deadlines, reminders and daily runs. A second one does no harm."

    def handle(self, **options: Any) -> None:
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, lambda *_: sys.exit(0))
        leases.free_locks_if_stalled()
        schedule.keep_time()
