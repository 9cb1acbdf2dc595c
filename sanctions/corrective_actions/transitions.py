"""Every move that a case allows, as one table. docs/reference/corrective-action.md draws it."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, TypeVar

from django.core.exceptions import PermissionDenied
from django.db.models import F
from django.utils import timezone

from portal.accounts.models import Membership
from portal.accounts.roles import Permission
from portal.problems import Conflict
from sanctions.corrective_actions import timing
from sanctions.corrective_actions.models import Case, Entry, Matter

AnyMatter = TypeVar("AnyMatter", bound=Matter)
PLAN, STATE, PLANWATCH = "plan", "state", "Planwatch"
PERMISSION_OF = {PLAN: Permission.ANSWER_NOTICES, STATE: Permission.REVIEW_CASES}
# Within this, the same step by the same person is a double click.
REPEAT = timedelta(minutes=1)


@dataclass(frozen=True)
class Transition:
    # The timeline and the audit trail record it under this name.
    event: str
    side: str
    sources: str
    target: str


TRANSITIONS = (
    Transition("notice.answered", PLAN, "sent", "answered"),
    Transition("notice.extended", STATE, "sent", "sent"),
    Transition("notice.accepted", STATE, "answered", "accepted"),
    Transition("notice.returned", STATE, "answered", "sent"),
    Transition("notice.escalated", STATE, "answered accepted", "escalated"),
    Transition("notice.escalated", PLANWATCH, "sent", "escalated"),
    Transition("notice.withdrawn", STATE, "sent answered", "withdrawn"),
    Transition("cap.proposed", PLAN, "with_plan active", "with_state"),
    Transition("cap.proposed", STATE, "with_plan with_state active", "with_plan"),
    Transition("cap.returned", STATE, "with_state active", "with_plan"),
    Transition("cap.extended", STATE, "with_plan", "with_plan"),
    Transition("cap.agreed", PLAN, "with_plan", "active"),
    Transition("cap.agreed", STATE, "with_state", "active"),
    Transition("cap.imposed", STATE, "with_plan with_state active", "active"),
    Transition("cap.withdrawn", STATE, "with_plan with_state", "withdrawn"),
    Transition("cap.reopened", PLANWATCH, "active", "with_state"),
    Transition("cap.kept", STATE, "with_plan with_state", "active"),
    Transition("cap.met", STATE, "with_plan with_state active", "met"),
    Transition("cap.not_met", STATE, "with_plan with_state active", "not_met"),
    Transition("exception.approved", STATE, "pending", "approved"),
    Transition("exception.denied", STATE, "pending", "denied"),
    Transition("exception.withdrawn", PLAN, "pending", "withdrawn"),
)
# A CAP's field that must hold a version before the move makes sense, and what to say if not.
NEEDS = {
    "cap.agreed": ("offered_id", "No version is waiting for your agreement."),
    "cap.kept": ("agreed_id", "No version has been agreed, so there is none to keep."),
    "cap.met": ("agreed_id", "No version has been agreed, so there is none to meet."),
}
# Each gives the reason why the move is not open today, or nothing.
GUARDS: dict[str, Callable[[Any], str]] = {
    "notice.escalated": timing.too_early_to_escalate,
    "cap.not_met": timing.too_early_for_not_met,
    "cap.imposed": timing.not_imposable,
    "cap.withdrawn": lambda cap: (
        "A version is in force. Close the CAP as met or not met." if cap.agreed_id else ""
    ),
}


class AlreadyDone(Conflict):
    """The same person has just taken this very step."""


def side_of(member: Membership | None) -> str:
    if member is None:
        return PLANWATCH
    return STATE if member.is_state else PLAN


def require_party(member: Membership, about: Any) -> None:
    """The member speaks for their side in cases."""
    member.require(PERMISSION_OF[side_of(member)], about)


def authorize(matter: Matter, step: str, by: Membership | None) -> Transition:
    by_side = {
        transition.side: transition
        for transition in TRANSITIONS
        if transition.event == f"{matter.KIND}.{step}"
    }
    if by:
        require_party(by, matter)
    if side_of(by) not in by_side:
        raise PermissionDenied(f"Only the {next(iter(by_side))} can take that step.")
    return by_side[side_of(by)]


def steps_open(matter: Matter, member: Membership) -> set[str]:
    side = side_of(member)
    if PERMISSION_OF[side] not in member.can:
        return set()
    return {
        transition.event.removeprefix(f"{matter.KIND}.")
        for transition in TRANSITIONS
        if transition.side == side
        and transition.event.startswith(matter.KIND)
        and not _refusal(transition, matter)
    }


def refusal_of(matter: Matter, step: str, by: Membership) -> str:
    """Return why this person's step is not open as the case stands, or nothing if it is."""
    return _refusal(authorize(matter, step, by), matter)


def fresh(matter: AnyMatter) -> AnyMatter:
    """One lock on the plan orders all of its case work, so steps cannot deadlock each other."""
    matter.plan.locked()
    return type(matter).unscoped.select_related("plan__state", "case").get(pk=matter.pk)


def take(matter: AnyMatter, step: str, by: Membership | None, turn: int | None = None) -> AnyMatter:
    """Make the move on a fresh copy, which the caller saves with the rest of its changes.

    `turn` is the case's turn as the person last saw it.
    """
    transition, matter = authorize(matter, step, by), fresh(matter)
    refusal = _refusal(transition, matter)
    if refusal or turn not in (None, matter.case.turn):
        recent = Entry.unscoped.filter(case=matter.case, at__gt=timezone.now() - REPEAT)
        if by and recent.filter(event=transition.event, by=by).exists():
            raise AlreadyDone("You already took this step. It was recorded once.")
        raise Conflict(
            refusal
            or f"{matter} has changed since you opened it, so nothing was sent. "
            "Reload the page and review the changes."
        )
    # An extension spoils nothing that the plan is in the middle of writing.
    if step != "extended":
        Case.unscoped.filter(pk=matter.case.pk).update(turn=F("turn") + 1)
    matter.status = transition.target
    return matter


def _refusal(transition: Transition, matter: Any) -> str:
    if matter.status not in transition.sources.split():
        now = matter.get_status_display()
        return f'That step is not available, because the status of {matter} is "{now}".'
    field, message = NEEDS.get(transition.event, ("pk", ""))
    if not getattr(matter, field):
        return message
    return GUARDS[transition.event](matter) if transition.event in GUARDS else ""
