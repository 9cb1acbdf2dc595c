from django.contrib import messages
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from portal.accounts.middleware import MembershipRequest
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.formats.tables import layouts, writer
from portal.reference_data import actions, lists
from portal.reference_data import validation as validations
from portal.reference_data.forms import OwnListForm, ReferenceForm, SendListForm
from portal.reference_data.models import Difference, EnrollmentValidation, ReferenceFile
from portal.reference_data.reference import KINDS
from portal.web import responses
from portal.web.forms import bound, errors_on, flashed
from portal.web.lists import searching


def template(request: MembershipRequest, key: str) -> HttpResponse:
    if key not in layouts.TEMPLATES:
        raise Http404
    content = writer.template(layouts.TEMPLATES[key])
    return responses.attachment(content, f"{key}-template.xlsx", responses.XLSX)


def reference_files(request: MembershipRequest) -> HttpResponseBase:
    request.membership.require(Permission.READ_AUDIT_TRAIL)
    form = bound(request, ReferenceForm, member=request.membership)
    if form.is_valid():
        with errors_on(form):
            fields = form.cleaned_data
            upload = fields.pop("file")
            state = request.membership.state
            return redirect(
                actions.receive_reference(
                    state=state, upload=upload, by=request.membership, **fields
                )
            )
    rows = ReferenceFile.visible_to(request.membership).select_related("by__person").order_by("-pk")
    files = lists.ReferenceFileList(request, rows)
    context = {"form": form, "files": files, "kinds": KINDS}
    return files.export() or render(request, "registry/files.html", context)


def reference_file(request: MembershipRequest, pk: int) -> HttpResponse:
    source = ReferenceFile.find(request.membership, pk)
    audit.record_problems_viewed(source, by=request.membership)
    return render(
        request, "registry/file.html", {"file": source, "layout": KINDS[source.kind].layout}
    )


def reference_download(request: MembershipRequest, pk: int) -> HttpResponseBase:
    source = ReferenceFile.find(request.membership, pk)
    audit.record("reference_file.downloaded", by=request.membership, about=source)
    return responses.download(source.file, source.name)


def member_lists(request: MembershipRequest) -> HttpResponseBase:
    form = bound(request, SendListForm, member=request.membership)
    if form.is_valid():
        with errors_on(form):
            return redirect(actions.send_list(by=request.membership, **form.cleaned_data))
    rows = (
        EnrollmentValidation.visible_to(request.membership).select_related("plan").order_by("-pk")
    )
    sent = lists.MemberListList(request, rows)
    context = {"form": form, "sent": sent}
    return sent.export() or render(request, "registry/member_lists.html", context)


def member_list(request: MembershipRequest, pk: int) -> HttpResponseBase:
    validation = EnrollmentValidation.find(request.membership, pk)
    form = OwnListForm() if searching(request) else bound(request, OwnListForm)
    if form.is_valid():
        with errors_on(form):
            actions.answer(validation=validation, by=request.membership, **form.cleaned_data)
            return redirect(validation)
    differences = lists.DifferenceList(request, validation.differences.order_by("resolution", "pk"))
    if export := differences.export(about=validation):
        return export
    audit.record_problems_viewed(validation, by=request.membership)
    differing = validation.differences.count()
    if differing:
        audit.record("member_list.viewed", by=request.membership, about=validation)
    context = {
        "validation": validation,
        "form": form,
        "differences": differences,
        "differing": differing,
        "still_open": validation.differences.filter(resolution="").count(),
    }
    return render(request, "registry/member_list.html", context)


def member_list_download(request: MembershipRequest, pk: int) -> HttpResponseBase:
    validation = EnrollmentValidation.find(request.membership, pk)
    audit.record("member_list.downloaded", by=request.membership, about=validation)
    name = f"members-{validation.plan.code}-{validation.period}.csv"
    return responses.csv_attachment(validations.state_list_csv(validation), name)


@require_POST
def agree(request: MembershipRequest, pk: int) -> HttpResponse:
    validation = EnrollmentValidation.find(request.membership, pk)
    with flashed(
        request, "You agreed with the state's list. Member months will be counted from it."
    ):
        actions.answer(validation=validation, own_list=None, by=request.membership)
    return redirect(validation)


@require_POST
def resolve(request: MembershipRequest, pk: int) -> HttpResponse:
    validation = EnrollmentValidation.find(request.membership, pk)
    resolution = request.POST.get("resolution", "")
    ticked = [int(pk) for pk in request.POST.getlist("difference") if pk.isdecimal()]
    everyone = "all" in request.POST
    if resolution not in Difference.Resolution.values or not (ticked or everyone):
        messages.error(request, "Select the members, and then choose which list is correct.")
        return redirect(validation)
    with flashed(
        request,
        "Your decision is recorded. Enrollment is corrected once every difference is decided.",
    ):
        actions.resolve(
            validation=validation,
            differences=None if everyone else ticked,
            resolution=resolution,
            by=request.membership,
        )
    return redirect(validation)
