"""What a person does with their calendar feed, their inbox and their e-mail preferences."""

import secrets
from collections.abc import Mapping

from django.db import transaction
from django.utils import timezone

from portal.accounts.models import Membership
from portal.activity import audit, topics
from portal.activity.models import CalendarKey, InboxMessage, MailPreference
from portal.activity.notifications import inbox
from portal.activity.notifications.calendar_feed import digest_of
from portal.activity.topics import Delivery, Topic
from portal.problems import BadInput


@transaction.atomic
def issue_key(*, by: Membership) -> str:
    """Return a new secret for the feed's address. Any earlier one stops working."""
    secret = secrets.token_urlsafe(32)
    key, _ = CalendarKey.unscoped.update_or_create(
        member=by, defaults={"digest": digest_of(secret), "created_at": timezone.now()}
    )
    audit.record("calendar_feed.issued", by=by, about=key)
    return secret


@transaction.atomic
def revoke_key(*, by: Membership) -> None:
    for key in CalendarKey.unscoped.filter(member=by):
        audit.record("calendar_feed.revoked", by=by, about=key)
        key.delete()


def mark_message(*, message: InboxMessage, read: bool, by: Membership) -> None:
    """The mark is the reader's own bookmark and proves no receipt, so it is not audited."""
    own = InboxMessage.visible_to(by).filter(pk=message.pk, read_at__isnull=read)
    own.update(read_at=timezone.now() if read else None)


def mark_all_read(*, through: int, by: Membership) -> int:
    """Mark the messages up to this id, and return how many were unread."""
    return inbox.unread(by).filter(pk__lte=through).update(read_at=timezone.now())


@transaction.atomic
def set_mail_preferences(*, choices: Mapping[str, str], by: Membership) -> None:
    current = inbox.preferences_of(by)
    changed = {}
    for key, delivery in choices.items():
        topic = Topic(key)
        if topic not in current:
            raise BadInput.at(key, "unused_topic", "Your role gets no messages on this topic.")
        if topic in topics.REQUIRED and delivery != Delivery.AT_ONCE:
            message = "Legal notices and security messages cannot be delayed or turned off."
            raise BadInput.at(key, "required_topic", message)
        if delivery != current[topic]:
            MailPreference.unscoped.update_or_create(
                member=by, topic=topic, defaults={"delivery": delivery}
            )
            changed[key] = Delivery(delivery).label
    if changed:
        audit.record("mail_preferences.changed", by=by, about=by, **changed)
