"""The workbook, the check before submitting, and earlier versions."""

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render

from portal.accounts.middleware import MembershipRequest
from portal.accounts.roles import Permission
from portal.web.forms import bound, errors_on
from portal.wording import long_date
from sanctions.reconciliation import downloads
from sanctions.reconciliation.actions import drafts
from sanctions.reconciliation.forms import VersionForm, WorkbookForm
from sanctions.reconciliation.models import Version, Worksheet
from sanctions.reconciliation.views.steps import catch_up, step
from sanctions.reconciliation.worksheet_state import WorksheetState


@step()
def workbook(request: MembershipRequest, worksheet: Worksheet) -> HttpResponseBase:
    return downloads.workbook(worksheet, request.membership)


@step(Permission.UPLOAD, *Worksheet.LIVE)
def upload(request: MembershipRequest, worksheet: Worksheet) -> HttpResponse:
    form = bound(request, WorkbookForm)
    if form.is_valid():
        with errors_on(form):
            version = drafts.upload_workbook(
                worksheet=worksheet, by=request.membership, **form.cleaned_data
            )
            messages.success(
                request,
                f"Your workbook is saved as version {version.number}. It is not submitted yet.",
            )
            return redirect("worksheet-submit", worksheet.pk)
    return render(request, "reconciliation/upload.html", {"worksheet": worksheet, "form": form})


@step(None, *Worksheet.LIVE)
def submit(request: MembershipRequest, worksheet: Worksheet) -> HttpResponse:
    """Anyone at the plan can see what is open. Only a compliance officer submits."""
    if request.membership.is_state and request.method != "POST":
        return redirect(worksheet)
    worksheet_state = WorksheetState(worksheet, request.membership)
    form = bound(request, VersionForm, initial={"version": worksheet_state.number})
    if form.is_valid():
        with errors_on(form):
            version = drafts.submit(worksheet=worksheet, by=request.membership, **form.cleaned_data)
            messages.success(
                request,
                f"Version {version.number} was submitted. The state plans to complete its "
                f"review by {long_date(worksheet.cycle.review_due)}.",
            )
            return redirect(worksheet)
    catch_up(form, "version", worksheet_state.number)
    context = {
        "worksheet": worksheet,
        "worksheet_state": worksheet_state,
        "assessment": worksheet_state.assessment,
        "form": form,
    }
    return render(request, "reconciliation/submit.html", context)


def version(request: MembershipRequest, pk: int) -> HttpResponse:
    version = Version.find(request.membership, pk)
    worksheet_state = WorksheetState(version.worksheet, request.membership)
    assessment = worksheet_state.assess(version.answers)
    context = {
        "version": version,
        "worksheet": version.worksheet,
        "worksheet_state": worksheet_state,
        "assessment": assessment,
        "items": worksheet_state.reviewed(assessment).values(),
    }
    return render(request, "reconciliation/version.html", context)


def version_original(request: MembershipRequest, pk: int) -> HttpResponseBase:
    return downloads.original(Version.find(request.membership, pk), request.membership)
