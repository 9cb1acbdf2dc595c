"""Show the letters that a step would send, by taking the step and then undoing it.

So a preview cannot differ from the letter, and a step that would be refused is refused at preview.
Jobs and e-mail are rows of the same transaction, and go with it. Files are not: code that stores one
asks `under_way` first.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.utils.safestring import SafeString, mark_safe

from portal.accounts.models import Membership, Plan
from portal.attachments.actions import attach, check
from portal.attachments.models import Attachment
from portal.web import dialogs
from portal.web.uploads import Upload


@dataclass(frozen=True)
class Omission:
    """Something that a letter should say, and that nobody has supplied."""

    words: str
    # Where it is entered: "letterhead", "paragraphs", or "plan" for the profile of `plan`.
    entered_in: str = ""
    plan: Plan | None = None


@dataclass(frozen=True)
class Preview:
    title: str
    html: str
    omissions: list[Omission]
    to_plan: bool

    @property
    def body(self) -> SafeString:
        """Return the letter without its print styles. Its own template has escaped it."""
        return mark_safe(self.html.partition("<body>")[2].rpartition("</body>")[0])


_previews: ContextVar[list[Preview] | None] = ContextVar("previews", default=None)


@contextmanager
def previewing() -> Iterator[list[Preview]]:
    """Undo whatever the block does. The list gets the letters that it wrote, the plans' first."""
    written: list[Preview] = []
    token = _previews.set(written)
    try:
        with transaction.atomic():
            yield written
            transaction.set_rollback(True)
    finally:
        _previews.reset(token)
    written.sort(key=lambda letter: not letter.to_plan)


def under_way() -> bool:
    return _previews.get() is not None


def note(title: str, html: str, omissions: list[Omission], *, to_plan: bool) -> None:
    if (written := _previews.get()) is not None:
        written.append(Preview(title, html, omissions, to_plan))


def enclose(
    documents: Sequence[Upload], *, plan: Plan, by: Membership | None, state_only: bool = False
) -> list[Attachment]:
    """Attach a step's documents. A preview only checks them."""
    if not under_way():
        return [attach(each, plan=plan, by=by, state_only=state_only) for each in documents]
    for each in documents:
        check(each)
    return []


def dialog(request: HttpRequest, letters: list[Preview], **question: Any) -> HttpResponse:
    """Return a confirmation that shows these letters, and what they lack."""
    omissions = list(dict.fromkeys(each for letter in letters for each in letter.omissions))
    question.setdefault("template", "rulebooks/letter_dialog.html")
    return dialogs.dialog(request, letters=letters, omissions=omissions, **question)
