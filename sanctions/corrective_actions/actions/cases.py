"""Steps that any case allows: messages, notes, assignment and more time."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta

from django.db import transaction
from django.utils import timezone

from portal.accounts.models import Membership
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.activity.models import Todo
from portal.activity.notifications import mail
from portal.activity.notifications.todos import deadline_in_words, give
from portal.problems import BadInput, Conflict
from portal.web.uploads import Upload
from portal.wording import day, long_date
from sanctions.corrective_actions import timeline, todos, transitions
from sanctions.corrective_actions.actions.notices import escalate_if_silent, too_late
from sanctions.corrective_actions.models import Case, Entry, Matter, Notice
from sanctions.corrective_actions.timeline import Letter

# Guards against a slip in the year. A longer extension can be given in steps.
LONGEST_EXTENSION = timedelta(days=366)


@transaction.atomic
def post_message(
    *,
    case: Case,
    text: str,
    by: Membership,
    state_only: bool = False,
    documents: Sequence[Upload] = (),
) -> Entry:
    transitions.require_party(by, case)
    if state_only:
        by.require(Permission.REVIEW_CASES)
    matter = transitions.fresh(case.matter)
    event = "case.note_added" if state_only else "case.message_sent"
    last = Entry.unscoped.filter(case=case, at__gt=timezone.now() - transitions.REPEAT).last()
    if last and (last.event, last.by, last.text) == (event, by, text):
        sent = [(each.name, each.size) for each in last.documents.all()]
        if sent == [(each.printable_name, each.size) for each in documents]:
            return last
    if not state_only:
        todos.tell_other_side(matter, by, f"There is a new message on {matter}")
    title = "Note" if state_only else f"Message from the {transitions.side_of(by)}"
    return timeline.record(
        matter, event, title, by=by, text=text, documents=documents, state_only=state_only
    )


def extend_deadline(
    *, matter: Matter, due: date, reason: str, by: Membership, turn: int | None = None
) -> None:
    """Give the plan longer to answer a notice or to reply on a CAP."""
    transitions.authorize(matter, "extended", by)
    with transaction.atomic():
        if not (isinstance(matter, Notice) and escalate_if_silent(matter)):
            _extend(transitions.take(matter, "extended", by, turn), due, reason, by)
            return
    raise too_late(matter)


def _extend(matter: Matter, due: date, reason: str, by: Membership) -> None:
    before = matter.due
    assert before
    earliest = max(before + timedelta(days=1), by.state.today())
    if due == before:
        raise Conflict(f"The deadline is already {day(due)}.")
    if not earliest <= due <= earliest + LONGEST_EXTENSION:
        message = f"Choose a date from {day(earliest)} to {day(earliest + LONGEST_EXTENSION)}."
        raise BadInput.at("due", "out_of_range", message)
    matter.due = due
    matter.save()
    todos.refresh(matter)
    todos.tell_other_side(matter, by, f"The deadline for {matter} is extended to {long_date(due)}")
    timeline.record(
        matter,
        f"{matter.KIND}.extended",
        "The state extended the deadline",
        by=by,
        text=reason,
        facts={"Was due": day(before), "Now due": day(due)},
        letter=Letter(
            f"We have extended your deadline. Your reply is now due by the end of {long_date(due)}.",
            title="Deadline Extended",
        ),
    )


@transaction.atomic
def assign_case(*, case: Case, reviewer: Membership | None, by: Membership) -> None:
    """The case stays with its reviewer through every hand-over. None returns it to the queue."""
    by.require(Permission.REVIEW_CASES, case)
    _check_reviewer(reviewer, by)
    matter = transitions.fresh(case.matter)
    if matter.case.reviewer == reviewer:
        return
    matter.case.reviewer = reviewer
    matter.case.save(update_fields=["reviewer"])
    for todo in Todo.unscoped.filter(key__startswith=todos.key_of(case, ""), for_plan=False):
        give(todo, reviewer)
    if reviewer and reviewer != by:
        todos.tell(matter, transitions.STATE, f"{matter} is assigned to you")
    title = f"Assigned to {reviewer.person}" if reviewer else "Returned to the queue"
    timeline.record(matter, "case.assigned", title[:200], by=by, state_only=True)


@transaction.atomic
def assign_work(*, todo: Todo, reviewer: Membership | None, by: Membership) -> None:
    """Assign anything in the reviewers' queue, whichever part of the product put it there."""
    by.require(Permission.REVIEW_CASES, todo)
    kind, _, rest = todo.key.partition(":")
    if kind == "case":
        assign_case(case=Case.unscoped.get(pk=rest.partition(":")[0]), reviewer=reviewer, by=by)
        return
    _check_reviewer(reviewer, by)
    give(todo, reviewer)
    if reviewer and reviewer not in (by, todo.assignee):
        subject = f"Assigned to you: {todo.title} ({todo.plan})"
        mail.tell([reviewer], subject, todo.url, deadline_in_words(todo.due))
    audit.record("work.assigned", by=by, about=todo, to=reviewer or "nobody")


@transaction.atomic
def assign_all(*, assignments: Mapping[Todo, Membership | None], by: Membership) -> None:
    """Assign several items of the queue. Either all are assigned or none is."""
    of_case: dict[str, Membership | None] = {}
    for todo, reviewer in sorted(assignments.items(), key=lambda each: each[0].plan_id):
        case = todo.key.rpartition(":")[0]
        if case.startswith("case:") and of_case.setdefault(case, reviewer) != reviewer:
            message = (
                f'A case has one reviewer. Choose the same one for "{todo}" as for the rest '
                "of its case."
            )
            raise BadInput.at("", "one_reviewer", message)
        assign_work(todo=todo, reviewer=reviewer, by=by)


def _check_reviewer(reviewer: Membership | None, by: Membership) -> None:
    if reviewer and (
        reviewer.state_id != by.state_id or Permission.REVIEW_CASES not in reviewer.can
    ):
        raise BadInput.at("reviewer", "unknown", "Choose one of this state's reviewers.")
