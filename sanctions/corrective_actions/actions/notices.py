from collections.abc import Collection, Sequence
from datetime import date

from django.db import transaction

from portal.accounts.models import Membership
from portal.accounts.roles import Permission
from portal.problems import BadInput, Conflict
from portal.rulebooks.models import rules_of
from portal.web.uploads import Upload
from portal.wording import day, long_date
from sanctions.corrective_actions import timeline, timing, todos, transitions
from sanctions.corrective_actions.actions import drafts
from sanctions.corrective_actions.actions.findings import end_findings, still_open
from sanctions.corrective_actions.models import Answer, Cap, Case, Finding, Notice
from sanctions.corrective_actions.timeline import IF_YOU_DISAGREE, NO_SANCTION_YET, Letter
from sanctions.corrective_actions.wording import area_of

DECISIONS = {"accept": "accepted", "return": "returned", "escalate": "escalated"}
_RIGHTS = (
    "If you disagree with a finding, explain why in your answer and attach any documents. "
    f"{NO_SANCTION_YET}"
)


@transaction.atomic
def send_notice(
    *,
    findings: Sequence[Finding],
    area: str,
    severity: str,
    recommended_solution: str,
    by: Membership,
    documents: Sequence[Upload] = (),
) -> Notice:
    findings = still_open(findings, by)
    plan = findings[0].plan
    notice = Notice(
        plan=plan,
        case=Case.unscoped.create(plan=plan, title=area, reviewer=by),
        area=area,
        severity=severity,
        recommended_solution=recommended_solution,
        sent_by=by,
    )
    notice.save()
    notice.findings.add(*findings)
    todos.after_move(notice, by)
    notice.findings.update(status=Finding.Status.NOTICED)
    todos.refresh_findings(plan)
    timeline.record(
        notice,
        "notice.sent",
        "The state sent the notice",
        by=by,
        text=recommended_solution,
        facts={
            "Area": area,
            "Severity": notice.get_severity_display(),
            "Answer due": day(notice.due),
        },
        documents=documents,
        letter=Letter(
            "",
            "Recommended solution",
            _call_to_answer(notice),
            {"findings": findings},
            title="Notice of Noncompliance",
            paragraph="notice",
            rights=_RIGHTS,
        ),
    )
    return notice


@transaction.atomic
def send_notices(
    *, findings: Sequence[Finding], severity: str, recommended_solution: str, by: Membership
) -> list[Notice]:
    """Send each plan one notice, on its own findings. Either all are sent or none is."""
    by.require(Permission.REVIEW_CASES)
    if not findings:
        raise BadInput.at("findings", "findings", "Choose at least one finding.")
    plans = sorted({finding.plan for finding in findings}, key=lambda plan: plan.pk)
    for plan in plans:  # before any notice takes its number
        by.require(Permission.REVIEW_CASES, plan)
        plan.locked()
    shared = {"severity": severity, "recommended_solution": recommended_solution}
    groups = ([f for f in findings if f.plan_id == plan.pk] for plan in plans)
    return [
        send_notice(findings=group, area=area_of(group), by=by, documents=(), **shared)
        for group in groups
    ]


def _call_to_answer(notice: Notice) -> str:
    deadline = rules_of(notice.plan.state).deadlines["answer_notice"]
    assert notice.due
    clause = f" ({deadline.source})" if deadline.source else ""
    return (
        f"You must answer in Planwatch by the end of {long_date(notice.due)}. Your answer must either "
        "propose a solution with dates, or document acceptable circumstances. If we do not receive "
        f"it by then, your plan will be required to submit a formal corrective action plan{clause}."
    )


def answer_notice(
    *,
    notice: Notice,
    kind: str,
    text: str,
    by: Membership,
    circumstance: str = "",
    starts_on: date | None = None,
    resolved_by: date | None = None,
    documents: Sequence[Upload] = (),
    discard: Collection[str] = (),
    turn: int | None = None,
) -> None:
    """Record the plan's answer, with the files of its draft, and hand the notice to the state."""
    transitions.authorize(notice, "answered", by)
    with transaction.atomic():
        if not escalate_if_silent(notice):
            notice = transitions.take(notice, "answered", by, turn)
            answer = Answer(notice=notice, by=by, kind=kind, text=text)
            if kind == Answer.Kind.SOLUTION:
                answer.starts_on, answer.resolved_by = starts_on, resolved_by
            else:
                answer.circumstance = circumstance
            _record_answer(answer, [*drafts.use_up(notice, by, discard), *documents])
            return
    raise too_late(notice)


def _record_answer(answer: Answer, documents: list[Upload]) -> None:
    notice, circumstances = answer.notice, rules_of(answer.by.state).acceptable_circumstances
    if answer.kind == Answer.Kind.SOLUTION:
        if not answer.resolved_by:
            raise BadInput.at(
                "resolved_by", "missing", "Enter the date by which the work will be complete."
            )
        if answer.starts_on and answer.starts_on > answer.resolved_by:
            raise BadInput.at(
                "starts_on", "order", "The start date must not be after the completion date."
            )
        timing.check_answer_dates(answer)
    elif answer.circumstance not in circumstances:
        message = "Choose one of the circumstances that the contract lists."
        raise BadInput.at("circumstance", "missing", message)
    elif not documents:
        raise BadInput.at(
            "documents", "missing", "Attach a document that supports the circumstance."
        )
    answer.save()
    todos.after_move(notice, answer.by)
    cited = answer.kind == Answer.Kind.CIRCUMSTANCES
    entry = timeline.record(
        notice,
        "notice.answered",
        "The plan cited acceptable circumstances" if cited else "The plan proposed a solution",
        by=answer.by,
        text=answer.text,
        facts={
            "Circumstance": circumstances.get(answer.circumstance, ""),
            "Start date": day(answer.starts_on),
            "Completion date": day(answer.resolved_by),
        },
        documents=documents,
    )
    answer.documents.set(entry.documents.all())


@transaction.atomic
def decide_notice(
    *, notice: Notice, decision: str, reason: str, by: Membership, turn: int | None = None
) -> None:
    """`decision` is accept, return or escalate. An accepted answer can be escalated later."""
    step = DECISIONS[decision]
    notice = transitions.take(notice, step, by, turn)
    if step == "escalated":
        _escalate(notice, by, reason)
        return
    todos.after_move(notice, by)
    if step == "accepted":
        title = "The state accepted the answer"
        letter = Letter(
            "We have reviewed and accepted your answer to this notice.", title="Answer Accepted"
        )
    else:
        title = "The state returned the answer"
        letter = Letter(
            "We have reviewed your answer to this notice and cannot accept it as submitted.",
            next_step=_call_to_answer(notice),
            title="Answer Returned for Revision",
            rights=_RIGHTS,
        )
    facts = {"New answer due": day(notice.due)}
    timeline.record(notice, f"notice.{step}", title, by=by, text=reason, facts=facts, letter=letter)


@transaction.atomic
def withdraw_notice(
    *, notice: Notice, reason: str, by: Membership, turn: int | None = None
) -> None:
    notice = transitions.take(notice, "withdrawn", by, turn)
    end_findings(notice.findings.all(), reason)
    todos.after_move(notice, by)
    letter = Letter(
        "We are withdrawing this notice. No further answer is required.", title="Notice Withdrawn"
    )
    title = "The state withdrew the notice"
    timeline.record(notice, "notice.withdrawn", title, by=by, text=reason, letter=letter)


@transaction.atomic
def escalate_if_silent(notice: Notice) -> bool:
    """Whether the notice has gone unanswered past its deadline, and so become a CAP.

    Steps that race the deadline ask this first. The date decides, not whether a worker has run.
    """
    notice = transitions.fresh(notice)
    if (
        notice.status == Notice.Status.SENT
        and notice.due
        and notice.due < notice.plan.state.today()
    ):
        reason = f"No answer was received by {day(notice.due)}."
        notice = transitions.take(notice, "escalated", None)
        notice.unanswered_by = notice.due
        _escalate(notice, None, reason)
    return notice.unanswered_by is not None


def too_late(notice: Notice) -> Conflict:
    notice = Notice.unscoped.get(pk=notice.pk)
    return Conflict(
        f"The answer to {str(notice).lower()} was due by {day(notice.unanswered_by)}, so it has "
        f"become {notice.case.cap}. Nothing else was changed. You can send a message on that CAP."
    )


def _escalate(notice: Notice, by: Membership | None, reason: str) -> None:
    todos.after_move(notice, by, tell=False)
    cap = Cap(plan=notice.plan, case=notice.case, opened_on=notice.plan.state.today())
    todos.after_move(cap, by)
    notice.findings.update(cap=cap, status=Finding.Status.COVERED)
    assert cap.due
    if by is None:
        todos.tell(cap, transitions.STATE, f"{notice} was not answered and was escalated to {cap}")
    timeline.record(
        notice,
        "notice.escalated",
        f"{'The state escalated the notice' if by else 'The notice was escalated'} to {cap}",
        by=by,
        text=reason,
        facts={"Proposal due": day(cap.due)},
        due=cap.due,
        letter=Letter(
            f"{notice} is escalated to {cap}.",
            next_step=f"You must propose the CAP in Planwatch by the end of {long_date(cap.due)}. It "
            "must include the root cause, the actions and their owners, dated milestones, evidence "
            "and a target. Failure to meet a CAP may result in sanctions.",
            title="Corrective Action Plan Required",
            paragraph="cap",
            rights=IF_YOU_DISAGREE,
            enclosed={"findings": notice.findings.all()},
        ),
    )
