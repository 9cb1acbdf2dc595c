from collections.abc import Sequence
from datetime import date

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from portal.accounts.models import Member, Plan
from portal.accounts.roles import Permission
from portal.activity import audit, mail, todos
from portal.problems import BadInput, Conflict
from portal.rulebooks.deadlines import due_date
from portal.rulebooks.models import rules_of
from sanctions.corrective_actions.findings import refresh_todo
from sanctions.corrective_actions.models import Answer, Finding, Notice


def _still_open(findings: Sequence[Finding], by: Member) -> tuple[Plan, QuerySet[Finding]]:
    by.require(Permission.REVIEW_CASES)
    if len({finding.plan_id for finding in findings}) != 1:
        raise BadInput.at("findings", "findings", "Choose one or more findings of one plan.")
    plan = findings[0].plan.locked()
    by.require(Permission.REVIEW_CASES, plan)
    chosen = Finding.unscoped.filter(pk__in=[finding.pk for finding in findings])
    if chosen.exclude(status=Finding.Status.OPEN).exists():
        raise Conflict("One of these findings is no longer open. Look at the list again.")
    return plan, chosen


@transaction.atomic
def send_notice(
    *, findings: Sequence[Finding], area: str, severity: str, recommended_solution: str, by: Member
) -> Notice:
    plan, chosen = _still_open(findings, by)
    notice = Notice.unscoped.create(
        plan=plan,
        area=area,
        severity=severity,
        recommended_solution=recommended_solution,
        sent_by=by,
        due=due_date(plan.state, "answer_notice", plan.state.today()),
    )
    chosen.update(status=Finding.Status.NOTICED, notice=notice)
    refresh_todo(plan)
    _hand_over(notice, Permission.ANSWER_NOTICES, f"Answer notice {notice.pk}", notice.due)
    audit.record("notice.sent", by=by, about=notice, due=notice.due)
    return notice


@transaction.atomic
def dismiss_findings(*, findings: Sequence[Finding], reason: str, by: Member) -> None:
    plan, chosen = _still_open(findings, by)
    chosen.update(status=Finding.Status.DISMISSED, dismissal_reason=reason)
    refresh_todo(plan)
    for finding in findings:
        audit.record("finding.dismissed", by=by, about=finding)


@transaction.atomic
def answer_notice(
    *,
    notice: Notice,
    kind: str,
    text: str,
    by: Member,
    circumstance: str = "",
    resolved_by: date | None = None,
) -> None:
    """Record the plan's answer and hand the notice to the state."""
    by.require(Permission.ANSWER_NOTICES, notice)
    notice = notice.locked()
    state = notice.plan.state
    today, circumstances = state.today(), rules_of(state).acceptable_circumstances
    notice.move_to(Notice.Status.ANSWERED)
    if kind == Answer.Kind.SOLUTION and not resolved_by:
        raise BadInput.at(
            "resolved_by", "missing", "A solution needs the date by which it is done."
        )
    if kind == Answer.Kind.CIRCUMSTANCES and circumstance not in circumstances:
        raise BadInput.at("circumstance", "missing", "Choose the circumstance that you cite.")
    notice.answers.create(
        by=by,
        late=today > notice.due,
        kind=kind,
        text=text,
        circumstance=circumstances[circumstance] if kind == Answer.Kind.CIRCUMSTANCES else "",
        resolved_by=resolved_by,
    )
    title = f"Decide on the answer to notice {notice.pk}"
    _hand_over(notice, Permission.REVIEW_CASES, title, due_date(state, "decide_answer", today))
    audit.record("notice.answered", by=by, about=notice)


@transaction.atomic
def decide_notice(*, notice: Notice, decision: str, reason: str, by: Member) -> None:
    by.require(Permission.REVIEW_CASES, notice)
    notice = notice.locked()
    state = notice.plan.state
    outcome = {"accept": "accepted", "return": "returned", "escalate": "escalated"}[decision]
    if outcome == "returned":
        notice.due = due_date(state, "answer_notice", state.today())
        notice.move_to(Notice.Status.SENT)
        _hand_over(
            notice, Permission.ANSWER_NOTICES, f"Answer notice {notice.pk} again", notice.due
        )
    else:
        notice.move_to(Notice.Status(outcome))
        todos.close(f"notice:{notice.pk}")
        officers = mail.holders(Permission.ANSWER_NOTICES, notice.plan)
        mail.tell(
            officers, f"The state has decided on notice {notice.pk}", notice.get_absolute_url()
        )
    notice.answers.filter(decision="").update(
        decision=decision, decision_reason=reason, decided_at=timezone.now(), decided_by=by
    )
    audit.record(f"notice.{outcome}", by=by, about=notice)


def _hand_over(notice: Notice, to: Permission, title: str, due: date) -> None:
    todos.assign(
        f"notice:{notice.pk}",
        plan=notice.plan,
        to=to,
        title=title,
        url=notice.get_absolute_url(),
        due=due,
    )
