"""Letters on the state's letterhead. A letter's template extends rulebooks/letter.html."""

from base64 import b64encode
from collections.abc import Collection, Iterable
from typing import Any

from django.http import HttpResponse
from django.template.loader import render_to_string
from django.utils import timezone

from portal import storage
from portal.accounts.models import Membership, Plan, State
from portal.accounts.roles import Permission
from portal.attachments.actions import attach
from portal.attachments.models import Attachment
from portal.contacts.selectors import Addressee, addressee_of
from portal.rulebooks import letter_paragraphs, letter_previews
from portal.rulebooks.letter_previews import Omission
from portal.rulebooks.models import Letterhead, rules_of
from portal.web import responses
from portal.web.responses import attachment
from portal.web.uploads import Upload

# What only the state can supply, and what to call it when it is missing.
_IN_EVERY_LETTER = {
    "address": "the agency's address",
    "signer_name": "the signer's name",
    "signer_title": "the signer's title",
    "contact": "a contact for questions",
}
_IN_SOME_LETTERS = {
    "payment": "instructions on how to pay",
    "days_to_pay": "the number of days to pay",
    "payout": "how the state pays a plan",
    "appeal": "appeal rights beyond Planwatch",
}


def settings_of(state: State) -> Letterhead:
    return Letterhead.unscoped.filter(state=state).first() or Letterhead()


def letterhead_of(state: State) -> dict[str, Any]:
    """Return the context that rulebooks/on_letterhead.html needs."""
    letterhead = settings_of(state)
    seal = storage.path_of(letterhead.seal).read_bytes() if letterhead.seal else b""
    return {"state": state, "letterhead": letterhead, "seal": b64encode(seal).decode()}


def not_supplied(
    letterhead: Letterhead, needs: Collection[str] = tuple(_IN_SOME_LETTERS)
) -> list[Omission]:
    """Return what the state has yet to enter, of what every letter needs and of `needs`."""
    given = letterhead.paragraphs | {"days_to_pay": letterhead.days_to_pay}
    return [
        Omission(words, "letterhead")
        for name, words in _IN_EVERY_LETTER.items()
        if not getattr(letterhead, name)
    ] + [
        Omission(words, "paragraphs")
        for name, words in _IN_SOME_LETTERS.items()
        if name in needs and not given.get(name)
    ]


def compose(
    template: str,
    *,
    plan: Plan,
    subject: str,
    by: Membership | None,
    title: str = "",
    sections: Iterable[str] = (),
    needs: Collection[str] = (),
    to_plan: bool = True,
    **context: Any,
) -> str:
    """Return the letter as HTML, dated today. Nothing that changes later can change it.

    `sections` are those of the contract that it cites; an empty one is a finding that cites none.
    `needs` names the parts of `_IN_SOME_LETTERS` that it prints.
    """
    state, cited = plan.state, list(dict.fromkeys(sections))
    head = letterhead_of(state)
    addressee = addressee_of(plan) if plan.pk else Addressee("", "", plan.name, ())
    letter = {
        "plan": plan,
        "title": title or subject,
        "subject": subject,
        "addressee": addressee,
        "sections": [section for section in cited if section],
        "paragraphs": letter_paragraphs.in_force(head["letterhead"].paragraphs),
        "needs": needs,
        "signer": by,
        "dated": state.today(),
    }
    with timezone.override(state.zone):
        html = render_to_string(
            template, {"contract": rules_of(state).contract} | context | letter | head
        )
    omissions = not_supplied(head["letterhead"], needs)
    if to_plan:
        omissions += [Omission(f"{words} for {plan}", "plan", plan) for words in addressee.missing]
    if "" in cited:
        omissions.append(Omission("the contract section for each finding"))
    letter_previews.note(title or subject, html, omissions, to_plan=to_plan)
    return html


def store(html: str, plan: Plan) -> str:
    """Keep a composed letter's words, and return their key. A preview keeps nothing."""
    if letter_previews.under_way():
        return ""
    return storage.keep(plan.state_id, "letters", [html.encode()]).key


def as_pdf(html: str) -> bytes:
    return responses.pdf("rulebooks/composed.html", {"html": html})


def print_stored(key: str) -> bytes:
    """Print a composed letter that is in storage. This takes a moment, so hold no lock."""
    return as_pdf(storage.path_of(key).read_text(encoding="utf-8"))


def keep(html: str, *, plan: Plan, name: str) -> Attachment:
    """Store a composed letter as a PDF that the plan and the state can both download."""
    return attach(Upload.of(f"{name}.pdf", as_pdf(html)), plan=plan, by=None)


def sample_letter_for(member: Membership) -> HttpResponse:
    member.require(Permission.MANAGE_STATE)
    html = compose(
        "rulebooks/sample_letter.html",
        plan=Plan(state=member.state, name="The plan's name"),
        title="Sample Letter",
        subject="This sample is not sent to any plan",
        by=member,
        needs=["appeal"],
    )
    return attachment(as_pdf(html), "sample-letter.pdf", "application/pdf")
