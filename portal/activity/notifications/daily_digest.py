"""One e-mail a day with the messages that a person chose not to get at once."""

from collections import defaultdict
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from portal import jobs
from portal.accounts.models import Membership, State
from portal.activity.models import InboxMessage
from portal.activity.notifications import mail
from portal.wording import counted

MOST_LISTED = 50
# A message only points to a page. The case, the file and the audit trail are the record.
READ_MESSAGES_KEPT = timedelta(days=365)


def queue_digests(state: State, **_: Any) -> None:
    """Queue them behind the day's reminders, which a digest may hold."""
    jobs.enqueue(send_digests, lane=f"day:{state.pk}", state_id=state.pk)


@transaction.atomic
def send_digests(state_id: int) -> None:
    """Leave out what was read in the meantime."""
    in_state = InboxMessage.unscoped.filter(member__state=state_id)
    waiting: dict[Membership, list[InboxMessage]] = defaultdict(list)
    rows = in_state.filter(awaits_digest=True).select_related("member__person", "member__plan")
    for message in rows.order_by("pk"):
        waiting[message.member].append(message)
    for membership, messages in waiting.items():
        InboxMessage.unscoped.filter(pk__in=[m.pk for m in messages]).update(awaits_digest=False)
        if unread := [message for message in messages if not message.read_at]:
            _send(membership, unread)
    in_state.filter(read_at__lt=timezone.now() - READ_MESSAGES_KEPT).delete()


def _send(membership: Membership, messages: list[InboxMessage]) -> None:
    subject = f"Daily digest: {counted(len(messages), 'message')} ({membership.organization})"
    parts = [
        "\n".join(filter(None, [f"{m.subject}.", m.text, f"{settings.PUBLIC_URL}{m.url}"]))
        for m in messages[:MOST_LISTED]
    ]
    if more := len(messages[MOST_LISTED:]):
        parts.append(f"Your inbox has {counted(more, 'more message')}.")
    mail.send([membership], subject, reverse("inbox"), "\n\n".join([*parts, "Your inbox:"]))
