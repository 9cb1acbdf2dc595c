"""The process that seeds one state. It may start before Django does, so it imports models late."""

import multiprocessing
import os
import pkgutil
import threading
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

import django
from django.apps import apps
from django.conf import settings
from django.db import connection

from demo import stories

if TYPE_CHECKING:
    from demo.stage import Stage

# The state that visitors start with, and so the one that is seeded first.
FIRST = "ohio"


def marker(slug: str) -> Path:
    """A file that is there for as long as the state is not fully seeded."""
    return settings.DATA_DIR / f"demo-unfinished-{slug}"


def seed(module: str, state_id: int, in_background: bool) -> None:
    threading.Thread(target=_stop_with_parent, daemon=True).start()
    os.environ["PLANWATCH_THREADS"] = "1"  # every core already has a state to seed
    os.nice(0 if module == FIRST else 8 if in_background else 4)
    if not apps.ready:
        django.setup()
    from demo.stage import Stage
    from portal.accounts.models import State

    settings.WAKE_WORKERS = False
    if connection.vendor == "sqlite":
        # The seeders take turns to write, so none should wait for the disk with the lock in hand.
        connection.cursor().execute("PRAGMA synchronous = NORMAL")
    stage = Stage(State.unscoped.get(pk=state_id))
    play(module, stage)
    marker(stage.state.slug).unlink()


def play(module: str, stage: "Stage") -> None:
    import_module(f"demo.states.{module}").seed(stage)
    for story in pkgutil.iter_modules(stories.__path__):
        import_module(f"demo.stories.{story.name}").tell(stage)


def _stop_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
