"""The audit trail. An action records its event in its own transaction."""

from collections.abc import Iterable
from typing import Any

from portal.accounts.models import Membership
from portal.accounts.scoping import Scoped
from portal.activity.audit import chain
from portal.activity.models import AuditEvent


def record(verb: str, *, by: Membership | None, about: Scoped, **detail: Any) -> None:
    """`detail` takes counts, codes and dates. Never a member's data or anyone's free text."""
    event = _event(verb, by, about, detail)
    event.save()
    chain.link_after_commit(event)


def record_each(verb: str, *, by: Membership, about: Iterable[Scoped], **detail: Any) -> None:
    """An event for each of the things on one page, in one query."""
    events = AuditEvent.unscoped.bulk_create([_event(verb, by, each, detail) for each in about])
    if events:
        chain.link_after_commit(events[0])


def record_problems_viewed(*shown: Any, by: Membership) -> None:
    """Record a view of each upload that has `problems`, since a problem quotes the file's cells."""
    if quoting := [upload for upload in shown if getattr(upload, "problems", None)]:
        record_each("file.problems_viewed", by=by, about=quoting)


def record_problems_shown(uploads: Iterable[Any], by: Membership, **_: Any) -> None:
    record_problems_viewed(*uploads, by=by)


def _event(verb: str, by: Membership | None, about: Scoped, detail: dict[str, Any]) -> AuditEvent:
    state_id, plan_id = about.tenant
    assert state_id is not None
    return AuditEvent(
        state_id=state_id,
        plan_id=plan_id,
        by=by,
        verb=verb,
        about_type=about._meta.label_lower,
        about_id=about.pk,
        about=str(about)[:300],
        detail={
            name: value if isinstance(value, int) else str(value) for name, value in detail.items()
        },
    )
