"""Claim a fresh installation. It takes the code that `serve` printed, and works only once."""

import hashlib
import re
import secrets

from django.db import transaction
from django.utils.text import slugify

from portal.accounts.models import Membership, Person, State
from portal.accounts.roles import Role
from portal.activity import audit
from portal.administration.actions import grant_role
from portal.administration.models import SetupCode
from portal.problems import BadInput, Conflict
from portal.rulebooks import documents
from portal.rulebooks.actions import adopt_rulebook
from portal.rulebooks.documents import text_chosen
from portal.signin import credentials
from portal.web.uploads import Upload

# Starts the choice of a state that `import` set up, and that has nobody yet.
EXISTING = "state:"
# Without the characters that are easily misread. Sixteen of these are 79 bits.
_ALPHABET = "ABCDEFGHJKMNPQRSTUVWXYZ23456789"


def is_open() -> bool:
    return not Person.objects.exists()


def unclaimed_states() -> list[State]:
    return list(State.unscoped.order_by("name")) if is_open() else []


@transaction.atomic
def new_code() -> str | None:
    """None once anyone has an account. Any earlier code stops working."""
    SetupCode.objects.all().delete()
    if not is_open():
        return None
    code = "-".join("".join(secrets.choice(_ALPHABET) for _ in range(4)) for _ in range(4))
    SetupCode.objects.create(digest=_digest(code))
    return code


def _digest(code: str) -> str:
    return hashlib.sha256(re.sub(r"[^A-Z0-9]", "", code.upper()).encode()).hexdigest()


@transaction.atomic
def claim(
    *,
    code: str,
    name: str,
    email: str,
    password: str,
    rulebook: str,
    file: Upload | None = None,
    **names: str,
) -> Membership:
    """Make the state and its first administrator. `names` are those that `_named` takes."""
    # Of two people with the code, only one deletes its row. A refusal below puts it back.
    used, _ = SetupCode.objects.filter(digest=_digest(code)).delete()
    if not is_open():
        raise Conflict("This installation is already set up. Sign in instead.")
    if not used:
        message = "This is not the code that the server printed when it last started."
        raise BadInput.at("code", "wrong_code", message)
    if rulebook.startswith(EXISTING):
        state = State.unscoped.get(slug=rulebook.removeprefix(EXISTING))
    else:
        state = _new_state(_named(text_chosen(rulebook, file), **names))
    membership = grant_role(
        email=email, name=name, role=Role.STATE_ADMINISTRATOR, state=state, plan=None, by=None
    )
    membership.person.set_password(password)
    membership.person.save()
    credentials.revoke_all(membership.person)  # the address may have had an account
    audit.record("installation.claimed", by=membership, about=state)
    return membership


def _named(
    text: str, *, state: str = "", agency: str = "", time_zone: str = "", holidays: str = ""
) -> str:
    """The rulebook under the state's own names. What is left blank stays as it is."""
    document = documents.read(text)
    if state and state != document["state"]:
        document |= {"state": state, "key": slugify(state).replace("_", "-")[:50] or "state"}
    document["agency"] = agency or document["agency"]
    if holidays and holidays != document["calendar"].get("holidays"):
        document["calendar"].pop("holiday_changes", None)  # they were another state's
    given = {"time_zone": time_zone, "holidays": holidays}
    document["calendar"] |= {name: value for name, value in given.items() if value}
    for name in ("state", "agency", "time_zone"):
        if not (document | document["calendar"]).get(name):
            raise BadInput.at(name, "required", "A blank rulebook needs this.")
    return text if document == documents.read(text) else documents.written(document)


def _new_state(text: str) -> State:
    rules = documents.checked(text, "rulebook")
    if State.unscoped.filter(slug=rules.key).exists():
        message = f"{rules.state} is already loaded. Choose it at the top of this list."
        raise BadInput.at("rulebook", "taken", message)
    return adopt_rulebook(text=text)
