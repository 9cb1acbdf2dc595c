"""Write what happened into a case's timeline and the audit trail, with any letter."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db import transaction

from portal import jobs
from portal.accounts.models import Membership
from portal.activity import audit
from portal.attachments.actions import attach
from portal.attachments.models import Attachment
from portal.rulebooks import letter_previews, letters
from portal.web.uploads import Upload
from sanctions.corrective_actions.models import Entry, Matter
from sanctions.corrective_actions.wording import sections_of

# The rights of a plan that gets an adverse letter with no sanction in it.
NO_SANCTION_YET = (
    "This letter does not impose a sanction. We would notify you of any sanction in a separate "
    "letter, and you would have the right to dispute it."
)
IF_YOU_DISAGREE = (
    "If you disagree, send us your reasons and any documents as a message on this case in "
    f"Planwatch. A message does not extend a deadline. {NO_SANCTION_YET}"
)


@dataclass(frozen=True)
class Letter:
    """What a letter says around its entry's facts and text."""

    opening: str
    # The heading over what the reviewer wrote.
    heading: str = "Reason"
    next_step: str = ""
    enclosed: dict[str, Any] = field(default_factory=dict)
    title: str = ""
    # The key of the state's standard paragraph that comes before the opening.
    paragraph: str = ""
    # What the plan can do if it disagrees. Only an adverse decision has this.
    rights: str = ""


def record(
    matter: Matter,
    event: str,
    title: str,
    *,
    by: Membership | None,
    text: str = "",
    facts: dict[str, str] | None = None,
    documents: Sequence[Upload] = (),
    state_only: bool = False,
    letter: Letter | None = None,
    due: date | None = None,
) -> Entry:
    """`due` is the next deadline, where that is not the matter's own."""
    plan = matter.plan
    entry = Entry(case=matter.case, by=by, event=event, title=title, text=text)
    entry.facts = [[label, value] for label, value in (facts or {}).items() if value]
    entry.state_only, entry.due = state_only, due or matter.due
    if letter:
        html = letters.compose(
            "corrective_actions/letter.html",
            plan=plan,
            title=letter.title,
            subject=f"{matter}: {matter.case.title}",
            sections=sections_of(matter),
            needs=["appeal"] if letter.rights else [],
            enclosures=[document.printable_name for document in documents],
            by=by if by and by.is_state else None,
            entry=entry,
            letter=letter,
            **letter.enclosed,
        )
        entry.letter_source = letters.store(html, plan)
    entry.save()
    entry.documents.add(
        *letter_previews.enclose(documents, plan=plan, by=by, state_only=state_only)
    )
    if letter:
        jobs.enqueue(print_letter, lane=f"letters:{plan.pk}:cases", entry_id=entry.pk)
    audit.record(event, by=by, about=matter, **({"due": matter.due} if matter.due else {}))
    return entry


def print_letter(entry_id: int) -> None:
    letter_of(Entry.unscoped.get(pk=entry_id))


def letter_of(entry: Entry) -> Attachment:
    """Return the stored PDF. If no worker has printed it yet, it is printed now."""
    if entry.letter:
        return entry.letter
    printed = letters.print_stored(entry.letter_source)
    with transaction.atomic():
        entry = entry.locked()
        if not entry.letter:
            name = f"case-{entry.case_id}-{entry.event.replace('.', '-').replace('_', '-')}.pdf"
            entry.letter = attach(Upload.of(name, printed), plan=entry.case.plan, by=None)
            entry.save(update_fields=["letter"])
        return entry.letter
