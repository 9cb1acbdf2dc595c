"""Ask for a report, and record an independent audit."""

from collections.abc import Sequence
from datetime import date

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone

from measures.validation_reports import audits
from measures.validation_reports.models import EncounterAudit, ValidationReport
from measures.validation_reports.preparing import prepare
from portal import jobs
from portal.accounts.models import Membership, Plan
from portal.accounts.roles import Permission
from portal.accounts.selectors import state_only
from portal.activity import audit
from portal.attachments.actions import attach
from portal.periods import Period
from portal.problems import BadInput, Conflict
from portal.web.uploads import Upload

Kind = ValidationReport.Kind


@transaction.atomic
def request_report(
    *, kind: str, period: Period, by: Membership, plan: Plan | None = None
) -> ValidationReport:
    """Queue a report. A plan's people get their own plan's, and MCPAR's is the state's alone."""
    if kind == Kind.MCPAR:
        state_only(by)
    plan = plan or by.plan
    if by.files_only or (plan and not Plan.visible_to(by).filter(pk=plan.pk).exists()):
        raise PermissionDenied
    if kind == Kind.VALIDATION and plan is None:
        raise BadInput.at("plan", "no_plan", "A validation report is of one plan. Choose it.")
    if kind == Kind.MCPAR and plan:
        raise BadInput.at("plan", "one_plan", "MCPAR's fields cover every plan. Leave this blank.")
    if period.cadence == "week" or period.start > by.state.today():
        raise BadInput.at("period", "bad_period", "Give a year, quarter or month that has begun.")
    report = {"state": by.state, "plan": plan, "kind": kind, "period": str(period)}
    under_way = ValidationReport.unscoped.filter(status=ValidationReport.Status.PREPARING, **report)
    if found := under_way.first():
        return found
    created = ValidationReport.unscoped.create(by=by, **report)
    audit.record("validation_report.requested", by=by, about=created)
    jobs.enqueue(prepare, lane=created.lane, report_id=created.pk)
    return created


@transaction.atomic
def record_audit(
    *,
    plan: Plan,
    auditor: str,
    completed_on: date,
    covers_from: date,
    covers_to: date,
    by: Membership,
    posted_at: str = "",
    documents: Sequence[Upload] = (),
) -> EncounterAudit:
    by.require(Permission.RUN_MEASURES, plan)
    if completed_on > plan.state.today():
        raise BadInput.at("completed_on", "bad_dates", "Record an audit once it is complete.")
    if covers_to < covers_from:
        raise BadInput.at("covers_to", "bad_dates", "The last date is before the first.")
    if completed_on < covers_to:
        message = "An audit cannot cover services that were given after it was completed."
        raise BadInput.at("covers_to", "bad_dates", message)
    recorded = EncounterAudit.unscoped.create(
        plan=plan,
        auditor=auditor,
        completed_on=completed_on,
        covers_from=covers_from,
        covers_to=covers_to,
        posted_at=posted_at,
        by=by,
    )
    recorded.documents.set([attach(each, plan=plan, by=by) for each in documents])
    audit.record("encounter_audit.recorded", by=by, about=recorded, completed_on=completed_on)
    _follow(plan)
    return recorded


@transaction.atomic
def note_posting(*, recorded: EncounterAudit, posted_at: str, by: Membership) -> None:
    """Say where the audit's results are posted, which is often some time after it ends."""
    recorded = _standing(recorded, by)
    recorded.posted_at = posted_at
    recorded.save()
    audit.record("encounter_audit.posted", by=by, about=recorded)


@transaction.atomic
def withdraw_audit(*, recorded: EncounterAudit, by: Membership) -> None:
    """Take back an audit that was recorded by mistake."""
    recorded = _standing(recorded, by)
    recorded.withdrawn_at = timezone.now()
    recorded.save()
    audit.record("encounter_audit.withdrawn", by=by, about=recorded)
    _follow(recorded.plan)


def _standing(recorded: EncounterAudit, by: Membership) -> EncounterAudit:
    by.require(Permission.RUN_MEASURES, recorded)
    recorded = recorded.locked()
    if recorded.withdrawn_at:
        raise Conflict("This audit has been withdrawn.")
    return recorded


def _follow(plan: Plan) -> None:
    audits.keep_todo(audits.schedules_of([plan], plan.state.today())[0])
