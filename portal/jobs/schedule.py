"""The clock: it starts each state's day once."""

from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from portal import jobs, signals
from portal.accounts.models import State
from portal.jobs import leases
from portal.jobs.models import Job

_KEEP_DONE_JOBS = timedelta(days=30)
# One finished job stands for every tick, and has the time of the last.
_TICK: dict[str, Any] = {"once": "tick", "name": "activity.tick", "status": Job.Status.DONE}


def pause_file() -> Path:
    """While this exists the clock stands still, and workers take only the jobs they are woken for."""
    return settings.DATA_DIR / "schedule-paused"


def tick() -> None:
    """Start the day, and send each job that is due."""
    start_days()
    resend()


def resend(*, take_over: bool = True) -> None:
    """Send each job that is due. With `take_over`, so is one whose worker has fallen silent."""
    if settings.WAKE_WORKERS and not pause_file().exists():
        for head in leases.heads():
            wanted = take_over or head.status == Job.Status.QUEUED
            if wanted and head.held_until <= timezone.now() and jobs.handler_of(head):
                jobs.send(head)


def start_days() -> None:
    """It does no harm that several processes do this."""
    if not pause_file().exists():
        for state in State.unscoped.all():
            key = f"day:{state.pk}:{state.today()}"
            if not Job.objects.filter(once=key).exists():
                jobs.enqueue(start_day, lane=f"day:{state.pk}", once=key, state_id=state.pk)
        Job.objects.update_or_create(**_TICK, defaults={"held_until": timezone.now()})
        signals.schedule_ticked.send(Job)


def last_tick() -> datetime | None:
    """When the schedule last ran, on any machine. A paused schedule does not run."""
    return Job.objects.filter(**_TICK).values_list("held_until", flat=True).first()


@jobs.job("activity.start_day", attempts=20)
@transaction.atomic
def start_day(state_id: int) -> None:
    """Receivers look at what is due by now, so a day with no worker is made up on the next."""
    state = State.unscoped.get(pk=state_id)
    signals.new_day.send(State, state=state, today=state.today())
    old = Job.objects.filter(created_at__lt=timezone.now() - _KEEP_DONE_JOBS)
    old.filter(status=Job.Status.DONE, once=None).delete()
