"""Plans, people and API tokens."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from allauth.account.forms import default_token_generator
from allauth.account.models import EmailAddress
from allauth.account.utils import user_pk_to_url_str
from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from portal import signals
from portal.accounts import tokens
from portal.accounts.models import ApiToken, Membership, Person, Plan, State
from portal.accounts.roles import PLAN_ROLES, Permission, Role
from portal.activity import audit
from portal.activity.models import AuditEvent, CalendarKey
from portal.activity.notifications import mail
from portal.activity.topics import Topic
from portal.administration import invitations
from portal.periods import Period
from portal.problems import BadInput, Conflict
from portal.reference_data.loading import plan_key
from portal.reference_data.models import ContractTerm
from portal.rulebooks.models import rules_of
from portal.signin import identities, second_factor, trail

Invitation = Membership.Invitation


@transaction.atomic
def save_plan(*, plan: Plan | None, by: Membership, **fields: Any) -> Plan:
    """Change a plan, or add one if `plan` is None."""
    by.require(Permission.MANAGE_STATE, plan)
    state = by.state.locked()
    if plan is None:
        if plan_key(fields["code"]) in {plan_key(other.code) for other in state.plans.all()}:
            raise BadInput.at("code", "taken", "Another plan has this code.")
        plan = Plan(state=state, in_production=not rules_of(state).intake.acceptance_testing)
    else:
        plan = plan.locked()
    verb = "plan.changed" if plan.pk else "plan.added"
    ids_before = plan.payer_ids
    for name, value in fields.items():
        setattr(plan, name, value)
    plan.save()
    ids = {"payer_ids": ", ".join(plan.payer_ids)} if plan.payer_ids != ids_before else {}
    audit.record(verb, by=by, about=plan, **ids)
    signals.data_changed.send(Plan, plan=plan, months=None)
    return plan


@transaction.atomic
def grant_role(
    *, email: str, name: str, role: str, state: State, plan: Plan | None, by: Membership | None
) -> Membership:
    """Give a person a role, making their account if they have none. `by` is None for an operator."""
    membership = _unheld_role(email=email, name=name, role=role, state=state, plan=plan, by=by)
    _void_password_known_elsewhere(membership)
    membership.active = True
    membership.invitation = membership.invited_name = membership.requested_by = ""
    membership.save()
    audit.record("role.granted", by=by, about=membership, role=role)
    return membership


def _unheld_role(
    *, email: str, name: str, role: str, state: State, plan: Plan | None, by: Membership | None
) -> Membership:
    """Return the row for a role that the person does not have. A new one is not yet saved."""
    if by:
        by.require(Permission.MANAGE_PEOPLE, plan or state)
        if by.plan and by.plan != plan:
            raise PermissionDenied("A plan manages only its own people.")
    if (role in PLAN_ROLES) != (plan is not None):
        wanted = "needs a plan" if plan is None else "belongs to the state, and takes no plan"
        raise BadInput.at("plan", "wrong_side", f"The role of {Role(role).label.lower()} {wanted}.")
    # The lock puts two invitations to one person in order.
    people = Person.objects.select_for_update(no_key=True)
    person, new = people.get_or_create(email=email.lower(), defaults={"name": name})
    if new:
        person.set_unusable_password()
        person.save()
        EmailAddress.objects.create(user=person, email=person.email, primary=True, verified=True)
    which = {"person": person, "state": state, "plan": plan, "role": role}
    membership = Membership.unscoped.filter(**which).first() or Membership(**which, active=False)
    if by and membership.invitation in (Invitation.OPEN, Invitation.UNAPPROVED):
        raise Conflict(f"{person.email} is already invited to this role.")
    if membership.active and not membership.invitation:
        raise Conflict(f"{person.email} already has this role.")
    return membership


def _void_password_known_elsewhere(joining: Membership) -> None:
    """An administrator who was shown the link may have chosen the password.

    That must open no second state, so the person then chooses anew, by e-mail.
    """
    person = joining.person
    shown = AuditEvent.unscoped.filter(
        verb="invitation.shown",
        about_type="accounts.member",
        about_id__in=person.members.values("pk"),
    )
    shown_in = set(shown.values_list("state", flat=True))
    joined = person.members.filter(invitation__in=["", Invitation.OPEN])
    states = shown_in | set(joined.values_list("state", flat=True))
    if shown_in and len(states) == 1 and joining.state_id not in states:
        person.set_unusable_password()
        person.save()
        second_factor.remove(person)
        trail.record("password.voided", person, themselves=False)


@transaction.atomic
def invite(*, by: Membership, **fields: Any) -> Membership:
    """Offer a role. What an API token asks may first need a signed-in person's approval."""
    membership = _unheld_role(state=by.state, by=by, **fields)
    membership.invited_name = fields["name"]
    if invitations.needs_approval(by, membership.role):
        invitations.ask_for_approval(membership, by)
    else:
        _offer(membership, by)
    return membership


@transaction.atomic
def approve_invitation(*, member: Membership, by: Membership) -> Membership:
    by.require(Permission.MANAGE_PEOPLE, member)
    if by.acting_token:
        raise PermissionDenied("Sign in to approve an invitation. A token cannot.")
    member = member.locked()
    if member.invitation != Invitation.UNAPPROVED:
        raise Conflict("This invitation is not waiting for approval.")
    audit.record("invitation.approved", by=by, about=member, role=member.role)
    _offer(member, by)
    return member


def _offer(membership: Membership, by: Membership) -> None:
    _void_password_known_elsewhere(membership)
    invitations.open_to_person(membership)
    audit.record("role.granted", by=by, about=membership, role=membership.role)
    _send_invitation(membership)


@transaction.atomic
def invite_again(*, member: Membership, by: Membership) -> None:
    by.require(Permission.MANAGE_PEOPLE, member)
    if member.invitation == Invitation.UNAPPROVED:
        raise Conflict("This invitation is waiting for approval on the People page.")
    if not member.is_held_or_offered:
        raise Conflict("That role has been removed.")
    _send_invitation(member)
    audit.record("invitation.repeated", by=by, about=member)


def _send_invitation(membership: Membership) -> None:
    role = f"{membership.organization}: {membership.get_role_display().lower()}"
    subject = f"You {'are invited to' if membership.invitation else 'have'} a role at {role}"
    if not (membership.person.has_usable_password() or membership.needs_provider):
        link = password_link(membership.person)
        mail.tell_secret_link([membership], subject, link, "Choose your password here:")
    elif membership.active:
        home = reverse("files-home" if membership.files_only else "home")
        mail.tell([membership], subject, home, topic=Topic.SECURITY)
    else:
        mail.tell([membership], subject, reverse("invitations"), "Sign in to accept or decline:")


def mail_is_sent() -> bool:
    return mail.is_sent()


def passes_on_links(by: Membership) -> bool:
    """With no mail server, the administrator has to hand invitations over.

    Whoever holds a link can choose that person's password, and an account works in every state.
    So this is only for an installation with one state.
    """
    return Permission.MANAGE_STATE in by.can and not mail_is_sent() and State.unscoped.count() == 1


def awaits_password(member: Membership) -> bool:
    """Someone who signs in through their state's provider has no password, and awaits none."""
    person = member.person
    settled = person.has_usable_password() or person.last_login or member.needs_provider
    return member.is_held_or_offered and not settled


@transaction.atomic
def invitation_link(*, member: Membership, by: Membership) -> str:
    by.require(Permission.MANAGE_STATE, member)
    if not passes_on_links(by):
        raise PermissionDenied("Invitations go only by e-mail here.")
    if not awaits_password(member):
        raise Conflict("There is no open invitation for this person.")
    audit.record("invitation.shown", by=by, about=member)
    return settings.PUBLIC_URL + password_link(member.person)


def password_link(person: Person) -> str:
    key = default_token_generator.make_token(person)
    return reverse("account_reset_password_from_key", args=[user_pk_to_url_str(person), key])


@transaction.atomic
def remove_role(*, member: Membership, by: Membership) -> None:
    """Their pages, tokens, calendar feed and e-mail stop at once. A new grant revives none of them."""
    by.require(Permission.MANAGE_PEOPLE, member)
    if member == by:
        raise Conflict("You cannot remove the role that you are using.")
    by.state.locked()  # two administrators who remove each other would leave the state with none
    by.locked().require(Permission.MANAGE_PEOPLE)
    Membership.unscoped.filter(pk=member.pk).update(active=False)
    Membership.unscoped.filter(pk=member.pk).exclude(invitation="").update(
        invitation=Invitation.CLOSED
    )
    member.tokens.filter(revoked_at=None).update(revoked_at=timezone.now())
    CalendarKey.unscoped.filter(member=member).delete()
    signals.role_removed.send(Membership, membership=member)
    identities.forget_if_gone(member)
    audit.record("role.removed", by=by, about=member, role=member.role)


def check_reset(*, member: Membership, by: Membership) -> None:
    """One second factor guards all of a person's roles, so `by` must answer for every one."""
    by.require(Permission.MANAGE_PEOPLE, member)
    if member.person == by.person:
        raise Conflict("Change your own two-step sign-in on your account page.")
    if member.invitation or not (member.active and second_factor.is_set_up(member.person)):
        raise Conflict(f"{member.name} has no two-step sign-in to reset.")
    if member.person.members.filter(active=True).exclude(pk__in=Membership.visible_to(by)).exists():
        who = "the system operator" if by.is_state else "the state's administrator"
        raise Conflict(f"{member.person} also has a role that you do not manage. Ask {who}.")


@transaction.atomic
def reset_second_factor(*, member: Membership, by: Membership) -> None:
    check_reset(member=member, by=by)
    revoked = second_factor.remove(member.person)
    audit.record("second_factor.reset", by=by, about=member)
    trail.warn(member.person, "An administrator reset your two-step sign-in", revoked)


@transaction.atomic
def create_token(
    *, name: str, days: int, read_only: bool, by: Membership, collections: Sequence[str] = ()
) -> str:
    token, secret = tokens.issue(by, name, days, read_only=read_only, collections=collections)
    audit.record("token.created", by=by, about=token)
    return secret


@transaction.atomic
def revoke_token(*, token: ApiToken, by: Membership) -> None:
    if token.member != by:
        by.require(Permission.MANAGE_PEOPLE, token)
    if ApiToken.unscoped.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
        audit.record("token.revoked", by=by, about=token)


@transaction.atomic
def enter_term(
    *, plan: Plan, term: str, period: Period, value: Decimal, by: Membership
) -> ContractTerm:
    """It supersedes any earlier figure for the term and period, which stays on record."""
    by.require(Permission.MANAGE_STATE, plan)
    if value < 0:
        raise BadInput.at("value", "negative", "A contract term cannot be below zero.")
    name = re.sub(r"[\s-]+", "_", term.strip().lower())
    row = ContractTerm.unscoped.create(plan=plan, term=name, period=str(period), value=value)
    audit.record("term.entered", by=by, about=plan, term_id=row.pk, period=period, value=value)
    signals.data_changed.send(Plan, plan=plan, months=None)
    return row
