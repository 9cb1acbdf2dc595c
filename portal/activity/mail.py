"""E-mail says only that something is waiting, and links to it. It never holds patient data."""

from smtplib import SMTPRecipientsRefused
from typing import Any

from django.conf import settings
from django.core.mail import send_mail

from portal.accounts.models import Member, Plan
from portal.accounts.roles import PLAN_ROLES, Permission, roles_with
from portal.activity import jobs, lanes


def holders(permission: Permission, plan: Plan) -> list[Member]:
    """The people of the plan, or of its state, who hold the permission."""
    members = Member.unscoped.filter(state=plan.state_id, active=True).select_related("person")
    return [
        member
        for member in members.filter(role__in=roles_with(permission))
        if member.role not in PLAN_ROLES or member.plan_id == plan.pk
    ]


def tell(members: list[Member], subject: str, url: str, text: str = "") -> None:
    """`subject` and `text` must be our own words: no file names, ids or what people typed."""
    subject = " ".join(subject.split())
    body = "\n\n".join(filter(None, [f"{subject}.", text, f"{settings.PUBLIC_URL}{url}"]))
    for person in {member.person for member in members}:
        roles = sorted({member.pk for member in members if member.person == person})
        message: dict[str, Any] = {
            "to": person.email,
            "subject": subject,
            "body": body,
            "roles": roles,
        }
        jobs.enqueue(deliver, lane=f"{lanes.MAIL}:{person.pk}", **message)


@jobs.job("activity.deliver_mail", attempts=80)
def deliver(to: str, subject: str, body: str, roles: list[int] | None = None) -> None:
    if roles and not Member.unscoped.filter(pk__in=roles, active=True).exists():
        return  # they left while it was waiting
    try:
        send_mail(f"Planwatch: {subject}", body, None, [to])
    except SMTPRecipientsRefused as error:
        # A code in the 400s asks for another try later.
        if all(code >= 500 for code, _ in error.recipients.values()):
            raise jobs.Refused from error
        raise
