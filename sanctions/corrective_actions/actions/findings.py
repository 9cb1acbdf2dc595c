from collections.abc import Sequence

from django.db import transaction
from django.db.models import QuerySet

from portal.accounts.models import Membership, Plan
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.attachments.actions import attach
from portal.periods import Period
from portal.problems import BadInput, Conflict
from portal.rulebooks.deadlines import due_date
from portal.rulebooks.models import rules_of
from portal.web.uploads import Upload
from sanctions.corrective_actions import cap_conditions, timeline, timing, todos, transitions
from sanctions.corrective_actions.models import Cap, Finding
from sanctions.corrective_actions.terms import measure_names


@transaction.atomic
def enter_finding(
    *,
    plan: Plan,
    title: str,
    description: str,
    by: Membership,
    measure: str = "",
    stratum: str = "",
    period: str = "",
    documents: Sequence[Upload] = (),
    section: str = "",
) -> Finding:
    """Record noncompliance that no measure shows by itself. The same one twice is one."""
    by.require(Permission.REVIEW_CASES, plan)
    plan, state = plan.locked(), plan.state
    if (measure or stratum) and (measure, stratum) not in measure_names(rules_of(state)):
        raise BadInput.at("measure", "unknown", "The rulebook has no such measure or stratum.")
    try:
        period = str(Period.parse(period, rules_of(state).calendar.year_starts)) if period else ""
    except ValueError as error:
        raise BadInput.at("period", "bad_period", str(error)) from error
    ahead = period and Period.parse(period).start > state.today()
    if ahead and timing.procedure_of(state).check_dates:
        raise BadInput.at("period", "bad_period", "This period has not begun.")
    finding, new = Finding.unscoped.get_or_create(
        plan=plan,
        title=title,
        description=description,
        section=section,
        measure=measure,
        stratum=stratum,
        period=period,
        entered_by=by,
        notice=None,
        raised_on=state.today(),
        status__in=[Finding.Status.OPEN, Finding.Status.COVERED],
        defaults={"notice_due": due_date(state, "send_notice", state.today())},
    )
    if new:
        finding.documents.add(*(attach(each, plan=plan, by=by) for each in documents))
        audit.record("finding.entered", by=by, about=finding)
        weigh_against_caps(plan, [finding])
        todos.refresh_findings(plan)
    return finding


@transaction.atomic
def dismiss_findings(*, findings: Sequence[Finding], reason: str, by: Membership) -> None:
    chosen = still_open(findings, by)
    for finding in chosen:
        finding.status, finding.dismissal_reason = Finding.Status.DISMISSED, reason
        finding.save()
        audit.record("finding.dismissed", by=by, about=finding)
    todos.refresh_findings(chosen[0].plan)


def end_findings(findings: QuerySet[Finding], reason: str) -> None:
    """Dismiss the findings of a case that the state withdrew, except those already cleared."""
    findings.exclude(clearance="").update(status=Finding.Status.CLEARED)
    findings.filter(clearance="").update(status=Finding.Status.DISMISSED, dismissal_reason=reason)


def still_open(findings: Sequence[Finding], by: Membership) -> list[Finding]:
    """Fresh copies of one plan's open findings, which hold still until the transaction ends."""
    by.require(Permission.REVIEW_CASES)
    if len({finding.plan_id for finding in findings}) != 1:
        raise BadInput.at("findings", "findings", "Choose one or more findings of one plan.")
    by.require(Permission.REVIEW_CASES, findings[0].plan.locked())
    chosen = list(Finding.unscoped.filter(pk__in=[finding.pk for finding in findings]))
    for finding in chosen:
        if finding.status != Finding.Status.OPEN:
            now = finding.get_status_display()
            raise Conflict(f'{finding} is no longer open. Its status is "{now}". Nothing was sent.')
    return chosen


def weigh_against_caps(plan: Plan, findings: Sequence[Finding]) -> None:
    """A CAP takes in the new errors that it shields, and unrelated ones start its revision."""
    in_force, unrelated = list(cap_conditions.caps_in_force(plan)), []
    if not in_force:
        return
    for finding in findings:
        period = Period.parse(finding.period) if finding.period else None
        cap = cap_conditions.shielding_cap(
            plan, finding.measure, stratum=finding.stratum, period=period
        )
        if cap and cap.in_force:
            finding.status, finding.cap = Finding.Status.COVERED, cap
            finding.save()
            title = "A new finding is covered by this CAP"
            timeline.record(cap, "cap.shielded", title, by=None, facts={"Finding": finding.title})
        elif not (
            finding.measure
            and any(cap_conditions.concerns(c, finding.measure, finding.stratum) for c in in_force)
        ):
            unrelated.append(finding)
    if unrelated:
        _start_revision(in_force[0], unrelated)


def _start_revision(cap: Cap, findings: list[Finding]) -> None:
    if cap.status == Cap.Status.ACTIVE:
        cap = transitions.take(cap, "reopened", None)
        todos.after_move(cap, None)
    title = "New findings outside this CAP require a revision"
    facts = {str(finding): finding.title for finding in findings}
    timeline.record(cap, "cap.reopened", title, by=None, facts=facts)
