"""The changes that people make to drift."""

from django.db import transaction

from measures.data_quality import analysis
from measures.data_quality.models import DriftAlert
from portal.accounts.models import Membership, Plan
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.problems import Conflict


def may_request_analysis(member: Membership) -> bool:
    return _to_request(member) in member.can


def _to_request(member: Membership) -> Permission:
    return Permission.RUN_MEASURES if member.is_state else Permission.UPLOAD


@transaction.atomic
def request_analysis(*, by: Membership) -> None:
    """Analyze now the plans that the member may see, without waiting for the next day."""
    by.require(_to_request(by))
    audit.record("drift_analysis.requested", by=by, about=by.plan or by.state)
    analysis.queue(by.state, at_once=sorted(Plan.visible_to(by).values_list("pk", flat=True)))


@transaction.atomic
def dismiss_alert(*, alert: DriftAlert, reason: str, by: Membership) -> None:
    """Record that the change has a good reason. The alert opens again if it grows worse."""
    alert = _locked(alert, DriftAlert.Status.OPEN, by)
    alert.status, alert.closed_on = DriftAlert.Status.DISMISSED, by.state.today()
    alert.dismissed_by, alert.dismissal_reason = by, reason
    alert.dismissed_severity = alert.severity
    alert.save()
    audit.record("drift_alert.dismissed", by=by, about=alert)


@transaction.atomic
def reopen_alert(*, alert: DriftAlert, by: Membership) -> None:
    alert = _locked(alert, DriftAlert.Status.DISMISSED, by)
    alert.status, alert.closed_on = DriftAlert.Status.OPEN, None
    alert.save()
    audit.record("drift_alert.reopened", by=by, about=alert)


def _locked(alert: DriftAlert, status: DriftAlert.Status, by: Membership) -> DriftAlert:
    by.require(Permission.REVIEW_CASES, alert)
    alert.plan.locked()  # the job that updates alerts takes the same lock
    alert = alert.locked()
    if alert.status != status:
        now = alert.get_status_display()
        raise Conflict(f'The alert is not {status.label.lower()}: it stands at "{now}".')
    return alert
