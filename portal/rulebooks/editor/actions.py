"""Change a state's draft rulebook, and publish it. A change that does not parse is refused."""

from collections.abc import Callable

from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from portal.accounts.models import Membership
from portal.accounts.roles import Permission, roles_with
from portal.activity import audit
from portal.activity.notifications import mail
from portal.problems import BadInput, Conflict
from portal.rulebooks import corrections, documents
from portal.rulebooks.actions import publish_rulebook
from portal.rulebooks.documents import Document
from portal.rulebooks.editor.models import RulebookDraft
from portal.rulebooks.examples.outcomes import require_examples_to_pass
from portal.rulebooks.models import RulebookVersion

# What a fault in the draft is said to be in.
NAME = "draft"


@transaction.atomic
def amend(*, change: Callable[[Document], object], by: Membership, seen: str | None = None) -> None:
    """`change` edits the document in place. `seen` is the revision that its form was drawn from."""
    draft = _locked(by, seen)
    document = documents.read(draft.text)
    change(document)
    if document != documents.read(draft.text):
        _save(draft, documents.written(document), by)


@transaction.atomic
def settle_correction(*, key: str, take: bool, by: Membership) -> None:
    """Take a correction to the shipped rulebook into the draft, or keep the state's own rule."""
    correction = corrections.open_in(_locked(by).text).get(key)
    if correction is None:
        raise Conflict("The draft has already taken or declined that correction.")
    amend(change=lambda document: correction.settle(document, take=take), by=by)


@transaction.atomic
def rewrite(*, text: str, by: Membership, seen: str | None = None) -> None:
    _save(_locked(by, seen), text, by)


@transaction.atomic
def start_over(*, text: str, by: Membership) -> None:
    """Take another rulebook's rules, and keep the state's own names and calendar."""
    draft = _locked(by)
    own = documents.read(draft.text)
    kept = {name: own[name] for name in ("key", "state", "agency", "calendar")}
    _save(draft, documents.written(documents.read(text) | kept), by)


@transaction.atomic
def catch_up(*, by: Membership) -> None:
    """Take in what was published since the draft began."""
    draft, newest = _locked(by), RulebookVersion.in_force(by.state)
    if draft.based_on != newest:
        sides = (documents.read(each.text) for each in (draft.based_on, draft, newest))
        text = documents.written(documents.merged(*sides))
        draft.based_on = newest
        _save(draft, text, by)


@transaction.atomic
def discard(*, by: Membership, seen: str | None = None) -> None:
    draft = _locked(by, seen)
    if draft.pk:
        audit.record("draft.discarded", by=by, about=draft)
        draft.delete()


def publish(*, reason: str, seen: str, by: Membership) -> RulebookVersion:
    with transaction.atomic():
        draft = _locked(by, seen)
    text, replaces = draft.text, draft.based_on.number
    _try_examples(text, replaces, reason, by)
    with transaction.atomic():
        draft = _locked(by, draft.revision)
        version = _publish(text, replaces, reason, by)
        draft.delete()
    return version


def publish_text(*, text: str, replaces: int, reason: str, by: Membership) -> RulebookVersion:
    """`replaces` is the number of the version that the text was written against."""
    _try_examples(text, replaces, reason, by)
    return _publish(text, replaces, reason, by)


def _try_examples(text: str, replaces: int, reason: str, by: Membership) -> None:
    """They take seconds, so they run after the quick checks and with nothing locked."""
    _check_publishable(text, replaces, reason, by)
    documents.checked(text, "rulebook")
    require_examples_to_pass(text)


def _check_publishable(text: str, replaces: int, reason: str, by: Membership) -> None:
    by.require(Permission.MANAGE_STATE)
    in_force = RulebookVersion.in_force(by.state)
    if replaces != in_force.number:
        raise Conflict(
            f"Version {in_force.number} is in force, and this was written against version "
            f"{replaces}. Bring it up to date first."
        )
    if text == in_force.text:
        raise Conflict("This is the same as the version in force.")
    if not reason.strip():
        raise BadInput.at("reason", "required", "Enter the reason for the change.")


@transaction.atomic
def _publish(text: str, replaces: int, reason: str, by: Membership) -> RulebookVersion:
    by.state.locked()
    _check_publishable(text, replaces, reason, by)
    version = publish_rulebook(by=by, text=text, reason=reason)
    officers = Membership.visible_to(by).filter(
        active=True, role__in=roles_with(Permission.ANSWER_NOTICES)
    )
    mail.tell(
        list(officers.select_related("person")),
        f"The state has published version {version.number} of its rulebook",
        reverse("rulebook-version", args=[version.pk]),
    )
    return version


def _locked(by: Membership, seen: str | None = None) -> RulebookDraft:
    by.require(Permission.MANAGE_STATE)
    by.state.locked()
    draft = RulebookDraft.of(by)
    if seen not in (None, draft.revision):
        raise Conflict(
            "The draft has changed since you opened this page, so nothing was done. "
            "Check the draft, and submit your change again if it still applies."
        )
    return draft


def _save(draft: RulebookDraft, text: str, by: Membership) -> None:
    documents.checked(text, NAME, earlier=draft.based_on.rules)
    draft.text, draft.changed_by, draft.changed_at = text, by, timezone.now()
    draft.save()
    audit.record("draft.changed", by=by, about=draft)
