"""Write a step into a sanction's history, and its money into the ledger.

The caller is an action that has checked who may take the step, and holds the sanction's lock.
"""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from portal.accounts.models import Membership
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.activity.notifications import mail, todos
from portal.rulebooks.letter_previews import enclose
from portal.web.uploads import Upload
from sanctions.ledger import letters, procedure, wording
from sanctions.ledger.models import Assessment, Entry, Event, Sanction
from sanctions.ledger.rules.calculation import ZERO, Calculation
from sanctions.ledger.signals import money_changed

Kind, Cause, Status = Entry.Kind, Entry.Cause, Sanction.Status
# Relief outlasts a change in what the rule gives. A reversal does not: it undoes the assessment.
_RELIEF = (Cause.REDUCED, Cause.WAIVED)


def record(
    sanction: Sanction,
    verb: str,
    title: str,
    *,
    by: Membership | None,
    text: str = "",
    documents: Sequence[Upload] = (),
    state_only: bool = False,
    assessment: Assessment | None = None,
    **detail: Any,
) -> Event:
    event = sanction.events.create(
        verb=verb, title=title, text=text, by=by, state_only=state_only, assessment=assessment
    )
    event.documents.add(*enclose(documents, plan=sanction.plan, by=by, state_only=state_only))
    audit.record(f"sanction.{verb}", by=by, about=sanction, **detail)
    return event


def book(event: Event, kind: str, cause: str, amount: Decimal, **more: Any) -> None:
    if amount:
        sanction = event.sanction
        Entry.unscoped.create(
            plan=sanction.plan,
            sanction=sanction,
            event=event,
            kind=kind,
            cause=cause,
            amount=amount,
            booked_on=sanction.plan.state.today(),
            **more,
        )


def relief_kind(sanction: Sanction) -> str:
    return Kind.WITHHOLD_RETURN if sanction.nature == Sanction.Nature.WITHHOLD else Kind.PENALTY


def book_calculation(event: Event, working: Calculation, cause: str) -> None:
    """Book only the difference from what is booked already, so that nothing goes in twice."""
    sanction = event.sanction
    assessed = [entry for entry in sanction.entries.all() if entry.cause not in _RELIEF]
    for kind, total in working.totals.items():
        difference = total - sum((e.amount for e in assessed if e.kind == kind), ZERO)
        book(event, kind, cause, difference)
        if kind == Kind.WITHHOLD:
            # The state has this money already, so the plan has nothing to pay.
            book(event, Kind.DEDUCTION, cause, -difference)
    relief = Cause.WAIVED if sanction.status == Status.WAIVED else Cause.REDUCED
    book(event, relief_kind(sanction), relief, amount_due(sanction, working) - sanction.amount)
    book_reinvestment_change(event)


def reductions_won(sanction: Sanction) -> Decimal:
    """Return the dollars that the state's decisions have taken off the sanction."""
    decided = sanction.entries.filter(cause=Cause.REDUCED, event__verb="reduced")
    return sum((entry.amount for entry in decided), ZERO)


def amount_due(sanction: Sanction, calculation: Calculation) -> Decimal:
    """Return what the sanction comes to under this calculation, after relief.

    A reduction keeps its full size, but never turns a smaller amount into a reward.
    """
    if sanction.status == Status.WAIVED:
        return ZERO
    return min(calculation.amount + reductions_won(sanction), max(calculation.amount, ZERO))


def reinvestment_change(sanction: Sanction) -> Decimal:
    """Return the entry that brings the credit for reinvestment to what it should be.

    Reinvested money meets what the plan would otherwise pay, and no more, so that it is never
    refunded in cash. It counts again if the amount goes back up.
    """
    entries = list(sanction.entries.all())

    def total(*kinds: str) -> Decimal:
        return sum((entry.amount for entry in entries if entry.kind in kinds), ZERO)

    credited = total(Kind.REINVESTMENT)
    changes = (e for e in entries if (e.kind, e.cause) == (Kind.REINVESTMENT, Cause.ADJUSTED))
    reinvested = credited - sum((entry.amount for entry in changes), ZERO)
    net_paid_out = min(total(Kind.COLLECTION, Kind.PAYOUT), ZERO)
    payable = -(total(*Entry.CHARGES, Kind.DEDUCTION) + net_paid_out)
    return min(reinvested, max(payable, ZERO)) - credited


def book_reinvestment_change(event: Event) -> None:
    """Call it after any entry that changes what the plan would have to pay."""
    book(event, Kind.REINVESTMENT, Cause.ADJUSTED, reinvestment_change(event.sanction))


def send_letter(event: Event, opening: str) -> None:
    """Call it last, once the sanction is saved: the letter says how things then stand."""
    letters.write_to_plan(event, opening, reductions_won(event.sanction))


def tell_plan(sanction: Sanction, news: str) -> None:
    officers = mail.holders(Permission.ANSWER_NOTICES, sanction.plan)
    subject = wording.subject_of(sanction)
    mail.tell(
        officers, f"{sanction} {news}{subject} ({sanction.plan})", sanction.get_absolute_url()
    )


def save(sanction: Sanction) -> None:
    """Bring its status and everyone's to-dos into line with its entries."""
    if sanction.has_money and sanction.status in (Status.ASSESSED, Status.SETTLED):
        sanction.status = Status.ASSESSED if sanction.balance else Status.SETTLED
    sanction.save()
    for key, (needed, to, title, due) in _todos(sanction).items():
        todo, url = f"sanction:{sanction.pk}:{key}", sanction.get_absolute_url()
        if needed:
            todos.assign(todo, plan=sanction.plan, to=to, title=title, url=url, due=due)
        else:
            todos.close(todo)


def _todos(sanction: Sanction) -> dict[str, tuple[object, Permission, str, date | None]]:
    """Return, by key: whether it is due, from whom, its title and its deadline."""
    pending, relief = sanction.pending, sanction.relief

    def named(amount: Decimal | None) -> str:
        return f"{str(sanction).lower()}{wording.subject_of(sanction, amount)}"

    name = named(sanction.amount)
    proposal = named(amount_due(sanction, pending.calculation) if pending else None)
    state, plan = Permission.REVIEW_CASES, Permission.ANSWER_NOTICES
    to_notify = procedure.needs_notice_of_intent(sanction)
    to_respond = procedure.awaits_response(sanction)
    to_approve = pending and not (to_notify or to_respond)
    may_dispute = sanction.stands and sanction.dispute_by is not None
    disputed = sanction.status == Status.DISPUTED
    to_end = sanction.stands and sanction.complied_in and not disputed
    cms = sanction.open_cms_notice
    return {
        "intent": (to_notify, state, f"Send the notice of intent for {proposal}", None),
        "respond": (
            to_respond,
            plan,
            f"Respond to the notice of intent for {proposal}",
            pending.respond_by if pending else None,
        ),
        "approve": (to_approve, state, f"Approve or decline {proposal}", None),
        "read": (may_dispute, plan, f"Accept or dispute {name}", sanction.dispute_by),
        "decide": (disputed, state, f"Decide the dispute of {name}", sanction.decision_due),
        "relief": (
            relief,
            state,
            f"Approve or decline the relief proposed for {name}",
            relief.due if relief else None,
        ),
        "refund": (to_end, state, f"{'Refund' if sanction.has_money else 'Lift'} {name}", None),
        "pay": (sanction.balance > 0, state, f"Pay the plan under {named(sanction.balance)}", None),
        "cms": (cms, state, f"Notify CMS of {name}", cms.due if cms else None),
    }


def lane_of(plan_id: int) -> str:
    return f"money:{plan_id}"


def refresh_later(plan_id: int) -> None:
    money_changed.send(Sanction, plan_id=plan_id)
