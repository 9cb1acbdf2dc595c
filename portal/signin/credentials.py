"""What opens a person's roles without their password: API tokens, calendar feeds and the like.

An app that adds another kind answers `signals.credentials_listed` with its `Credential`s, and
revokes them on `signals.credentials_reset`.
"""

from collections import Counter
from datetime import datetime
from typing import Any, NamedTuple

from django.db import transaction
from django.utils import timezone
from django.utils.text import capfirst, get_text_list

from portal import signals
from portal.accounts.models import ApiToken, Membership, Person
from portal.activity import audit
from portal.activity.models import CalendarKey
from portal.wording import counted


class Credential(NamedTuple):
    # As it reads within a sentence, such as "calendar feed".
    kind: str
    name: str
    membership: Membership
    created_at: datetime

    def __str__(self) -> str:
        return f"{capfirst(self.kind)}: {self.name}" if self.name else capfirst(self.kind)


def held_by(person: Person) -> list[Credential]:
    """Return those that work now, in all of the person's roles."""
    answers: list[Any] = signals.credentials_listed.send(Person, person=person)
    return [credential for _, listed in answers for credential in listed]


@transaction.atomic
def revoke_all(person: Person) -> str:
    """Revoke them all. Return a sentence that says how many there were, or "" for none."""
    kinds = Counter(credential.kind for credential in held_by(person))
    signals.credentials_reset.send(Person, person=person)
    if not kinds:
        return ""
    held = get_text_list([counted(count, kind) for kind, count in kinds.items()], "and")
    return f"This also revoked {held}. Create new ones from your account page."


def list_tokens_and_feeds(person: Person, **_: Any) -> list[Credential]:
    related = "member__state", "member__plan"
    tokens = ApiToken.unscoped.filter(member__person=person).select_related(*related)
    feeds = CalendarKey.unscoped.filter(member__person=person).select_related(*related)
    return [
        *(
            Credential("API token", token.name, token.member, token.created_at)
            for token in tokens.order_by("pk")
            if token.usable
        ),
        *(Credential("calendar feed", "", f.member, f.created_at) for f in feeds.order_by("pk")),
    ]


def revoke_tokens_and_feeds(person: Person, **_: Any) -> None:
    for token in ApiToken.unscoped.filter(member__person=person, revoked_at=None).order_by("pk"):
        token.revoked_at = timezone.now()
        token.save(update_fields=["revoked_at"])
        audit.record("token.revoked", by=None, about=token, reason="credentials reset")
    for feed in CalendarKey.unscoped.filter(member__person=person).order_by("pk"):
        audit.record("calendar_feed.revoked", by=None, about=feed, reason="credentials reset")
        feed.delete()
