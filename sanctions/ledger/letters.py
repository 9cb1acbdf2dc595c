"""A sanction's letters. The words are stored with the step, and a worker prints them, once."""

from datetime import timedelta
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.http import Http404, HttpResponse
from django.utils.text import slugify

from portal import jobs, storage
from portal.accounts.models import Membership
from portal.activity import audit
from portal.attachments.actions import attach
from portal.attachments.models import Attachment
from portal.rulebooks import letters
from portal.web import responses
from portal.web.uploads import Upload
from sanctions.ledger.models import Event, Sanction

NO_CLAUSE = "An assumption of the rulebook"
_FIRST_TITLES = {
    "sanction": "Notice of Sanction",
    "incentive": "Notice of Incentive Award",
    "withhold": "Withhold Determination",
}
_TITLES = {
    "adjusted": "Notice of Adjustment",
    "intent_withdrawn": "Notice of Intent Withdrawn",
    "reinvested": "Notice of Reinvestment",
    "refunded": "Notice of Refund",
}


def write_to_plan(event: Event, opening: str, reductions: Decimal) -> None:
    """Write the letter for a decision. The first one that asks for money sets its due date."""
    sanction, verb = event.sanction, event.verb
    state, noun = sanction.plan.state, sanction.noun
    about_money = sanction.has_money and verb != "intent_withdrawn"
    needs = ["appeal"] if sanction.dispute_by or verb in ("upheld", "reduced") else []
    if about_money and sanction.balance > 0:
        needs.append("payout")
    elif about_money and sanction.balance < 0 and sanction.status != Sanction.Status.DISPUTED:
        if not sanction.pay_by and (days := letters.settings_of(state).days_to_pay):
            sanction.pay_by = state.today() + timedelta(days=days)
            sanction.save(update_fields=["pay_by"])
        needs += ["payment"] if sanction.pay_by else ["payment", "days_to_pay"]
    titles = _TITLES | {"assessed": _FIRST_TITLES[noun]}
    write(
        event,
        "ledger/letter.html",
        f"{sanction}: {sanction.subject}",
        title=titles.get(verb, f"{noun} {verb}".title()),
        needs=needs,
        opening=opening,
        about_money=about_money,
        reductions=reductions,
    )


def write(event: Event, template: str, subject: str, **context: Any) -> None:
    """Compose the event's letter from how its sanction now stands, and have it printed."""
    sanction = event.sanction
    plan = sanction.plan
    html = letters.compose(
        template,
        plan=plan,
        subject=subject,
        by=event.by,
        contract=sanction.rulebook.rules.contract,
        sections=["" if sanction.clause == NO_CLAUSE else sanction.clause],
        sanction=sanction,
        event=event,
        **context,
    )
    event.letter = letters.store(html, plan)
    event.save(update_fields=["letter"])
    jobs.enqueue(print_letter, lane=f"letters:{plan.pk}:sanctions", event_id=event.pk)


def print_letter(event_id: int) -> None:
    printed(Event.unscoped.get(pk=event_id))


def printed(event: Event) -> Attachment:
    """Return the stored PDF. One that was never printed, as in earlier releases, is printed now."""
    if event.pdf:
        return event.pdf
    content = letters.print_stored(event.letter)
    with transaction.atomic():
        event = event.locked()
        if not event.pdf:
            upload = Upload.of(f"{slugify(str(event.sanction))}-{event.verb}.pdf", content)
            plan = event.sanction.plan
            event.pdf = attach(upload, plan=plan, by=None, state_only=event.state_only)
            event.save(update_fields=["pdf"])
        return event.pdf


def letter_of(event: Event, member: Membership) -> HttpResponse:
    if not event.letter:
        raise Http404
    audit.record("sanction.letter_downloaded", by=member, about=event.sanction, event=event.pk)
    pdf = printed(event)
    return responses.attachment(storage.path_of(pdf.file).read_bytes(), pdf.name, "application/pdf")
