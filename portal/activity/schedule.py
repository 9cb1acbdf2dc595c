"""The clock: it starts each state's day once."""

import logging
import time
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import connection, transaction
from django.utils import timezone

from portal import outages, signals
from portal.accounts.models import State
from portal.activity import jobs
from portal.activity.models import Job

log = logging.getLogger(__name__)
_KEEP_DONE_JOBS = timedelta(days=30)
# One finished job stands for every tick, and has the time of the last.
_TICK: dict[str, Any] = {"once": "tick", "name": "activity.tick", "status": Job.Status.DONE}


def pause_file() -> Path:
    """While this exists the clock stands still, and workers take only the jobs they are woken for."""
    return settings.DATA_DIR / "schedule-paused"


def tick() -> None:
    """Start the day, and wake a worker for each lane that is due."""
    start_days()
    if not pause_file().exists():
        for lane in jobs.due_lanes():
            jobs.wake(lane)


def start_days() -> None:
    """It does no harm that several processes do this."""
    if not pause_file().exists():
        for state in State.unscoped.all():
            key = f"day:{state.pk}:{state.today()}"
            if not Job.objects.filter(once=key).exists():
                jobs.enqueue(start_day, lane=f"day:{state.pk}", once=key, state_id=state.pk)
        Job.objects.update_or_create(**_TICK, defaults={"held_until": timezone.now()})


def last_tick() -> datetime | None:
    """When the schedule last ran, on any machine. A paused schedule does not run."""
    return Job.objects.filter(**_TICK).values_list("held_until", flat=True).first()


def keep_time() -> None:
    """Tick for as long as the process lives. It needs the database alone."""
    while True:
        try:
            start_days()
        except Exception as error:
            passing = outages.behind(error)
            log.warning("The schedule could not run: %s.", passing or "error", exc_info=not passing)
        connection.close()
        time.sleep(settings.TICK_SECONDS)


@jobs.job("activity.start_day", attempts=20)
@transaction.atomic
def start_day(state_id: int) -> None:
    """Receivers look at what is due by now, so a day with no worker is made up on the next."""
    state = State.unscoped.get(pk=state_id)
    signals.new_day.send(State, state=state, today=state.today())
    old = Job.objects.filter(created_at__lt=timezone.now() - _KEEP_DONE_JOBS)
    old.filter(status=Job.Status.DONE, once=None).delete()
