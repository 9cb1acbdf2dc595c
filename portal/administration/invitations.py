"""When an invitation needs approval, and how its person answers it.

Until it is accepted, an invitation shows the inviter only what they typed, so it looks the same
whether or not the address has an account.
"""

from typing import Any

from django.db import transaction
from django.urls import reverse

from portal.accounts.models import Membership, Person
from portal.accounts.roles import PERMISSIONS, Permission, Role, roles_with
from portal.activity import audit
from portal.activity.notifications import mail
from portal.problems import Conflict
from portal.signin import identities

Invitation = Membership.Invitation


def needs_approval(by: Membership, role: str) -> bool:
    """Return whether a token would gain something by inviting an address of its own choice.

    Any role opens more than a token that is limited to parts of the API, and someone who manages
    people could keep the account open after the token is revoked.
    """
    if by.acting_token is None:
        return False
    granted = PERMISSIONS[Role(role)]
    exceeds = Permission.MANAGE_PEOPLE in granted or not granted <= by.can.keys()
    return exceeds or bool(by.acting_token.collections)


def ask_for_approval(invited: Membership, by: Membership) -> None:
    assert by.acting_token
    invited.invitation = Invitation.UNAPPROVED
    invited.requested_by = f'the API token "{by.acting_token.name}" of {by.person}'
    invited.save()
    audit.record(
        "invitation.requested", by=by, about=invited, role=invited.role, token=by.acting_token.pk
    )
    managers = Membership.unscoped.filter(
        state=by.state, plan=by.plan, active=True, role__in=roles_with(Permission.MANAGE_PEOPLE)
    )
    subject = "An invitation that was made with an API token needs approval"
    mail.tell(
        list(managers), subject, reverse("people"), "If nobody expected it, revoke the token."
    )


def open_to_person(invited: Membership) -> None:
    """A newcomer's only invitation is accepted by using it, so its role is ready beforehand."""
    person = invited.person
    others = person.members.filter(Membership.HELD_OR_OFFERED).exclude(pk=invited.pk)
    is_newcomer = not (person.has_usable_password() or person.last_login or others.exists())
    # With two invitations, signing in no longer says which of them the person wants.
    others.filter(invitation=Invitation.OPEN).update(active=False)
    invited.invitation, invited.active, invited.requested_by = Invitation.OPEN, is_newcomer, ""
    invited.save()


def accept_only_invitation(user: Person, **_: Any) -> None:
    """Accept a newcomer's invitation once they choose a password or sign in."""
    for invited in user.members.filter(invitation=Invitation.OPEN, active=True):
        accept(invited=invited)


@transaction.atomic
def accept(*, invited: Membership) -> None:
    invited = _still_open(invited)
    person = invited.person
    # The name on an account that was never used is only what the first inviter typed.
    if invited.invited_name and not person.members.filter(invitation="").exists():
        person.name = invited.invited_name
        person.save(update_fields=["name"])
    invited.invitation, invited.invited_name, invited.active = "", "", True
    invited.save()
    audit.record("invitation.accepted", by=invited, about=invited, role=invited.role)


@transaction.atomic
def decline(*, invited: Membership) -> None:
    invited = _still_open(invited)
    invited.invitation, invited.active = Invitation.CLOSED, False
    invited.save()
    identities.forget_if_gone(invited)
    # With no actor, since the trail would give the name on their account.
    audit.record("invitation.declined", by=None, about=invited, role=invited.role)


def _still_open(invited: Membership) -> Membership:
    invited = invited.locked()
    if invited.invitation != Invitation.OPEN:
        raise Conflict("This invitation is no longer open.")
    return invited
