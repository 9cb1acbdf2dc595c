"""A worksheet's own page, the cost report, and what lies behind Table A."""

from contextlib import ExitStack

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render

from measures.engine.categories import mapping_of
from portal.accounts.middleware import MembershipRequest
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.web.forms import errors_on
from portal.wording import long_date
from sanctions.reconciliation import comparisons, downloads, drill_down
from sanctions.reconciliation.actions import cost_reports
from sanctions.reconciliation.forms import CostReportFileForm, CostReportForm
from sanctions.reconciliation.lists import ComparedClaimList
from sanctions.reconciliation.models import CostReport, Worksheet
from sanctions.reconciliation.views.steps import step
from sanctions.reconciliation.worksheet_state import WorksheetState


@step()
def worksheet(request: MembershipRequest, worksheet: Worksheet) -> HttpResponse:
    worksheet_state = WorksheetState(worksheet, request.membership)
    context = {
        "worksheet": worksheet,
        "cycle": worksheet.cycle,
        "worksheet_state": worksheet_state,
        "live": worksheet.status in Worksheet.LIVE,
        "report": worksheet.cost_reports.last(),
        "outcome": worksheet.outcome,
        "mapping": mapping_of(worksheet.cycle.governing.rules),
        "events": [remark for remark in worksheet_state.remarks if not remark.variance],
    }
    return render(request, "reconciliation/worksheet.html", context)


@step(Permission.UPLOAD, *Worksheet.UNRELEASED)
def file_cost_report(request: MembershipRequest, worksheet: Worksheet) -> HttpResponse:
    posted, as_file = request.method == "POST", "as_file" in request.POST
    sent = CostReportFileForm(request.POST, request.FILES) if as_file else CostReportFileForm()
    typed = CostReportForm(request.POST if posted and not as_file else None, worksheet=worksheet)
    form = sent if as_file else typed
    if form.is_valid():
        with errors_on(form):
            report = cost_reports.file_cost_report(
                worksheet=worksheet,
                by=request.membership,
                upload=sent.cleaned_data["file"] if as_file else None,
                entries=() if as_file else list(typed.entries()),
            )
            messages.success(
                request,
                "Your cost report was filed. The state plans to release the comparison "
                f"on {long_date(worksheet.cycle.release_on)}.",
            )
            return redirect(report)
    context = {"worksheet": worksheet, "sent": sent, "typed": typed}
    return render(request, "reconciliation/file_cost_report.html", context)


@step()
def cost_report_template(request: MembershipRequest, worksheet: Worksheet) -> HttpResponseBase:
    return downloads.cost_report_template(worksheet)


def cost_report(request: MembershipRequest, pk: int) -> HttpResponse:
    report = CostReport.find(request.membership, pk)
    worksheet, filing = report.worksheet, cost_reports.filing_of(report)
    categories = cost_reports.categories_of(worksheet)
    filings = list(worksheet.cost_reports.select_related("by__person"))
    context = {
        "report": report,
        "worksheet": worksheet,
        "filing": filing,
        "rows": [(row, categories.get(row.category)) for row in filing.rows],
        "filings": filings,
        "latest": filings[-1],
        "unreleased": worksheet.status in Worksheet.UNRELEASED,
    }
    return render(request, "reconciliation/cost_report.html", context)


def cost_report_original(request: MembershipRequest, pk: int) -> HttpResponseBase:
    return downloads.original(CostReport.find(request.membership, pk), request.membership)


@step(Permission.RUN_MEASURES)
def preview(request: MembershipRequest, worksheet: Worksheet) -> HttpResponse:
    comparison = comparisons.preview(worksheet=worksheet, by=request.membership)
    variances = comparison.variances(worksheet.cycle.rules.range)
    context = {"worksheet": worksheet, "comparison": comparison, "variances": variances}
    return render(request, "reconciliation/preview.html", context)


@step()
def claims(request: MembershipRequest, worksheet: Worksheet, category: str) -> HttpResponseBase:
    row, rules = drill_down.row_of(worksheet, category), worksheet.cycle.governing.rules
    by = (request.POST or request.GET).get("by", "")
    with ExitStack() as held:
        rows = held.enter_context(drill_down.open_claims(worksheet, row.key, by))
        shown = ComparedClaimList(request, rows, sort="-units" if by == "units" else "-dollars")
        if file := shown.export(worksheet, holding=held):
            return file
    audit.record(
        "worksheet.claims_viewed", by=request.membership, about=worksheet, category=row.key
    )
    mapped = mapping_of(rules).categories.get(row.key)
    service = rules.services[mapped.service] if mapped and mapped.service else None
    names = (
        name
        for criterion in (service.any_of if service else ())
        for name in criterion.code_sets.values()
    )
    context = {
        "worksheet": worksheet,
        "row": row,
        "claims": shown,
        "service": service,
        "code_sets": [rules.code_sets[name] for name in dict.fromkeys(names)],
    }
    return render(request, "reconciliation/claims.html", context)


@step()
def claims_csv(request: MembershipRequest, worksheet: Worksheet, category: str) -> HttpResponseBase:
    return downloads.claims(worksheet, category, request.membership)
