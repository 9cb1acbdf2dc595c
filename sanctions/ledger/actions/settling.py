"""Record how a sanction was met: paid, paid out, reinvested, refunded or lifted."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from portal.accounts.models import Membership
from portal.accounts.roles import Permission
from portal.periods import Period
from portal.problems import BadInput, Conflict
from portal.wording import day, dollars
from sanctions.ledger import booking, cms_notices, relief
from sanctions.ledger.actions.assessing import confirm, required, withdraw_offer
from sanctions.ledger.models import CmsNotice, Entry, Relief, Sanction

Kind, Cause, Status = Entry.Kind, Entry.Cause, Sanction.Status


def payments_of(sanction: Sanction) -> list[Entry]:
    """Those that have not been canceled."""
    entries = list(sanction.entries.all())
    canceled = {entry.cancels_id for entry in entries}
    return [
        entry
        for entry in entries
        if entry.kind in Entry.PAYMENTS
        and entry.cause == Cause.RECORDED
        and entry.pk not in canceled
    ]


def _held(sanction: Sanction, by: Membership) -> Sanction:
    by.require(Permission.REVIEW_CASES, sanction)
    return sanction.locked()


def _within(amount: Decimal, outstanding: Decimal) -> None:
    if not 0 < amount <= outstanding:
        message = f"Enter an amount above zero and up to the {dollars(outstanding)} outstanding."
        raise BadInput.at("amount", "out_of_range", message)


def _not_in_future(when: date, field: str, by: Membership) -> None:
    if when > by.state.today():
        raise BadInput.at(field, "future", "This date is in the future.")


def _owed_by_plan(sanction: Sanction) -> Decimal:
    if sanction.balance >= 0:
        raise Conflict("The plan owes nothing under this sanction.")
    if sanction.status == Status.DISPUTED:
        raise Conflict("Nothing is collected while a dispute is open. Decide it first.")
    return -sanction.balance


@transaction.atomic
def record_payment(
    *, sanction: Sanction, kind: str, amount: Decimal, paid_on: date, reference: str, by: Membership
) -> None:
    """`kind` is collection, from the plan, or payout, to it. `amount` is above zero for both."""
    sanction = _held(sanction, by)
    if kind not in (Kind.COLLECTION, Kind.PAYOUT):
        raise BadInput.at("kind", "unknown", "Choose collection or payout.")
    # An earlier release may have left reinvested money in the balance.
    owed_to_plan = sanction.balance + booking.reinvestment_change(sanction)
    if kind == Kind.PAYOUT and owed_to_plan <= 0:
        raise Conflict("The state owes nothing under this sanction.")
    _within(amount, owed_to_plan if kind == Kind.PAYOUT else _owed_by_plan(sanction))
    _not_in_future(paid_on, "paid_on", by)
    reference = required(reference, "reference", "Enter the check, transfer or remittance number.")
    if any(p.reference.lower() == reference.lower() for p in payments_of(sanction)):
        raise BadInput.at("reference", "repeated", "This payment is already recorded.")
    verb, words = ("paid_out", "paid out") if kind == Kind.PAYOUT else ("collected", "collected")
    title = f"{dollars(amount)} {words} on {day(paid_on)}"
    event = booking.record(sanction, verb, title, by=by, amount=amount)
    signed = -amount if kind == Kind.PAYOUT else amount
    booking.book(event, kind, Cause.RECORDED, signed, paid_on=paid_on, reference=reference)
    booking.book_reinvestment_change(event)
    booking.save(sanction)


@transaction.atomic
def cancel_payment(*, sanction: Sanction, entry: int, reason: str, by: Membership) -> None:
    """Correct a mistake with an opposite entry."""
    sanction = _held(sanction, by)
    payment = next((each for each in payments_of(sanction) if each.pk == entry), None)
    if payment is None:
        raise BadInput.at("entry", "unknown", "Choose a payment that has not been canceled.")
    reason = required(reason, "reason", "Enter the reason for canceling.")
    title = f"{payment.get_kind_display()} of {dollars(abs(payment.amount))} canceled"
    event = booking.record(sanction, "payment_canceled", title, by=by, text=reason, entry=entry)
    more = {"cancels": payment, "reference": payment.reference}
    booking.book(event, payment.kind, Cause.CANCELED, -payment.amount, **more)
    booking.book_reinvestment_change(event)
    booking.save(sanction)


@transaction.atomic
def reinvest(*, sanction: Sanction, amount: Decimal, purpose: str, by: Membership) -> None:
    """Have the plan spend the amount on care instead of paying it. The sanction still stands."""
    sanction = _held(sanction, by)
    if not sanction.reinvestable:
        raise Conflict("The rulebook does not allow this sanction to be reinvested.")
    _within(amount, _owed_by_plan(sanction))
    purpose = required(purpose, "purpose", "Describe how the plan must invest it.")
    title = f"{dollars(amount)} to be reinvested"
    if sanction.events.filter(
        title=title, text=purpose, entries__in=payments_of(sanction)
    ).exists():
        raise Conflict("This decision is already recorded.")
    event = booking.record(sanction, "reinvested", title, by=by, text=purpose, amount=amount)
    booking.book(event, Kind.REINVESTMENT, Cause.RECORDED, amount)
    booking.save(sanction)
    booking.send_letter(
        event,
        f"We will not collect {dollars(amount)} of this {sanction.noun}. Your plan must instead "
        "invest that amount as described below.",
    )
    booking.tell_plan(sanction, "is to be reinvested")


@transaction.atomic
def refund(
    *, sanction: Sanction, by: Membership, reason: str = "", confirm_warnings: bool = False
) -> None:
    sanction = _held(sanction, by)
    sanction.must_be(Status.ASSESSED, Status.SETTLED)
    if not (sanction.has_money and sanction.complied_in):
        raise Conflict("Only a refundable fine is refunded, once final results show compliance.")
    confirm(sanction, sanction.compliance_warnings, confirm_warnings, by)
    _end(
        sanction,
        Status.REFUNDED,
        reason,
        by,
        "Final results show that your plan now meets the standards, so we are refunding this fine.",
    )


@transaction.atomic
def lift(*, sanction: Sanction, reason: str, by: Membership) -> None:
    sanction = _held(sanction, by)
    sanction.must_be(Status.ASSESSED, Status.DISPUTED)
    if sanction.has_money:
        raise Conflict("Only a non-monetary sanction can be lifted. Waive or reverse this one.")
    reason = required(reason, "reason", "Enter the reason for lifting it.")
    # Lifting it is relief, unless final results with no warnings show that the plan complies.
    earned = sanction.complied_in and not (sanction.compliance_warnings or sanction.relief)
    if not (earned or relief.propose_or_agree(sanction, Relief.Decision.LIFT, None, reason, by)):
        return
    _end(sanction, Status.LIFTED, reason, by, "We are lifting this sanction, effective today.")


def _end(
    sanction: Sanction, status: Sanction.Status, reason: str, by: Membership, opening: str
) -> None:
    if sanction.pending:
        withdraw_offer(sanction, "Adjustment withdrawn", by=by, reason=f"It was {status.value}.")
    relief.withdraw(sanction, f"It was {status.value}.", by)
    event = booking.record(sanction, status.value, status.label, by=by, text=reason)
    booking.book(event, Kind.REFUND, Cause.RECORDED, -sanction.amount)
    booking.book_reinvestment_change(event)
    sanction.status, sanction.dispute_by, sanction.decision_due = status, None, None
    if sanction.complied_in and not sanction.remediated_on:
        sanction.remediated_on = Period.parse(sanction.complied_in).end
    cms_notices.prepare(event, CmsNotice.Action.LIFTED)
    booking.save(sanction)
    booking.send_letter(event, opening)
    booking.tell_plan(sanction, f"was {status.value}")


@transaction.atomic
def record_remediation(*, sanction: Sanction, remediated_on: date, by: Membership) -> None:
    """The day on which the plan put the fault right, for the federal report."""
    sanction = _held(sanction, by)
    if sanction.assessed_on is None:
        raise Conflict("This sanction has not been assessed.")
    _not_in_future(remediated_on, "remediated_on", by)
    sanction.remediated_on = remediated_on
    booking.record(sanction, "remediated", f"Remediated on {day(remediated_on)}", by=by)
    booking.save(sanction)


@transaction.atomic
def record_cms_notice(
    *, sanction: Sanction, by: Membership, sent_on: date | None = None, not_required: str = ""
) -> None:
    """Close the oldest open notice to CMS, with the day it was sent or the reason it need not be."""
    sanction = _held(sanction, by)
    if (notice := sanction.open_cms_notice) is None:
        raise Conflict("No notice to CMS is due for this sanction.")
    if bool(sent_on) == bool(not_required.strip()):
        message = "Enter either the date it was sent or the reason that no notice is required."
        raise BadInput.at("sent_on", "one_of", message)
    title = "Notice to CMS not required"
    if sent_on:
        _not_in_future(sent_on, "sent_on", by)
        if sent_on < (earliest := notice.at.astimezone(by.state.zone).date()):
            message = f"The sanction was not {notice.action} until {day(earliest)}."
            raise BadInput.at("sent_on", "too_early", message)
        late = ", after its deadline" if sent_on > notice.due else ""
        title = f"Notice to CMS sent on {day(sent_on)}{late}"
    notice.sent_on, notice.not_required, notice.by = sent_on, not_required.strip(), by
    notice.save()
    booking.record(
        sanction, "cms_notice_recorded", title, by=by, text=notice.not_required, state_only=True
    )
    booking.save(sanction)
