"""What a plan's CAPs mean for penalties (Oregon, Exhibit D, VI.A.5 and 6)."""

from datetime import date

from django.db.models import QuerySet

from portal.accounts.models import Plan
from portal.periods import Period
from sanctions.corrective_actions.models import Cap


def unmet_caps(plan: Plan) -> QuerySet[Cap]:
    """The latest first."""
    return _caps(plan).filter(status=Cap.Status.NOT_MET).order_by("-closed_on", "-pk")


def unmet_cap(plan: Plan, measure: str, *, stratum: str | None = None) -> Cap | None:
    """The latest CAP on this measure that the state closed as not met. It allows a sanction."""
    return next((cap for cap in unmet_caps(plan) if concerns(cap, measure, stratum)), None)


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
    return any(
        finding.measure == measure and (stratum is None or finding.stratum in ("", stratum))
        for finding in cap.findings.all()
    )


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
