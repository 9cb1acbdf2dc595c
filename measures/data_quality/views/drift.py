"""Drift alerts, and volume by month."""

from contextlib import ExitStack

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from measures.data_quality import actions, charts, lists, selectors, volumes
from measures.data_quality.drift.history import ALL, MATURE_LAG
from measures.data_quality.models import DriftAlert
from portal.accounts.middleware import MembershipRequest
from portal.accounts.models import Plan
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.submissions.models import Submission
from portal.web.forms import ReasonForm, bound, errors_on, flashed
from portal.web.responses import form_page

FILES_SHOWN = 10


def alerts(request: MembershipRequest) -> HttpResponseBase:
    shown = lists.AlertList(request, selectors.alerts_for(request.membership))
    return shown.export() or render(request, "data_quality/alerts.html", {"alerts": shown})


def alert(request: MembershipRequest, pk: int) -> HttpResponseBase:
    member, alert = request.membership, DriftAlert.find(request.membership, pk)
    rows = chart = None
    if alert.has_rows:
        with ExitStack() as held:
            found = held.enter_context(selectors.open_rows(alert))
            rows = lists.AlertRowList(request, found, columns=lists.AlertRowList.columns_for(alert))
            if file := rows.export(about=alert, holding=held):
                return file
        audit.record("drift_alert.rows_viewed", by=member, about=alert)
    elif alert.is_of_volume:
        latest = selectors.analyses_for(member).filter(plan=alert.plan_id).first()
        if latest and alert.subject in latest.history.series:
            chart = charts.of_volume(volumes.volume_of(latest, alert.subject))
    files = sorted(alert.explanation.files, key=lambda file: -file.affected)[:FILES_SHOWN]
    named = Submission.visible_to(member).in_bulk([file.submission for file in files])
    context = {
        "alert": alert,
        "plan": alert.plan,
        "found": alert.explanation,
        "files": [(named.get(file.submission), file) for file in files],
        "rows": rows,
        "chart": chart,
    }
    return render(request, "data_quality/alert.html", context)


def dismiss(request: MembershipRequest, pk: int) -> HttpResponse:
    alert = DriftAlert.find(request.membership, pk)
    request.membership.require(Permission.REVIEW_CASES)
    form = bound(request, ReasonForm)
    if form.is_valid():
        with errors_on(form):
            actions.dismiss_alert(alert=alert, by=request.membership, **form.cleaned_data)
            messages.success(request, "Alert dismissed. It will reopen if the change grows.")
            return redirect(alert)
    lead = (
        "Use this when the change has a good reason, such as a provider who left the network. "
        "The alert opens again if the change grows."
    )
    return form_page(
        request, form, title="Dismiss this alert", button="Dismiss", lead=lead, back=alert
    )


@require_POST
def reopen(request: MembershipRequest, pk: int) -> HttpResponse:
    alert = DriftAlert.find(request.membership, pk)
    with flashed(request, "Alert reopened. It is listed with the plan's open alerts again."):
        actions.reopen_alert(alert=alert, by=request.membership)
    return redirect(alert)


def volume(request: MembershipRequest, pk: int) -> HttpResponseBase:
    member, plan = request.membership, Plan.find(request.membership, pk)
    latest = selectors.analyses_for(member).filter(plan=plan).first()
    context: dict[str, object] = {"plan": plan, "coverage": selectors.coverage_of(latest)}
    if latest:
        every = volumes.volumes_of(latest)
        series = lists.SeriesList(request, every)
        if file := series.export(about=plan):
            return file
        # A finding's link can name a provider who is no longer one of the large ones.
        asked = request.GET.get("series") or ALL
        shown = volumes.volume_of(latest, asked if asked in latest.history.series else ALL)
        context |= {
            "volume": shown,
            "is_gone": asked != shown.series.key,
            "every": every,
            "series": series,
            "chart": charts.of_volume(shown),
            "triangle": shown.triangle(),
            "lags": range(MATURE_LAG + 1),
            "cutoff": latest.history.months[-2].end,
            "has_members": any(latest.history.members),
            "alerts": selectors.open_alerts(member).filter(plan=plan, subject=shown.series.key),
        }
    return render(request, "data_quality/volume.html", context)
