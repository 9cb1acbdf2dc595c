"""The clock: start each state's day once, and pick up whatever a dead worker left."""

from datetime import timedelta
from pathlib import Path

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from portal import signals
from portal.accounts.models import State
from portal.activity import jobs
from portal.activity.models import Job

_KEEP_DONE_JOBS = timedelta(days=30)


def pause_file() -> Path:
    """While this exists the clock stands still, and workers take only the jobs they are woken for."""
    return settings.DATA_DIR / "schedule-paused"


def tick() -> None:
    if pause_file().exists():
        return
    for state in State.unscoped.all():
        key = f"day:{state.pk}:{state.today()}"
        if not Job.objects.filter(once=key).exists():
            jobs.enqueue(start_day, lane=f"day:{state.pk}", once=key, state_id=state.pk)
    for lane in jobs.due_lanes():
        jobs.wake(lane)


@jobs.job("activity.start_day", attempts=20)
@transaction.atomic
def start_day(state_id: int) -> None:
    """Receivers look at what is due by now, so a day with no worker is made up on the next."""
    state = State.unscoped.get(pk=state_id)
    signals.new_day.send(State, state=state, today=state.today())
    old = Job.objects.filter(created_at__lt=timezone.now() - _KEEP_DONE_JOBS)
    old.filter(status=Job.Status.DONE, once=None).delete()
