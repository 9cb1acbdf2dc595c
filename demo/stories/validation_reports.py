"""Each plan's last independent audit, of which one is nearly three years old, and a few reports."""

from datetime import timedelta

from demo.stage import Stage
from measures.validation_reports import actions
from measures.validation_reports.models import ValidationReport
from portal import jobs
from portal.accounts.roles import Role
from portal.periods import Period
from portal.rulebooks.models import rules_of

Kind = ValidationReport.Kind
# Ohio's second plan has a study and unlikely claims, and Oregon's plans have late claims and pends.
REPORTS = {"ohio": (Kind.VALIDATION, Kind.MCPAR), "oregon": (Kind.TIMELINESS,)}


def tell(stage: Stage) -> None:
    reviewer, plans = stage.member(Role.STATE_REVIEWER), list(stage.state.plans.order_by("pk"))
    for plan in plans:
        completed_on = stage.today - timedelta(days=1000 if plan == plans[1] else 400)
        year = Period.containing(completed_on, "year").shifted(-1)
        actions.record_audit(
            plan=plan,
            auditor="Synthetic Review Organization",
            completed_on=completed_on,
            covers_from=year.start,
            covers_to=year.end,
            by=reviewer,
        )
    # The quarter that ended last is usually still in its run-out.
    quarter = Period.containing(stage.today, "quarter").shifted(-2)
    for kind in REPORTS.get(rules_of(stage.state).key, ()):
        about = plans[1] if kind == Kind.VALIDATION else None
        report = actions.request_report(kind=kind, period=quarter, plan=about, by=reviewer)
        jobs.finish(lanes=[report.lane])
