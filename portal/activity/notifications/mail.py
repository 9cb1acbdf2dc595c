"""A message says only that something is waiting, and links to it. It never holds patient data."""

from smtplib import SMTPRecipientsRefused
from typing import Any

from django.conf import settings
from django.core.mail import send_mail
from django.urls import reverse

from portal import jobs
from portal.accounts import files_only
from portal.accounts.models import Membership, Plan
from portal.accounts.roles import PLAN_ROLES, Permission, roles_with
from portal.activity.notifications import inbox
from portal.activity.topics import Topic
from portal.jobs import lanes

_UNDELIVERED = tuple(f".{name}.EmailBackend" for name in ("filebased", "console", "dummy"))


def is_sent() -> bool:
    """Return whether e-mail reaches people. With no mail server it is only written to a folder."""
    return not settings.EMAIL_BACKEND.endswith(_UNDELIVERED)


def holders(permission: Permission, plan: Plan) -> list[Membership]:
    """The people of the plan, or of its state, who hold the permission."""
    memberships = Membership.unscoped.filter(state=plan.state_id, active=True).select_related(
        "person"
    )
    return [
        membership
        for membership in memberships.filter(role__in=roles_with(permission))
        if membership.role not in PLAN_ROLES or membership.plan_id == plan.pk
    ]


def tell(
    members: list[Membership],
    subject: str,
    url: str,
    text: str = "",
    *,
    vendor_url: str = "",
    topic: Topic | None = None,
) -> None:
    """Put a message in each role's inbox, and e-mail it as each person has chosen.

    `subject` and `text` must be our own words: no file names, ids or what people typed. A vendor
    is told only if `url` is open to vendors, or if `vendor_url` gives them a page in its place.
    With no `topic`, the page that it links to decides.
    """
    if any(member.files_only for member in members) and not files_only.is_about_files(url):
        vendors = [member for member in members if member.files_only]
        members = [member for member in members if not member.files_only]
        if vendor_url:
            told = {member.person_id for member in members}
            vendors = [each for each in vendors if each.person_id not in told]
            tell(vendors, subject, vendor_url, text, topic=topic)
    subject = " ".join(subject.split())
    send(inbox.file(members, subject, url, text, topic), subject, url, text)


def tell_secret_link(members: list[Membership], subject: str, url: str, text: str) -> None:
    """E-mail a link that opens the account. A session or a token must not find it in the inbox."""
    subject = " ".join(subject.split())
    note = "A link for choosing a password was issued. For your security, it is not shown here."
    inbox.file(members, subject, reverse("account"), note, Topic.SECURITY)
    send(members, subject, url, text)


def send(members: list[Membership], subject: str, url: str, text: str) -> None:
    """Queue an e-mail to each person, whatever their preferences."""
    body = "\n\n".join(filter(None, [f"{subject}.", text, f"{settings.PUBLIC_URL}{url}"]))
    for person in {membership.person for membership in members}:
        roles = sorted({membership.pk for membership in members if membership.person == person})
        message: dict[str, Any] = {
            "to": person.email,
            "subject": subject,
            "body": body,
            "roles": roles,
        }
        jobs.enqueue(deliver, lane=f"{lanes.MAIL}:{person.pk}", **message)


def deliver(to: str, subject: str, body: str, roles: list[int] | None = None) -> None:
    if roles and not Membership.unscoped.filter(Membership.HELD_OR_OFFERED, pk__in=roles).exists():
        return  # they left while it was waiting
    try:
        send_mail(f"Planwatch: {subject}", body, None, [to])
    except SMTPRecipientsRefused as error:
        # A code in the 400s asks for another try later.
        if all(code >= 500 for code, _ in error.recipients.values()):
            raise jobs.Refused from error
        raise
