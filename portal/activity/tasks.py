from django.db import close_old_connections

from portal.activity import jobs, schedule
from portal.celery import app


@app.task(name="work")
def work(lane: str) -> None:
    close_old_connections()
    jobs.work(lane)


@app.task(name="tick")
def tick() -> None:
    close_old_connections()
    schedule.tick()
