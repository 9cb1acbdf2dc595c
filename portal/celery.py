"""The Celery app. The database holds the jobs; a message only wakes a worker."""

import os
from typing import Any

from celery import Celery
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
TICK_SECONDS = 15


def _broker() -> dict[str, Any]:
    if settings.REDIS_URL:
        return {"broker_url": settings.REDIS_URL}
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
