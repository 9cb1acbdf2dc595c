"""An account belongs to no one state, so what happens to it is told to each that gives it a role."""

from typing import Any

from django.http import HttpRequest
from django.urls import reverse

from portal.accounts.models import Membership, Person
from portal.activity import audit
from portal.activity.notifications import mail


def roles_of(person: Person) -> list[Membership]:
    held = Membership.unscoped.filter(person=person, active=True)
    return list(held.select_related("person", "state", "plan").order_by("pk"))


def roles_to_mail(person: Person) -> list[Membership]:
    """Someone whose only role is not yet accepted must still get e-mail about their account."""
    return list(person.members.filter(Membership.HELD_OR_OFFERED).order_by("pk"))


def address_of(request: HttpRequest) -> str:
    """`serve` puts the client's address here when it is told of a proxy. No header is read."""
    return request.META.get("REMOTE_ADDR", "")


def record(
    verb: str,
    person: Person,
    request: HttpRequest | None = None,
    *,
    themselves: bool = True,
    only_in: str | None = None,
    **detail: Any,
) -> None:
    """`themselves` is False where we do not know that the person acted. `only_in` is a state's slug."""
    if request:
        detail["address"] = address_of(request)
    first_in_state = {member.state.slug: member for member in reversed(roles_of(person))}
    for slug, member in sorted(first_in_state.items()):
        if only_in in (None, slug):
            audit.record(verb, by=member if themselves else None, about=member, **detail)


def warn(person: Person, subject: str, more: str = "") -> None:
    text = "If you did not expect this, choose a new password and tell your administrator:"
    link = reverse("account_reset_password")
    mail.tell(roles_to_mail(person), subject, link, f"{more}\n\n{text}".strip())
