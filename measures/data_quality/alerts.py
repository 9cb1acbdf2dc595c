"""Keep a plan's alerts in step with its anomalies."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from functools import cache

from django.urls import reverse
from django.utils import timezone

from measures.data_quality import check_drift, explanations, plan_history, wording
from measures.data_quality.drift.anomalies import Anomaly, Kind
from measures.data_quality.drift.history import ALERT_MONTHS, History
from measures.data_quality.drift.volume import Reading, Verdict
from measures.data_quality.explanations import Explanation
from measures.data_quality.models import DriftAlert, DriftAnalysis
from measures.engine.inputs import Inputs, PlanData, open_plan_data
from measures.federal_checks import selectors as federal
from portal.accounts.models import Plan
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.activity.notifications import mail
from portal.activity.topics import Topic
from portal.wording import counted

Status = DriftAlert.Status
Readings = Mapping[str, list[Reading]]
# A dismissed alert opens again once its worst month is this much further out.
WORSE_BY = 0.15
_MEASURED = (
    *("label", "first_month", "last_month", "encounters"),
    *("detail", "peer_change", "severity"),
)


def drafts_of(
    found: Sequence[Anomaly], analysis: DriftAnalysis, readings: Readings
) -> list[DriftAlert]:
    """Return an unsaved alert for each anomaly. The store is opened only for a new explanation."""
    known = list(DriftAlert.unscoped.filter(plan=analysis.plan_id)) if analysis.judged_at else []
    drafts = [_draft(anomaly, analysis) for anomaly in found]
    with ExitStack() as held:

        @cache
        def data() -> PlanData:
            inputs = Inputs.model_validate(analysis.inputs)
            return held.enter_context(open_plan_data(inputs, analysis.rulebook.rules))

        services = cache(lambda: plan_history.load_arrivals(data()))
        for anomaly, draft in zip(found, drafts, strict=True):
            if same := next((each for each in known if _gist(each) == _gist(draft)), None):
                draft.detail = same.detail
                continue
            explained = _explain(anomaly, analysis, readings, data, services)
            explained.months = explanations.months_of(anomaly, analysis.history)
            draft.detail = explained.model_dump(mode="json")
    return drafts


def _gist(alert: DriftAlert) -> tuple[object, ...]:
    return alert.kind, alert.subject, alert.months, alert.encounters


def _draft(anomaly: Anomaly, analysis: DriftAnalysis) -> DriftAlert:
    history, label, peer_change, severity = analysis.history, "", None, float(len(anomaly.files))
    if anomaly.readings:
        worst = max((r for r in anomaly.readings if r.is_alarming), key=lambda r: abs(r.change))
        label, peer_change = history.series[anomaly.subject].label, worst.peer_change
        severity = abs(worst.change)
    elif anomaly.shifts:
        shift = max(anomaly.shifts, key=lambda each: abs(each.tally.rate - each.usual))
        severity = abs(shift.tally.rate - shift.usual)
        if anomaly.kind == Kind.BLANK_FIELD:
            label = wording.field_label(anomaly.subject)
        else:
            check = federal.checks_of(analysis.plan.state)[anomaly.subject]
            label = f"{check.title} ({check.id})"
            peer_change = shift.peer_change if check_drift.is_share(check) else None
    return DriftAlert(
        plan=analysis.plan,
        kind=anomaly.kind.value,
        subject=anomaly.subject,
        label=label[:300],
        first_month=str(history.months[anomaly.months[0]]),
        last_month=str(history.months[anomaly.months[-1]]),
        encounters=anomaly.encounters,
        peer_change=None if peer_change is None else round(100 * peer_change, 1),
        severity=severity,
    )


def _explain(
    anomaly: Anomaly,
    analysis: DriftAnalysis,
    readings: Readings,
    data: Callable[[], PlanData],
    services: Callable[[], plan_history.Services],
) -> Explanation:
    history = analysis.history
    first, last = history.months[anomaly.months[0]], history.months[anomaly.months[-1]]
    if anomaly.readings:
        keys, query = list(services().titles), services().query
        of_series = readings[anomaly.subject]
        return explanations.explain_volume(
            data().warehouse, history, anomaly, of_series, keys, query
        )
    if anomaly.kind != Kind.CHECK:
        files = [file.submission for file in anomaly.files]
        query, values = explanations.rows_at_fault(
            anomaly.kind, anomaly.subject, first.start, last.end, files
        )
        return explanations.explain_rows(data().warehouse, query, **values)
    (result,) = federal.results_of_plans([analysis.plan], months=[last], keys=[anomaly.subject])
    found = Explanation()
    if result.errors:
        with federal.open_rows(result) as rows:
            if rows and "control_number" in rows.evidence.columns:
                errors = rows.filter(is_error=True)
                found = explanations.explain_rows(rows.warehouse, errors.query, **errors.values)
    found.counts_errors = check_drift.counts_errors(result.check)
    return found


def store(
    drafts: Sequence[DriftAlert],
    analysis: DriftAnalysis,
    readings: Readings,
    accounted_for: Sequence[Anomaly],
) -> list[DriftAlert]:
    """Raise, update and close the plan's alerts, and return the new ones. It needs a transaction."""
    plan = analysis.plan.locked()
    today = plan.state.today()
    left = list(DriftAlert.unscoped.filter(plan=plan).order_by("-pk"))
    raised = []
    for draft in drafts:
        alert = next((each for each in left if _is_same(each, draft)), None)
        if alert is None:
            draft.raised_on = today
            draft.save()
            audit.record("drift_alert.raised", by=None, about=draft)
            raised.append(draft)
        else:
            left.remove(alert)
            _update(alert, draft)
    for alert in left:
        if alert.status == Status.OPEN:
            alert.status = _why_gone(alert, analysis.history, readings, accounted_for)
            alert.closed_on = today
            alert.save()
            audit.record(f"drift_alert.{alert.status}", by=None, about=alert)
    return raised


def announce(raised: Sequence[DriftAlert], plan: Plan) -> None:
    """Send one message for them all. It gives no title, since a title can name a provider."""
    if not raised:
        return
    subject = f"{counted(len(raised), 'new drift alert')} ({plan})"
    text = " ".join(f"{each.get_kind_display()}, {each.months_label}." for each in raised)
    url = reverse("data-quality-plan", args=[plan.pk])
    if len(raised) == 1:
        url = raised[0].get_absolute_url()
    mail.tell(mail.holders(Permission.REVIEW_CASES, plan), subject, url, text)
    # An alert is no legal notice, so the plan's people may choose how they get it.
    mail.tell(mail.holders(Permission.UPLOAD, plan), subject, url, text, topic=Topic.FILES)


def _is_same(alert: DriftAlert, draft: DriftAlert) -> bool:
    overlaps = alert.first_month <= draft.last_month and draft.first_month <= alert.last_month
    return overlaps and (alert.kind, alert.subject) == (draft.kind, draft.subject)


def _update(alert: DriftAlert, draft: DriftAlert) -> None:
    if any(getattr(alert, name) != getattr(draft, name) for name in _MEASURED):
        for name in _MEASURED:
            setattr(alert, name, getattr(draft, name))
        alert.updated_at = timezone.now()
    stays_dismissed = (
        alert.status == Status.DISMISSED
        and alert.severity < (alert.dismissed_severity or 0) + WORSE_BY
    )
    if alert.status != Status.OPEN and not stays_dismissed:
        alert.status, alert.closed_on = Status.OPEN, None
        audit.record("drift_alert.reopened", by=None, about=alert)
    alert.save()


def _why_gone(
    alert: DriftAlert, history: History, readings: Readings, accounted_for: Sequence[Anomaly]
) -> str:
    first, last = (history.index_of(month.start) for month in alert.months)
    if last < len(history.months) - 1 - ALERT_MONTHS:
        return Status.EXPIRED
    if any(each.subject == alert.subject and last in each.months for each in accounted_for):
        return Status.MERGED
    of_months = readings.get(alert.subject, [])[max(first, 0) : last + 1]
    # As the history moves on, a fault that lasts loses the good months that it was held against.
    if any(each.verdict == Verdict.TOO_LITTLE_HISTORY for each in of_months):
        return Status.EXPIRED
    return Status.MERGED if any(each.is_alarming for each in of_months) else Status.CLEARED
