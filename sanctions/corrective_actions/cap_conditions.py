"""What a plan's CAPs mean for penalties (Oregon, Exhibit D, VI.A.5 and 6)."""

from datetime import date

from django.db.models import QuerySet

from measures.engine import runs
from measures.models import Exclusion, Result
from portal.accounts.models import Plan
from portal.periods import Period
from sanctions.corrective_actions.models import Cap, Entry, Finding, Notice

# The steps that change who has the next move on a CAP, or by when.
_TURN_CHANGES = [
    "notice.escalated",
    *(f"cap.{step}" for step in "proposed returned extended agreed imposed kept reopened".split()),
]


def unmet_caps(plan: Plan) -> QuerySet[Cap]:
    """The latest first."""
    return _caps(plan).filter(status=Cap.Status.NOT_MET).order_by("-closed_on", "-pk")


def unmet_cap(
    plan: Plan,
    measure: str,
    *,
    stratum: str | None = None,
    period: Period | None = None,
    same_failure: bool = False,
) -> Cap | None:
    """Return the latest CAP, closed as not met, that allows a sanction for this miss.

    With `same_failure`, the CAP must be about the miss in that period, the plan must have had its
    time, and no accepted answer or exception may bar the sanction.
    """
    for cap in unmet_caps(plan):
        if not concerns(cap, measure, stratum) or (period and period.end < first_day(cap)):
            continue
        if not same_failure:
            return cap
        if allows_sanction(cap) and (period is None or _is_about(cap, measure, stratum, period)):
            return None if period and bar_to_sanction(plan, measure, stratum, period) else cap
    return None


def allows_sanction(cap: Cap) -> bool:
    """Return whether it was closed as not met after the plan had let one of its dates go by."""
    if cap.status != Cap.Status.NOT_MET or cap.closed_on is None:
        return False
    dates = [milestone.due for milestone in cap.milestones.all() if not milestone.done_on]
    if cap.agreed:
        dates.append(_target_date(cap))
    if any(due < cap.closed_on for due in dates):
        return True
    reply_due = _last_reply_due(cap)
    return reply_due is not None and reply_due < cap.closed_on


def _last_reply_due(cap: Cap) -> date | None:
    """Return the plan's deadline to propose or answer, if it had the next move at the closing."""
    last = Entry.unscoped.filter(case=cap.case_id, event__in=_TURN_CHANGES).last()
    from_the_state = last and last.event != "cap.reopened" and (last.by is None or last.by.is_state)
    return last.due if last and from_the_state else None


def _is_about(cap: Cap, measure: str, stratum: str | None, period: Period) -> bool:
    """Return whether the miss is among the CAP's findings, or fell while it had a target on it."""
    findings = [f for f in cap.findings.all() if _names(f, measure, stratum)]
    if any(f.period and _overlap(Period.parse(f.period), period) for f in findings):
        return True
    targeted = cap.agreed and cap.agreed.terms.covers(measure, stratum)
    undated = any(not finding.period for finding in findings)
    assert cap.closed_on
    last_day = min(cap.closed_on, _target_date(cap)) if cap.agreed else cap.closed_on
    return bool(targeted or undated) and period.start <= last_day and cap.opened_on <= period.end


def accepted_notice(plan: Plan, measure: str, stratum: str | None, period: Period) -> Notice | None:
    """Return the notice about this miss whose answer the state accepted, if there is one."""
    answered = Finding.unscoped.filter(plan=plan, notice__status=Notice.Status.ACCEPTED, cap=None)
    for finding in answered.filter(measure=measure).exclude(period=""):
        if _names(finding, measure, stratum) and _overlap(Period.parse(finding.period), period):
            return finding.notice
    return None


def bar_to_sanction(plan: Plan, measure: str, stratum: str | None, period: Period) -> str:
    """Return why an accepted answer or an exception bars a sanction for this miss, or nothing."""
    if notice := accepted_notice(plan, measure, stratum, period):
        return (
            f"The state accepted the plan's answer to {str(notice).lower()}, "
            "which bars a sanction for this failure."
        )
    if exception := _unapplied_exception(plan, measure, period):
        return (
            f'"{exception}" was granted after these results were computed. They must be restated '
            "without the claims that it covers before a sanction is imposed."
        )
    return ""


def _unapplied_exception(plan: Plan, measure: str, period: Period) -> Exclusion | None:
    """An exception spares only the claims that it covers, so it bars a result that counts them."""
    granted = Exclusion.unscoped.filter(
        Exclusion.seen_by_plan(plan.pk), state=plan.state_id, withdrawn_at=None
    )
    last = next((each for each in granted.order_by("-at") if each.applies_to(measure)), None)
    if last is None:
        return None
    older = Result.unscoped.filter(
        Result.CURRENT, run__scorecard__plan=plan, measure=measure, run__computed_at__lt=last.at
    )
    for result in (result for result in older if _overlap(result.span, period)):
        latest = result.run.scorecard.latest_run().results.filter(
            measure=measure, period=result.period, stratum=result.stratum
        )
        if runs.pending([plan]).exists() or not latest.filter(exact=result.exact).exists():
            return last
    return None


def _names(finding: Finding, measure: str, stratum: str | None) -> bool:
    return finding.measure == measure and (stratum is None or finding.stratum in ("", stratum))


def _overlap(one: Period, other: Period) -> bool:
    return one.start <= other.end and other.start <= one.end


def shielding_cap(
    plan: Plan, measure: str, *, stratum: str | None = None, period: Period | None = None
) -> Cap | None:
    """The CAP that spares errors on this measure from further penalties, as of today.

    It has an agreed target on the measure, and is in force and on time. Given the errors' period,
    a CAP shields nothing from before its own findings, and one that was met goes on shielding
    the periods that began while it ran.
    """
    today = plan.state.today()
    for cap in _caps(plan).exclude(status=Cap.Status.NOT_MET).order_by("-pk"):
        if not (cap.agreed and cap.agreed.terms.covers(measure, stratum)):
            continue
        if period and period.end < first_day(cap):
            continue
        if cap.closed_on is None and not cap.lapses(today):
            return cap
        if cap.closed_on and period and period.start <= min(cap.closed_on, _target_date(cap)):
            return cap
    return None


def caps_in_force(plan: Plan) -> QuerySet[Cap]:
    """The latest first."""
    return _caps(plan).filter(agreed__isnull=False, closed_on=None).order_by("-pk")


def concerns(cap: Cap, measure: str, stratum: str | None) -> bool:
    if cap.agreed and cap.agreed.terms.covers(measure, stratum):
        return True
    return any(_names(finding, measure, stratum) for finding in cap.findings.all())


def first_day(cap: Cap) -> date:
    """The start of the earliest period that the CAP is about."""
    starts = [Period.parse(f.period).start for f in cap.findings.all() if f.period]
    return min([cap.opened_on, *starts])


def _target_date(cap: Cap) -> date:
    assert cap.agreed
    return cap.agreed.terms.target_date


def _caps(plan: Plan) -> QuerySet[Cap]:
    caps = Cap.unscoped.filter(plan=plan).select_related("agreed", "case")
    return caps.prefetch_related("findings", "milestones")
