"""The folders that a plan or a state sees. No path is ever passed to the operating system."""

import errno
import posixpath
import re
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from portal.accounts.models import Membership, Plan
from portal.problems import BadInput

INBOX, OUTBOX = "inbox", "outbox"
_LONGEST_NAME = 200
# What clients call a file until they have sent all of it.
_TEMPORARY = re.compile(
    r"^[.~]|~$|\.(part|partial|filepart|tmp|temp|writing|uploading|inprogress)$",
    re.IGNORECASE,
)


class Place(NamedTuple):
    folder: str
    name: str

    @property
    def path(self) -> str:
        return posixpath.join(self.folder, self.name)


class Listed(NamedTuple):
    """A name in a folder. A size that would cost too much to learn is None."""

    name: str
    modified: datetime | None = None
    size: int | None = None
    is_folder: bool = False


@dataclass(frozen=True)
class Destination:
    """What an inbox folder says about the files that are put in it."""

    test: bool = False
    # For the state: a kind of reference file, or nothing if the file must show its own.
    kind: str = ""
    plan: Plan | None = None
    replaces_all: bool = False


def place_of(path: bytes) -> Place:
    """Resolve a client's path from the root, above which `..` leads nowhere."""
    try:
        text = path.decode()
    except UnicodeDecodeError:  # older Windows clients
        text = path.decode("cp1252", errors="replace")
    return Place(*posixpath.split(posixpath.normpath(f"/{text}").lstrip("/")))


def is_temporary(name: str) -> bool:
    return bool(_TEMPORARY.search(name))


def is_valid_name(name: str) -> bool:
    return 0 < len(name) <= _LONGEST_NAME and not re.search(r"[\x00-\x1f\x7f-\x9f/]", name)


def inboxes_of(membership: Membership) -> dict[str, Destination]:
    if not membership.is_state:
        return {INBOX: Destination(), f"{INBOX}/test": Destination(test=True)}
    inboxes = {INBOX: Destination()}
    for kind in ("enrollment", "providers"):
        inboxes[f"{INBOX}/{kind}"] = Destination(kind=kind)
        inboxes[f"{INBOX}/{kind}/complete"] = Destination(kind=kind, replaces_all=True)
    for plan in Plan.visible_to(membership):
        if is_valid_name(plan.code):
            path = f"{INBOX}/enrollment/plan-{plan.code}"
            inboxes[path] = Destination(kind="enrollment", plan=plan)
    return inboxes


def folders_of(membership: Membership) -> list[str]:
    return ["", *inboxes_of(membership), OUTBOX]


def destination_of(membership: Membership, place: Place) -> Destination:
    """Return where a file of this name goes, or refuse the name."""
    inboxes = inboxes_of(membership)
    if place.folder not in inboxes or place.path in inboxes:
        raise PermissionError(errno.EACCES, f"Files can be put only in: {', '.join(inboxes)}.")
    if not is_valid_name(place.name):
        message = f"Use a name of up to {_LONGEST_NAME} characters, with no control characters."
        raise BadInput.at("", "bad_name", message)
    return inboxes[place.folder]


def not_found() -> OSError:
    return FileNotFoundError(errno.ENOENT, "There is no such file.")
