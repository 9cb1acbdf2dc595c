"""Seed each synthetic state that is absent, side by side.

Each module of demo.states has a `RULEBOOK` and a `seed(stage)`. Each of demo.stories then gets to
`tell(stage)`, in order of name.
"""

import gc
import multiprocessing
import pkgutil
import signal
import sys
import time
from collections.abc import Collection
from importlib import import_module
from multiprocessing import resource_tracker
from typing import Any

from allauth.account.models import EmailAddress
from django.db import connections, transaction
from django.db.models import Value
from django.db.models.functions import Concat
from django.urls import reverse

from demo import seeder, states
from demo.letterhead import add_letterhead
from demo.seeder import FIRST
from portal import jobs, scratch
from portal.accounts.models import Person, State
from portal.jobs import schedule
from portal.problems import Conflict
from portal.rulebooks.actions import create_state

# After the first state, the longer ones go ahead of the rest, so that no core is idle at the end.
LONGEST = "new_york"
_LONG = "oregon"
# A forked seeder is spared the seconds that loading the code takes. Only Linux forks safely.
CONTEXT: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
MODULES = {
    module.name.replace("_", "-"): module.name for module in pkgutil.iter_modules(states.__path__)
}


class Stopped(Exception):
    """The demo is ending. Its next start seeds again whatever is unfinished."""


class Seeding:
    """Every state's files go through the real pipeline, which takes longer than a visitor waits.

    So the first state has priority, and the portal can serve while the others finish.
    """

    def __init__(self, only: Collection[str] = ()) -> None:
        if State.unscoped.filter(synthetic=False).exists():
            raise Conflict(
                "This installation holds a real state, so no demo accounts were made. "
                "Set PLANWATCH_DATA_DIR to an empty folder, and unset DATABASE_URL."
            )
        self._processes: dict[State, multiprocessing.process.BaseProcess] = {}
        self._stopped = False
        wanted = {*(only or MODULES), *(slug for slug in MODULES if seeder.marker(slug).exists())}
        names = [name for slug, name in MODULES.items() if slug in wanted]
        for name in sorted(names, key=lambda name: name != FIRST):
            rulebook = import_module(f"demo.states.{name}").RULEBOOK
            state = State.unscoped.filter(slug=rulebook).first()
            if state and not seeder.marker(rulebook).exists():
                continue
            if state:
                _retire(state)
            # Until a state's history is in, its clock must not run, nor a worker take its jobs.
            schedule.pause_file().touch()
            seeder.marker(rulebook).touch()
            state = create_state(rulebook=rulebook, synthetic=True)
            add_letterhead(state)
            arguments = (name, state.pk, name not in (FIRST, LONGEST, _LONG))
            self._processes[state] = CONTEXT.Process(
                target=seeder.seed, args=arguments, daemon=True
            )
        if self._processes:
            self._start()

    def _start(self) -> None:
        """The seeders inherit a block on Ctrl-C, so that it reaches this process alone."""
        if CONTEXT.get_start_method() == "spawn":
            resource_tracker.ensure_running()  # started later, it would lift the block
        reverse("home")  # every seeder will need the routes
        connections.close_all()
        gc.freeze()
        before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            for process in self._processes.values():
                process.start()
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)

    def close(self) -> None:
        """End the seeders that are still running, and remove their scratch folders."""
        self._stopped = True
        for process in self._processes.values():
            process.kill()
        for process in self._processes.values():
            process.join()
        scratch.sweep()

    def wait_until_presentable(self, deadline: float) -> bool:
        """Whether all is done. Past the deadline, the first state and everyone's logins will do."""
        while running := [state for state, each in self._processes.items() if each.is_alive()]:
            usable = all(state.slug != FIRST and _has_every_login(state) for state in running)
            if usable and time.monotonic() > deadline:
                return False
            time.sleep(0.3)
        return True

    def finish(self) -> None:
        for process in self._processes.values():
            process.join()
        if self._stopped:
            raise Stopped
        if self._processes:
            jobs.unfinished().filter(lane__startswith="mail:").delete()
        schedule.pause_file().unlink(missing_ok=True)
        if failed := [state.name for state, each in self._processes.items() if each.exitcode]:
            raise Conflict(f"Seeding failed for {', '.join(failed)}. Run the demo again to retry.")


def _has_every_login(state: State) -> bool:
    return state.members.filter(plan__isnull=False).exists()


@transaction.atomic
def _retire(state: State) -> None:
    """Its seeding was cut short. Nothing is ever deleted, so it is put out of reach instead."""
    people = Person.objects.filter(members__state=state, email__endswith=".example")
    moved = Concat("email", Value(f".{state.pk}.invalid"))
    Person.objects.filter(pk__in=list(people.values_list("pk", flat=True))).update(
        email=moved, is_active=False
    )
    held = EmailAddress.objects.filter(user__is_active=False, email__endswith=".example")
    held.update(email=moved)
    state.members.update(active=False)
    state.slug = state.name = f"cut-short-{state.pk}"
    state.save()
