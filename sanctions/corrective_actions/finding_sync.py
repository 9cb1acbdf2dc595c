"""Keep findings in step with the results that stand."""

from typing import Any

from measures.models import Result, Run, Scorecard
from portal.activity import audit
from portal.rulebooks.deadlines import due_date
from sanctions.corrective_actions import timeline, todos
from sanctions.corrective_actions.actions.findings import weigh_against_caps
from sanctions.corrective_actions.models import Finding

Status = Finding.Status


def calls_for_finding(result: Result | None) -> bool:
    if result is None or not result.settled:
        return False
    return result.status == Result.Status.NOT_MET or result.outputs.raises_finding


def follow_results(scorecard: Scorecard, **_: Any) -> None:
    run = scorecard.run
    assert run
    plan = scorecard.plan.locked()
    results = {(r.measure, r.period, r.stratum): r for r in run.results.all()}
    earlier = Finding.unscoped.filter(result__run__scorecard=scorecard)
    findings = {(f.measure, f.period, f.stratum): f for f in earlier}
    raised, cleared, missed_again = [], [], []

    for key, finding in findings.items():
        finding.latest_result = results.get(key)
        if calls_for_finding(finding.latest_result):
            if finding.status == Status.CLEARED:
                raised.append((finding, "finding.reopened"))
            elif finding.clearance:
                missed_again.append(finding)
            if finding.status in (Status.OPEN, Status.CLEARED):
                _rest_on(finding, results[key])
            finding.clearance = ""
        elif not finding.clearance:
            finding.clearance = _clearance(run, finding.latest_result)
            finding.status = Status.CLEARED if finding.status == Status.OPEN else finding.status
            cleared.append(finding)
            audit.record("finding.cleared", by=None, about=finding, run=run.pk)
        finding.save()

    for key, result in results.items():
        if key not in findings and calls_for_finding(result):
            finding = Finding(plan=plan, measure=key[0], period=key[1], stratum=key[2])
            raised.append((_rest_on(finding, result), "finding.raised"))
    if raised:
        today = plan.state.today()
        notice_due = due_date(plan.state, "send_notice", today)
        for finding, event in raised:
            finding.raised_on, finding.notice_due = today, notice_due
            finding.save()
            audit.record(event, by=None, about=finding)
        weigh_against_caps(plan, [finding for finding, _ in raised])
    _tell_cases(cleared, "case.finding_cleared", "A finding was cleared")
    _tell_cases(missed_again, "case.finding_missed_again", "A cleared finding was reinstated")
    todos.refresh_findings(plan)


def _rest_on(finding: Finding, result: Result) -> Finding:
    finding.result = finding.latest_result = result
    finding.title, finding.description = str(result)[:400], result.reason
    finding.status = Status.OPEN
    return finding


def _clearance(run: Run, result: Result | None) -> str:
    if result and not result.settled:
        return "Cleared because it is too early to judge this result."
    if (run.final_version or 0) > 1:
        return f"Cleared by a restatement (final version {run.final_version})."
    return "Cleared when the results were recalculated."


def _tell_cases(findings: list[Finding], event: str, title: str) -> None:
    """A notice that was sent stands until the state withdraws it, so both sides are told."""
    for finding in findings:
        if matter := finding.cap or finding.notice:
            facts = {"Finding": finding.title, "How": finding.clearance}
            timeline.record(matter, event, title, by=None, facts=facts)
            todos.tell_other_side(matter, None, f"{matter}: {title.lower()}")
