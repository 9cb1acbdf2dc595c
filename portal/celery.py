"""The Celery app. The database holds the jobs; a message only wakes a worker."""

import logging
import os
import time
from typing import Any

from celery import Celery
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
log = logging.getLogger(__name__)
# The default; settings.TICK_SECONDS is what is in force.
TICK_SECONDS = 15
_REST_SECONDS = 5
_resting_until = 0.0


def _broker() -> dict[str, Any]:
    if settings.REDIS_URL:
        return {
            "broker_url": settings.REDIS_URL,
            # Without these, a request that queues a job waits for as long as Redis is down.
            "broker_transport_options": {
                "max_retries": 0,
                "socket_connect_timeout": 2,
                "socket_timeout": 5,
            },
        }
    folder = settings.DATA_DIR / "broker"
    folder.mkdir(exist_ok=True)
    return {
        "broker_url": "filesystem://localhost//",
        "broker_transport": "portal.broker:Transport",
        "broker_transport_options": {
            "data_folder_in": str(folder),
            "data_folder_out": str(folder),
            "control_folder": str(settings.DATA_DIR / "broker-control"),
            "polling_interval": 0.2,
        },
    }


app = Celery("planwatch", include=["portal.activity.tasks"])
app.add_defaults(_broker)
app.conf.update(
    task_acks_late=True,
    task_ignore_result=True,
    task_publish_retry=False,
    worker_enable_remote_control=False,
    worker_hijack_root_logger=False,
    worker_prefetch_multiplier=16,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
)


def send_wake(lane: str, after: float) -> None:
    """A message that is not sent costs a moment: workers also look for work by themselves."""
    global _resting_until
    if time.monotonic() < _resting_until:
        return
    try:
        app.send_task("work", [lane], countdown=after or None)
    except Exception:
        _resting_until = time.monotonic() + _REST_SECONDS
        log.warning("The broker could not be reached; workers will find the job themselves.")
