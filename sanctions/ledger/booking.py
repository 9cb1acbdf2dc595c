"""Write a step into a sanction's history, and its money into the ledger.

The caller is an action that has checked who may take the step, and holds the sanction's lock.
"""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from portal import storage
from portal.accounts.models import Member
from portal.accounts.roles import Permission
from portal.activity import audit, jobs, mail, todos
from portal.attachments.actions import attach
from portal.rulebooks import letters
from portal.web.uploads import Upload
from sanctions.ledger.models import Assessment, Entry, Event, Sanction
from sanctions.ledger.rules.working import ZERO, Working

Kind, Cause, Status = Entry.Kind, Entry.Cause, Sanction.Status
_RELIEF = (Cause.REDUCED, Cause.WAIVED, Cause.REVERSED)


def record(
    sanction: Sanction,
    verb: str,
    title: str,
    *,
    by: Member | None,
    text: str = "",
    documents: Sequence[Upload] = (),
    state_only: bool = False,
    assessment: Assessment | None = None,
    **detail: Any,
) -> Event:
    event = sanction.events.create(
        verb=verb, title=title, text=text, by=by, state_only=state_only, assessment=assessment
    )
    event.documents.add(*(attach(document, plan=sanction.plan, by=by) for document in documents))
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


def book_working(event: Event, working: Working, cause: str) -> None:
    """Book only the difference from what is booked already, so that nothing goes in twice."""
    sanction = event.sanction
    assessed = [entry for entry in sanction.entries.all() if entry.cause not in _RELIEF]
    for kind, total in working.totals.items():
        difference = total - sum((e.amount for e in assessed if e.kind == kind), ZERO)
        book(event, kind, cause, difference)
        if kind == Kind.WITHHOLD:
            # The state has this money already, so the plan has nothing to pay.
            book(event, Kind.DEDUCTION, cause, -difference)
    # A reduction granted on a larger amount never turns a smaller one into a reward.
    book(event, relief_kind(sanction), Cause.REDUCED, -max(sanction.amount, ZERO))


def send_letter(event: Event, opening: str) -> None:
    """Call it last, once the sanction is saved: the letter says how things then stand."""
    sanction = event.sanction
    html = letters.compose(
        "ledger/letter.html",
        plan=sanction.plan,
        subject=f"{sanction}: {sanction.subject}",
        by=event.by,
        sanction=sanction,
        event=event,
        opening=opening,
    )
    event.letter = storage.keep(sanction.plan.state_id, "letters", [html.encode()]).key
    event.save(update_fields=["letter"])


def tell_plan(sanction: Sanction, news: str) -> None:
    officers = mail.holders(Permission.ANSWER_NOTICES, sanction.plan)
    mail.tell(officers, f"{sanction} {news} ({sanction.plan})", sanction.get_absolute_url())


def save(sanction: Sanction) -> None:
    """Bring its status and everyone's to-dos into line with its entries."""
    if sanction.has_money and sanction.status in (Status.ASSESSED, Status.SETTLED):
        sanction.status = Status.ASSESSED if sanction.balance else Status.SETTLED
    sanction.save()
    name, balance = str(sanction).lower(), sanction.balance
    may_dispute = sanction.stands and sanction.dispute_by is not None
    disputed = sanction.status == Status.DISPUTED
    refund = sanction.stands and bool(sanction.complied_in) and not disputed
    state, plan = Permission.REVIEW_CASES, Permission.ANSWER_NOTICES
    for key, needed, to, title, due in (
        ("approve", sanction.pending_id, state, f"Approve or decline {name}", None),
        ("read", may_dispute, plan, f"Accept or dispute {name}", sanction.dispute_by),
        ("decide", disputed, state, f"Decide the dispute of {name}", sanction.decision_due),
        ("refund", refund, state, f"{'Refund' if sanction.has_money else 'Lift'} {name}", None),
        ("pay", balance > 0, state, f"Pay the plan what it is due under {name}", None),
    ):
        todo, url = f"sanction:{sanction.pk}:{key}", sanction.get_absolute_url()
        if needed:
            todos.assign(todo, plan=sanction.plan, to=to, title=title, url=url, due=due)
        else:
            todos.close(todo)


def lane_of(plan_id: int) -> str:
    return f"money:{plan_id}"


def refresh_later(plan_id: int) -> None:
    from sanctions.ledger.refreshing import refresh  # that job books through this module

    jobs.enqueue(refresh, lane=lane_of(plan_id), plan_id=plan_id)
