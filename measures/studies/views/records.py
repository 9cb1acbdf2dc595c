from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from measures.studies.actions import records
from measures.studies.forms import AnswerForm, BulkAnswerForm, EntryForm, with_more_rows
from measures.studies.models import SampledRecord, Study
from portal.accounts.middleware import MembershipRequest
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.web.forms import ReasonForm, bound, errors_on, flashed
from portal.web.responses import form_page


def record(request: MembershipRequest, pk: int) -> HttpResponse:
    membership, record = request.membership, SampledRecord.find(request.membership, pk)
    more_rows = "more" in request.POST
    form: AnswerForm | EntryForm
    if membership.is_state:
        form = EntryForm(
            with_more_rows(request.POST) if more_rows else request.POST or None, record=record
        )
    else:
        form = bound(request, AnswerForm, record=record)
    if not more_rows and form.is_valid():
        with errors_on(form):
            if isinstance(form, EntryForm):
                return _review(request, record, form)
            records.answer_records(
                study=record.study,
                documents={record.number: form.cleaned_data["documents"]},
                answer=form.cleaned_data["answer"],
                by=membership,
            )
            messages.success(
                request, f"Your response for {record.label} was sent. The auditor will review it."
            )
            return redirect(record.study)
    audit.record("sampled_record.viewed", by=membership, about=record)
    reported = records.reported_in(record)
    context = {
        "record": record,
        "study": record.study,
        "form": form,
        "reported": reported,
        "names": sorted({encounter.member_name for encounter in reported} - {""}),
        "assessment": records.assessment_of(record) if record.entry_shown_to(membership) else None,
        "under_way": record.study.status in records.UNDER_WAY,
    }
    return render(request, "studies/record.html", context)


def _review(request: MembershipRequest, record: SampledRecord, form: EntryForm) -> HttpResponse:
    records.review_record(record=record, entry=form.entry, by=request.membership)
    messages.success(request, f"Your entry for {record.label} is saved.")
    if "next" not in request.POST:
        return redirect(record)
    return redirect(
        record.study.records.filter(status=record.Status.RECEIVED).first() or record.study
    )


def send_back(request: MembershipRequest, pk: int) -> HttpResponse:
    record = SampledRecord.find(request.membership, pk)
    request.membership.require(Permission.RECORD_STUDIES)
    form = bound(request, ReasonForm)
    if form.is_valid():
        with errors_on(form):
            records.return_record(record=record, by=request.membership, **form.cleaned_data)
            return redirect(record)
    lead = (
        "It then counts as not provided. The plan gets a second notice for it if it has not had "
        "one. If that notice has run out, the record is missing."
    )
    title = f"Return {record.label} as incomplete"
    return form_page(request, form, title=title, button="Return it", lead=lead, back=record)


@require_POST
def answer_many(request: MembershipRequest, pk: int) -> HttpResponse:
    study = Study.find(request.membership, pk)
    request.membership.require(Permission.UPLOAD)
    form = bound(request, BulkAnswerForm, count=study.records.count())
    if not form.is_valid():
        messages.error(request, "Select one or more records first.")
        return redirect(study)
    with flashed(request, "Your response was sent. The auditor will review the selected records."):
        records.answer_records(
            study=study,
            documents=dict.fromkeys(form.cleaned_data["records"], ()),
            answer=form.cleaned_data["answer"],
            by=request.membership,
        )
    return redirect(study)
