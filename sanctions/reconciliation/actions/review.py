"""The state decides on each variance, and completes its review."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.db import transaction

from portal.accounts.models import Membership
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.activity.notifications import mail
from portal.problems import BadInput, Conflict
from portal.wording import day
from sanctions.corrective_actions.timing import procedure_of
from sanctions.reconciliation import outcomes
from sanctions.reconciliation.models import Outcome, Remark, Worksheet
from sanctions.reconciliation.outcomes import issue, restated
from sanctions.reconciliation.todos import save_with_todos
from sanctions.reconciliation.worksheet_state import Reviewed, WorksheetState

Kind, Status = Remark.Kind, Worksheet.Status


@dataclass(frozen=True)
class Decision:
    variance: str
    decision: str
    comment: str = ""


def _locked_state(worksheet: Worksheet, version: int | None) -> WorksheetState:
    """`version` is the submission that the reviewer was looking at."""
    worksheet_state = WorksheetState(worksheet.locked())
    if version is not None and version != worksheet_state.number:
        raise Conflict(
            f"The plan has since submitted version {worksheet_state.number}. Review it first."
        )
    return worksheet_state


def _variance(worksheet_state: WorksheetState, key: str) -> Reviewed:
    if key not in worksheet_state.review:
        raise BadInput.at(key, "unknown", "This is not one of the worksheet's variances.")
    return worksheet_state.review[key]


def _remark(
    worksheet_state: WorksheetState, about: Reviewed, kind: str, text: str, by: Membership
) -> None:
    worksheet, key = worksheet_state.worksheet, about.variance.key
    worksheet.remarks.create(
        kind=kind,
        variance=key,
        version=worksheet_state.submitted,
        fingerprint=about.fingerprint,
        text=text,
        by=by,
    )
    audit.record(
        f"worksheet.variance_{Kind(kind).label.lower()}", by=by, about=worksheet, variance=key
    )


def _tell_plan(worksheet: Worksheet, subject: str) -> None:
    officers = mail.holders(Permission.ANSWER_NOTICES, worksheet.plan)
    mail.tell(officers, subject, worksheet.get_absolute_url())


@transaction.atomic
def decide(
    *,
    worksheet: Worksheet,
    decisions: Sequence[Decision],
    by: Membership,
    version: int | None = None,
) -> None:
    by.require(Permission.REVIEW_CASES, worksheet)
    worksheet_state = _locked_state(worksheet, version)
    worksheet_state.worksheet.must_be(*Worksheet.IN_REVIEW)
    for each in decisions:
        about, comment = _variance(worksheet_state, each.variance), each.comment.strip()
        if each.decision not in Remark.DECISIONS:
            raise BadInput.at(each.variance, "unknown", "Choose accept, reject or ask.")
        if each.decision != Kind.ACCEPT and not comment:
            raise BadInput.at(each.variance, "missing", "Enter your reason or your question.")
        _remark(worksheet_state, about, each.decision, comment, by)
    save_with_todos(worksheet_state.worksheet)
    if any(each.decision == Kind.REJECT for each in decisions):
        _tell_plan(worksheet, f"The state has rejected part of the {worksheet}")


@transaction.atomic
def reply(*, worksheet: Worksheet, replies: dict[str, str], by: Membership) -> None:
    """Answer questions in words, by variance. Changing the answer itself takes a new submission."""
    by.require(Permission.ANSWER_NOTICES, worksheet)
    worksheet_state = _locked_state(worksheet, None)
    worksheet_state.worksheet.must_be(Status.QUESTIONS)
    for key, text in replies.items():
        about = _variance(worksheet_state, key)
        if about.status != Kind.ASK:
            raise Conflict(f"The state has no open question on {about.variance.title}.")
        _remark(worksheet_state, about, Kind.REPLY, text, by)
    save_with_todos(worksheet_state.worksheet)


def proposed_outcome(standing: WorksheetState, by: Membership) -> Outcome:
    """What completing the review now would give. It is not saved."""
    if why := standing.not_ready_to_complete:
        raise Conflict(why)
    decisions = {
        key: {"accepted": each.status == Kind.ACCEPT, "comment": each.remarks[-1].text}
        for key, each in standing.review.items()
    }
    return outcomes.worked_out(
        Outcome(
            worksheet=standing.worksheet,
            by=by,
            version=standing.submitted,
            due=standing.worksheet.due,
            clock_stopped_on=standing.stopped_on,
            variances=len(standing.worksheet.variances),
            decisions=decisions,
        )
    )


@transaction.atomic
def complete_review(*, worksheet: Worksheet, by: Membership, version: int | None = None) -> Outcome:
    by.require(Permission.REVIEW_CASES, worksheet)
    # The outcome is read by the cycle's rules, so they may not change after it.
    worksheet.cycle.locked().fix_rulebook()
    worksheet_state = _locked_state(worksheet, version)
    outcome = proposed_outcome(worksheet_state, by)
    save_with_todos(worksheet_state.worksheet, Status.REVIEWED)
    audit.record("worksheet.review_completed", by=by, about=worksheet)
    return outcomes.issue(outcome)


@transaction.atomic
def reopen_review(*, worksheet: Worksheet, reason: str, by: Membership) -> None:
    """The last outcome stands until the review is completed again."""
    by.require(Permission.REVIEW_CASES, worksheet)
    worksheet = worksheet.locked()
    worksheet.must_be(Status.REVIEWED)
    worksheet.remarks.create(kind=Kind.REOPEN, text=reason, by=by)
    save_with_todos(worksheet, Status.OPEN if worksheet.table_a else Status.COST_REPORT)
    audit.record("worksheet.review_reopened", by=by, about=worksheet)
    _tell_plan(worksheet, f"The state has reopened its review of the {worksheet}")


@transaction.atomic
def extend_due_date(*, worksheet: Worksheet, due: date, reason: str, by: Membership) -> None:
    by.require(Permission.REVIEW_CASES, worksheet)
    worksheet = worksheet.locked()
    worksheet.must_be(*Worksheet.LIVE)
    assert worksheet.due
    if not 0 < (due - worksheet.due).days <= 366:
        message = f"Enter a date after {day(worksheet.due)}, and within a year of it."
        raise BadInput.at("due", "bad_date", message)
    running = not WorksheetState(worksheet).stopped_by
    if running and due < by.state.today() and procedure_of(by.state).check_dates:
        message = "This date has passed, and the plan has yet to submit. Enter today's date or a later one."
        raise BadInput.at("due", "bad_date", message)
    text = f"From {day(worksheet.due)} to {day(due)}. {reason}"
    worksheet.remarks.create(kind=Kind.EXTEND, text=text, by=by)
    audit.record("worksheet.extended", by=by, about=worksheet, was=worksheet.due, due=due)
    worksheet.due = due
    save_with_todos(worksheet)
    _tell_plan(worksheet, f"The {worksheet} is now due by {day(due)}")


@transaction.atomic
def restate_outcome(*, worksheet: Worksheet, by: Membership) -> Outcome:
    by.require(Permission.REVIEW_CASES, worksheet)
    worksheet = worksheet.locked()
    worksheet.must_be(Worksheet.Status.REVIEWED)
    if (again := restated(worksheet, by)) is None:
        raise Conflict("Neither the premium nor the line of business has changed.")
    return issue(again)
