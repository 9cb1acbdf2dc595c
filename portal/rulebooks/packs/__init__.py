"""The rule packs. Each folder is one edition of a pack, and never changes once it is released.

A published rulebook holds only the folder's name. So a correction to a pack is a new folder, such
as `tmsis-2`, which states are offered like any other correction.
"""

from functools import cache
from pathlib import Path

from portal.rulebooks import loading
from portal.rulebooks.schema import Rulebook
from portal.rulebooks.schema.packs import Check, Pack

FOLDER = Path(__file__).parent


@cache
def pack_named(name: str) -> Pack:
    """Read a pack. Loading a rulebook never does, so only those who use its checks wait for it."""
    parts = sorted((FOLDER / name).glob("*.yaml"))
    document = loading.document_of("\n---\n".join(part.read_text("utf-8") for part in parts), name)
    shared = document.pop("every_check")
    checks = {key: {**shared, **own, "key": key} for key, own in document["checks"].items()}
    return Pack.model_validate(document | {"checks": checks})


def checks_in(rules: Rulebook) -> dict[str, Check]:
    """Return the checks of the packs that the rulebook includes, by key."""
    return {key: check for name in rules.include for key, check in pack_named(name).checks.items()}
