"""Messages between the plan and the state about a sanction, and the state's own notes."""

from collections.abc import Sequence

from django.db import transaction
from django.utils import timezone

from portal.accounts.models import Membership
from portal.accounts.roles import Permission
from portal.activity.notifications import mail
from portal.problems import BadInput
from portal.web.uploads import Upload
from sanctions.corrective_actions import transitions
from sanctions.ledger import booking
from sanctions.ledger.actions.assessing import required
from sanctions.ledger.models import Event, Sanction


@transaction.atomic
def post_message(
    *,
    sanction: Sanction,
    text: str,
    by: Membership,
    state_only: bool = False,
    documents: Sequence[Upload] = (),
) -> Event:
    """A message is neither a response nor a dispute, and moves no deadline."""
    transitions.require_party(by, sanction)
    if state_only:
        by.require(Permission.REVIEW_CASES)
    sanction, text = sanction.locked(), required(text, "text", "Enter a message.")
    if not (state_only or sanction.assessed_on or sanction.notified_on):
        message = "The plan has not been notified of this yet. You can add a note for state staff."
        raise BadInput.at("state_only", "not_notified", message)
    verb = "note_added" if state_only else "message_sent"
    last = sanction.events.filter(at__gt=timezone.now() - transitions.REPEAT).last()
    if last and (last.verb, last.by, last.text) == (verb, by, text):
        sent = [(each.name, each.size) for each in last.documents.all()]
        if sent == [(each.printable_name, each.size) for each in documents]:
            return last
    if not state_only:
        other_side = Permission.ANSWER_NOTICES if by.is_state else Permission.REVIEW_CASES
        subject = f"There is a new message on {sanction} ({sanction.plan})"
        mail.tell(mail.holders(other_side, sanction.plan), subject, sanction.get_absolute_url())
    title = "Note" if state_only else f"Message from the {transitions.side_of(by)}"
    return booking.record(
        sanction, verb, title, by=by, text=text, documents=documents, state_only=state_only
    )
