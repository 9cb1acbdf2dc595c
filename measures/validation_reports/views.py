from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from measures.validation_reports import actions, audits, downloads, forms, lists
from measures.validation_reports.models import EncounterAudit, ValidationReport
from portal.accounts.middleware import MembershipRequest
from portal.accounts.models import Plan
from portal.accounts.roles import Permission
from portal.web import responses
from portal.web.forms import bound, errors_on, flashed


def _schedules(request: MembershipRequest) -> list[audits.AuditSchedule]:
    plans = Plan.visible_to(request.membership).order_by("name", "pk")
    return audits.schedules_of(plans, request.membership.state.today())


def reports(request: MembershipRequest) -> HttpResponseBase:
    membership = request.membership
    form = bound(
        request, forms.ReportForm, member=membership, initial={"kind": request.GET.get("kind")}
    )
    if form.is_valid():
        with errors_on(form):
            return redirect(actions.request_report(by=membership, **form.cleaned_data))
    rows = ValidationReport.visible_to(membership).defer("stored").select_related("plan")
    prepared = lists.ReportList(request, rows.order_by("-pk"))
    context = {"form": form, "reports": prepared, "schedules": _schedules(request)}
    return prepared.export() or render(request, "validation_reports/reports.html", context)


def report(request: MembershipRequest, pk: int) -> HttpResponse:
    found = ValidationReport.find(request.membership, pk)
    return render(request, "validation_reports/report.html", {"report": found})


def download(request: MembershipRequest, pk: int, form: str) -> HttpResponse:
    found = ValidationReport.find(request.membership, pk)
    if form not in downloads.FORMATS or found.content is None:
        raise Http404
    return downloads.download(found, form, request.membership)


def recorded_audits(request: MembershipRequest) -> HttpResponseBase:
    membership = request.membership
    if request.method == "POST":
        membership.require(Permission.RUN_MEASURES)
    form = bound(request, forms.AuditForm, member=membership)
    if form.is_valid():
        with errors_on(form):
            actions.record_audit(by=membership, **form.cleaned_data)
            return redirect("data-quality-report-audits")
    rows = EncounterAudit.visible_to(membership).filter(withdrawn_at=None).select_related("plan")
    recorded = lists.AuditList(request, rows.prefetch_related("documents").order_by("-pk"))
    context = {"form": form, "audits": recorded, "schedules": _schedules(request)}
    return recorded.export() or render(request, "validation_reports/audits.html", context)


def posting(request: MembershipRequest, pk: int) -> HttpResponse:
    recorded = EncounterAudit.find(request.membership, pk)
    request.membership.require(Permission.RUN_MEASURES)
    form = bound(request, forms.PostingForm, initial={"posted_at": recorded.posted_at})
    if form.is_valid():
        with errors_on(form):
            actions.note_posting(recorded=recorded, by=request.membership, **form.cleaned_data)
            return redirect("data-quality-report-audits")
    lead = f"{recorded}, for {recorded.plan}."
    return responses.form_page(
        request, form, title="Audit results posted", button="Save", lead=lead
    )


@require_POST
def withdraw_audit(request: MembershipRequest, pk: int) -> HttpResponse:
    recorded = EncounterAudit.find(request.membership, pk)
    with flashed(request, "The audit is withdrawn, and no longer sets the next due date."):
        actions.withdraw_audit(recorded=recorded, by=request.membership)
    return redirect("data-quality-report-audits")
