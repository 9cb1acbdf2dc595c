from collections.abc import Sequence

from django.db import transaction

from portal.accounts.models import Membership
from portal.accounts.roles import Permission
from portal.problems import BadInput, Conflict
from portal.web.uploads import Upload
from portal.wording import day
from sanctions.corrective_actions import timeline, todos, transitions
from sanctions.corrective_actions.models import Cap, Milestone


@transaction.atomic
def complete_milestone(
    *, milestone: Milestone, text: str, by: Membership, documents: Sequence[Upload] = ()
) -> None:
    by.require(Permission.ANSWER_NOTICES, milestone)
    cap, milestone = _still_in_force(milestone)
    if milestone.done_on:
        raise Conflict(f"This milestone was already reported complete on {day(milestone.done_on)}.")
    if not documents:
        raise BadInput.at("documents", "missing", f"Attach the evidence: {milestone.evidence}")
    milestone.done_on = by.state.today()
    milestone.save()
    late = ", after its due date" if milestone.done_on > milestone.due else ""
    entry = timeline.record(
        cap,
        "cap.milestone_done",
        f"The plan reported a milestone complete{late}",
        by=by,
        text=text,
        facts={"Milestone": milestone.title, "Due": day(milestone.due)},
        documents=documents,
    )
    milestone.documents.set(entry.documents.all())
    todos.refresh(cap)
    todos.tell_other_side(cap, by, f"A milestone of {cap} was reported complete")


@transaction.atomic
def reopen_milestone(*, milestone: Milestone, reason: str, by: Membership) -> None:
    """The state does not accept the evidence. The milestone's date stays as agreed."""
    by.require(Permission.REVIEW_CASES, milestone)
    cap, milestone = _still_in_force(milestone)
    if not milestone.done_on:
        raise Conflict("This milestone is already open.")
    milestone.done_on, milestone.reopened_on = None, by.state.today()
    milestone.save()
    milestone.documents.clear()
    title, facts = "The state reopened a milestone", {"Milestone": milestone.title}
    timeline.record(cap, "cap.milestone_reopened", title, by=by, text=reason, facts=facts)
    todos.refresh(cap)
    todos.tell_other_side(cap, by, f"A milestone of {cap} was reopened")


def _still_in_force(milestone: Milestone) -> tuple[Cap, Milestone]:
    cap = transitions.fresh(milestone.cap)
    current = cap.milestones.filter(pk=milestone.pk).first()
    if not (current and cap.in_force):
        raise Conflict(f"This milestone is no longer in force. Open {cap} again to see why.")
    return cap, current
