"""Seed each synthetic state that is absent, and write the logins."""

import json
import pkgutil
import secrets
from importlib import import_module
from pathlib import Path
from typing import Any

from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.db import transaction

from demo import states, stories
from demo.stage import Stage
from portal.accounts import tokens
from portal.accounts.models import Member, Person, State
from portal.activity import jobs
from portal.problems import Conflict
from portal.rulebooks.actions import create_state

FIRST = "ohio"


def logins_path() -> Path:
    return settings.DATA_DIR / "demo-logins.json"


def seed() -> list[dict[str, Any]]:
    """Each module of demo.states has a `RULEBOOK` and a `seed(stage)`.

    Each of demo.stories then gets to `tell(stage)`, in order of name.
    """
    if State.unscoped.filter(synthetic=False).exists():
        raise Conflict(
            "This installation holds a real state, so no demo accounts were made. "
            "Set PLANWATCH_DATA_DIR to an empty folder, and unset DATABASE_URL."
        )
    names = sorted((m.name for m in pkgutil.iter_modules(states.__path__)), key=FIRST.__ne__)
    for module in (import_module(f"demo.states.{name}") for name in names):
        if not State.unscoped.filter(slug=module.RULEBOOK).exists():
            with transaction.atomic():  # a seeding that is cut short leaves nothing behind
                stage = Stage(create_state(rulebook=module.RULEBOOK, synthetic=True))
                module.seed(stage)
                for story in pkgutil.iter_modules(stories.__path__):
                    import_module(f"demo.stories.{story.name}").tell(stage)
                jobs.unfinished().filter(lane__startswith="mail:").delete()
    return _logins()


def _logins() -> list[dict[str, Any]]:
    path = logins_path()
    logins = json.loads(path.read_text()) if path.exists() else []
    seeded = Member.unscoped.filter(person__email__endswith=".example").order_by("pk")
    with_tokens = set(seeded.filter(tokens__isnull=False).values_list("person__email", flat=True))
    logins = [login for login in logins if login["email"] in with_tokens]
    new = list(seeded.exclude(person__email__in=[login["email"] for login in logins]))
    password = logins[0]["password"] if logins else f"demo-{secrets.token_hex(5)}"
    if new:
        Person.objects.filter(members__in=new).update(password=make_password(password))
    logins += [
        {
            "email": member.person.email,
            "password": password,
            "role": member.role,
            "state": member.state.slug,
            "plan": member.plan.code if member.plan else None,
            "token": tokens.issue(member, "Demo", 366)[1],
        }
        for member in new
    ]
    path.write_text(json.dumps(logins, indent=2))
    return logins
