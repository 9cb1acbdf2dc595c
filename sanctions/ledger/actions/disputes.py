"""The plan accepts or disputes a sanction, and the state decides."""

from collections.abc import Sequence
from decimal import Decimal

from django.db import transaction

from portal.accounts.models import Membership
from portal.accounts.roles import Permission
from portal.problems import BadInput, Conflict
from portal.web.uploads import Upload
from portal.wording import day, dollars
from sanctions.ledger import booking, cms_notices, relief
from sanctions.ledger.actions import settling
from sanctions.ledger.actions.assessing import due_from_today, required, withdraw_offer
from sanctions.ledger.models import CmsNotice, Relief, Sanction

Status = Sanction.Status
DECISIONS = {"uphold": "upheld", "reduce": "reduced", "waive": "waived", "reverse": "reversed"}


def _open_to_dispute(sanction: Sanction, by: Membership) -> Sanction:
    by.require(Permission.ANSWER_NOTICES, sanction)
    sanction = sanction.locked()
    sanction.must_be(Status.ASSESSED, Status.SETTLED)
    if sanction.dispute_by is None:
        raise Conflict("This sanction is no longer open to dispute.")
    if by.state.today() > sanction.dispute_by:
        raise Conflict(f"The time to dispute this sanction ended on {day(sanction.dispute_by)}.")
    return sanction


@transaction.atomic
def accept(*, sanction: Sanction, by: Membership) -> None:
    sanction = _open_to_dispute(sanction, by)
    sanction.dispute_by = None
    booking.record(sanction, "accepted", "Accepted by the plan", by=by)
    booking.save(sanction)


@transaction.atomic
def dispute(
    *, sanction: Sanction, grounds: str, by: Membership, documents: Sequence[Upload] = ()
) -> None:
    sanction = _open_to_dispute(sanction, by)
    grounds = required(grounds, "grounds", "Enter the grounds for the dispute.")
    sanction.status, sanction.dispute_by, sanction.pay_by = Status.DISPUTED, None, None
    sanction.decision_due = due_from_today(by.state, "decide_dispute")
    booking.record(sanction, "disputed", "Disputed", by=by, text=grounds, documents=documents)
    booking.save(sanction)


@transaction.atomic
def add_to_dispute(
    *, sanction: Sanction, grounds: str, by: Membership, documents: Sequence[Upload] = ()
) -> None:
    by.require(Permission.ANSWER_NOTICES, sanction)
    sanction = sanction.locked()
    sanction.must_be(Status.DISPUTED)
    grounds = required(grounds, "grounds", "Describe what you are adding.")
    title = "Added to the dispute"
    booking.record(sanction, "supplemented", title, by=by, text=grounds, documents=documents)


@transaction.atomic
def decide(
    *, sanction: Sanction, decision: str, reason: str, by: Membership, amount: Decimal | None = None
) -> None:
    """`amount` is what a reduced sanction is to cost. Relief needs no dispute; upholding does.

    Where relief takes two reviewers, the first call proposes it, and the same call by another
    reviewer approves it.
    """
    by.require(Permission.REVIEW_CASES, sanction)
    sanction = sanction.locked()
    if decision not in DECISIONS:
        raise BadInput.at("decision", "unknown", f"Choose one of {', '.join(DECISIONS)}.")
    sanction.must_be(*((Status.DISPUTED,) if decision == "uphold" else Sanction.IN_FORCE))
    reason = required(reason, "reason", "Enter the reason for the decision.")
    done, cost = DECISIONS[decision], -sanction.amount
    title, credit = done.capitalize(), cost
    if decision == "reduce":
        if not cost:
            raise BadInput.at("decision", "no_money", "There is no amount to reduce.")
        if amount is None or not 0 < amount < cost:
            message = f"Enter an amount above zero and below {dollars(cost)}."
            raise BadInput.at("amount", "out_of_range", message)
        title, credit = f"Reduced to {dollars(amount)}", cost - amount
    new_cost = amount if decision == "reduce" else None
    if decision == "uphold":
        relief.withdraw(sanction, "The sanction was upheld.", by)
    elif not relief.propose_or_agree(sanction, decision, new_cost, reason, by):
        return
    if decision in ("waive", "reverse") and sanction.pending:
        withdraw_offer(sanction, "Adjustment withdrawn", by=by, reason=f"The sanction was {done}.")
    event = booking.record(sanction, done, title, by=by, text=reason)
    if decision != "uphold":
        booking.book(event, booking.relief_kind(sanction), done, credit)
        booking.book_reinvestment_change(event)
    disputed = sanction.status == Status.DISPUTED
    if disputed or decision != "reduce":
        sanction.dispute_by = sanction.decision_due = None
    sanction.status = Status(done) if decision in ("waive", "reverse") else Status.ASSESSED
    if not sanction.stands:
        cms_notices.prepare(event, CmsNotice.Action.LIFTED)
    booking.save(sanction)
    reviewed = f"your dispute of this {sanction.noun}" if disputed else f"this {sanction.noun}"
    booking.send_letter(
        event, f"We have reviewed {reviewed}. The {sanction.noun} is {title.lower()}."
    )
    booking.tell_plan(sanction, f"was {done}")
    booking.refresh_later(sanction.plan_id)


def _waiting_relief(
    sanction: Sanction, seen: int | None, by: Membership
) -> tuple[Sanction, Relief]:
    by.require(Permission.REVIEW_CASES, sanction)
    sanction = sanction.locked()
    if sanction.relief is None:
        raise Conflict("No relief is waiting for approval.")
    if seen not in (None, sanction.relief_id):
        raise Conflict("The proposal has changed since you opened it. Review it again.")
    return sanction, sanction.relief


@transaction.atomic
def approve_relief(*, sanction: Sanction, by: Membership, proposal: int | None = None) -> None:
    """Carry out the relief that another reviewer proposed. `proposal` is the id of the one seen."""
    sanction, waiting = _waiting_relief(sanction, proposal, by)
    if waiting.decision == Relief.Decision.LIFT:
        settling.lift(sanction=sanction, reason=waiting.reason, by=by)
        return
    decide(
        sanction=sanction,
        decision=waiting.decision,
        amount=waiting.amount,
        reason=waiting.reason,
        by=by,
    )


@transaction.atomic
def decline_relief(
    *, sanction: Sanction, reason: str, by: Membership, proposal: int | None = None
) -> None:
    """Leave the sanction, and any dispute of it, as it is. The plan is not told."""
    sanction, _ = _waiting_relief(sanction, proposal, by)
    relief.withdraw(sanction, required(reason, "reason", "Enter the reason for declining."), by)
    booking.save(sanction)
