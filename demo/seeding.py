"""Seed each synthetic state that is absent, several at a time."""

import multiprocessing
import os
import pkgutil
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from pathlib import Path

import django
from django.conf import settings
from django.core.management import call_command
from django.db import connection

from demo import states, stories
from demo.stage import Stage
from portal.accounts.models import State
from portal.activity import jobs
from portal.problems import Conflict
from portal.rulebooks.actions import create_state

FIRST = "ohio"
# Started before the others, so that no core is left with it at the end.
SLOWEST = "new_york"


def seed() -> None:
    """Each module of demo.states has a `RULEBOOK` and a `seed(stage)`.

    Each of demo.stories then gets to `tell(stage)`, in order of name.
    """
    if State.unscoped.filter(synthetic=False).exists():
        raise Conflict(
            "This installation holds a real state, so no demo accounts were made. "
            "Set PLANWATCH_DATA_DIR to an empty folder, and unset DATABASE_URL."
        )
    unfinished = settings.DATA_DIR / "demo-unfinished"
    if unfinished.exists():
        _start_again()
    names = sorted(
        (module.name for module in pkgutil.iter_modules(states.__path__)),
        key=lambda name: (name != FIRST, name != SLOWEST),
    )
    present = set(State.unscoped.values_list("slug", flat=True))
    rulebooks = {name: import_module(f"demo.states.{name}").RULEBOOK for name in names}
    absent = [name for name in names if rulebooks[name] not in present]
    if not absent:
        return
    unfinished.touch()
    ids = [create_state(rulebook=rulebooks[name], synthetic=True).pk for name in absent]
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(min(len(ids), os.cpu_count() or 1), context, django.setup) as pool:
        list(pool.map(_seed_state, absent, ids))
    jobs.unfinished().filter(lane__startswith="mail:").delete()
    unfinished.unlink()


def _start_again() -> None:
    """Seeding was cut short. The database holds nothing but half of the demo."""
    if connection.vendor != "sqlite":
        raise Conflict(
            "An earlier seeding was cut short. Give the demo an empty database and data folder."
        )
    connection.close()
    for ending in ("", "-wal", "-shm"):
        Path(f"{connection.settings_dict['NAME']}{ending}").unlink(missing_ok=True)
    call_command("migrate", verbosity=0)


def _seed_state(name: str, state_id: int) -> None:
    settings.WAKE_WORKERS = False
    os.environ["PLANWATCH_THREADS"] = "1"  # each core already has a state to seed
    stage = Stage(State.unscoped.get(pk=state_id))
    import_module(f"demo.states.{name}").seed(stage)
    for story in pkgutil.iter_modules(stories.__path__):
        import_module(f"demo.stories.{story.name}").tell(stage)
