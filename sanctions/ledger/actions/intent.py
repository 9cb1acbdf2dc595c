"""The notice of intent that comes before a sanction, and the plan's response (42 CFR 438.710)."""

from collections.abc import Mapping, Sequence

from django.db import transaction

from portal.accounts.models import Membership
from portal.accounts.roles import Permission
from portal.problems import BadInput, Conflict
from portal.rulebooks.deadlines import due_date
from portal.web.uploads import Upload
from sanctions.ledger import booking, letters, procedure
from sanctions.ledger.actions.assessing import check_again, required, waiting
from sanctions.ledger.models import Sanction


@transaction.atomic
def send_notice_of_intent(
    *, sanction: Sanction, by: Membership, proposal: int | None = None
) -> None:
    """Show the plan the proposal, its basis and its rights, and start its time to respond."""
    by.require(Permission.REVIEW_CASES, sanction)
    sanction = sanction.locked()
    assessment, today = waiting(sanction, proposal), by.state.today()
    if assessment.notified_on:
        raise Conflict("The plan has already been sent a notice of intent for this proposal.")
    if not procedure.needs_notice_of_intent(sanction):
        raise Conflict("This proposal needs no notice of intent.")
    check_again(sanction, assessment)
    assessment.notified_on = today
    assessment.respond_by = due_date(by.state, procedure.RESPOND_TO_INTENT, today)
    assessment.save()
    sanction.notified_on = sanction.notified_on or today
    event = booking.record(
        sanction,
        "intent_sent",
        "Notice of intent sent",
        by=by,
        text=assessment.reason,
        assessment=assessment,
        due=assessment.respond_by,
    )
    booking.save(sanction)
    letters.write(
        event,
        "ledger/notice_of_intent.html",
        f"{sanction}: {sanction.subject}",
        title=f"Notice of Intent to {'Impose' if sanction.is_not_imposed else 'Increase'} a Sanction",
        needs=["appeal"],
        amount=booking.amount_due(sanction, assessment.calculation),
    )


@transaction.atomic
def send_notices_of_intent(*, proposals: Mapping[Sanction, int | None], by: Membership) -> None:
    """Send all of them or none. Each sanction comes with the id of the proposal that was seen."""
    by.require(Permission.REVIEW_CASES)
    if not proposals:
        raise BadInput.at("sanctions", "required", "Choose at least one sanction.")
    for sanction in sorted(proposals, key=lambda each: each.pk):
        try:
            send_notice_of_intent(sanction=sanction, by=by, proposal=proposals[sanction])
        except Conflict as error:
            raise Conflict(f"Nothing was sent. {sanction}: {error}") from error


@transaction.atomic
def respond(
    *, sanction: Sanction, response: str, by: Membership, documents: Sequence[Upload] = ()
) -> None:
    """Record the plan's response, which ends the wait. A late one counts until the state decides."""
    by.require(Permission.ANSWER_NOTICES, sanction)
    sanction = sanction.locked()
    assessment = sanction.noticed_proposal
    if assessment is None:
        raise Conflict("No notice of intent is open on this sanction.")
    if assessment.responded_on:
        raise Conflict("Your plan has already responded to this notice of intent.")
    response = required(response, "response", "Enter your plan's response.")
    assessment.responded_on = by.state.today()
    assessment.save()
    title = "The plan responded to the notice of intent"
    booking.record(sanction, "responded", title, by=by, text=response, documents=documents)
    booking.save(sanction)
