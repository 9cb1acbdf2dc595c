"""The messages that a worker takes. Their names and arguments never change."""

from collections.abc import Callable

from django.db import close_old_connections

from portal.activity import jobs, schedule
from portal.celery import app

# `planwatch worker` puts its dispatcher here. A bare Celery worker does the work itself.
on_wake: Callable[[str], None] = jobs.work


@app.task(name="work")
def work(lane: str) -> None:
    close_old_connections()
    on_wake(lane)


@app.task(name="tick")
def tick() -> None:
    close_old_connections()
    schedule.tick()
