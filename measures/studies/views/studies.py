from collections import Counter
from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from measures.models import Result
from measures.studies import actions, downloads, listings, lists
from measures.studies.actions import claims_extracts, records, results
from measures.studies.designs import RecordReview, designs_of
from measures.studies.forms import DocumentsForm, ExtractForm, StudyForm
from measures.studies.models import SampledRecord, Study
from portal.accounts.middleware import MembershipRequest
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.rulebooks.models import rules_of
from portal.web.forms import ReasonForm, bound, errors_on, flashed
from portal.web.lists import searching
from portal.web.responses import form_page
from portal.wording import counted


def studies(request: MembershipRequest) -> HttpResponseBase:
    found = Study.visible_to(request.membership).select_related("plan", "outcome")
    listed = lists.StudyList(request, found.prefetch_related("rulebook").order_by("-pk"))
    context = {"studies": listed, "designs": designs_of(rules_of(request.membership.state))}
    return listed.export() or render(request, "studies/studies.html", context)


def begin(request: MembershipRequest) -> HttpResponse:
    membership, designs = request.membership, designs_of(rules_of(request.membership.state))
    membership.require(Permission.RECORD_STUDIES)
    key = request.GET.get("study") or next(iter(designs), "")
    if key not in designs:
        raise Http404
    design = designs[key]
    form = bound(request, StudyForm, member=membership, design=design)
    if form.is_valid():
        with errors_on(form):
            return redirect(actions.begin_study(key=key, by=membership, **form.cleaned_data))
    wanted, button = "an extract from its claim system", "Ask for the extract"
    if isinstance(design, RecordReview):
        wanted, button = "the sampled members' records", "Draw the sample and send the request"
    lead = f"The plan is asked at once for {wanted}, and has {design.answer_within} to answer."
    return form_page(request, form, title=f"New {design.title.lower()}", button=button, lead=lead)


def study(request: MembershipRequest, pk: int) -> HttpResponseBase:
    membership, study = request.membership, Study.find(request.membership, pk)
    asked = DocumentsForm if study.reviews_records else ExtractForm
    form = asked() if searching(request) else bound(request, asked)
    if form.is_valid():
        with errors_on(form):
            if study.reviews_records:
                count = records.send_documents(study=study, by=membership, **form.cleaned_data)
                sent = f"You sent {counted(count, 'record')}."
                messages.success(request, f"{sent} The auditor will review what you sent.")
            else:
                claims_extracts.send_extract(study=study, by=membership, **form.cleaned_data)
            return redirect(study)
    context = {
        "study": study,
        "form": form,
        "steps": study.steps.select_related("by__person", "by__plan", "by__state"),
        "outcome": None if study.status == Study.Status.CANCELED else study.outcome,
        "results": _results_of(request, study),
    }
    if not study.reviews_records:
        audit.record_problems_viewed(study, by=membership)
        return render(request, "studies/comparison.html", context)
    return _review(request, study, context)


def _results_of(request: MembershipRequest, study: Study) -> list[Result]:
    current = Result.visible_to(request.membership).filter(
        Result.CURRENT, run__scorecard__plan=study.plan, period=study.period, extra__study=study.pk
    )
    return list(current.select_related("run__rulebook"))


def _review(request: MembershipRequest, study: Study, context: dict[str, Any]) -> HttpResponseBase:
    sample, statuses = study.records.all(), SampledRecord.Status
    counts = Counter(sample.values_list("status", flat=True))
    listed = lists.SampleList(request, sample, counts=counts)
    if export := listed.export(about=study):
        return export
    if counts:
        audit.record("study.rows_viewed", by=request.membership, about=study, part="sample")
    awaited = sample.filter(status=statuses.AWAITED)
    context |= {
        "sample": listed,
        "counts": counts,
        "next_record": sample.filter(status=statuses.RECEIVED).first(),
        "second_notice": awaited.exclude(second_notice_on=None).exists(),
    }
    return render(request, "studies/review.html", context)


def rows(request: MembershipRequest, pk: int, part: str) -> HttpResponseBase:
    study = Study.find(request.membership, pk)
    tables = {key.replace("_", "-"): each for key, each in listings.listings_of(study).items()}
    if study.outcome is None or part not in tables:
        raise Http404
    table = tables[part]
    with listings.open_rows(study.outcome, table) as found:
        listed = lists.OutcomeRowList(
            request, found, table=table, title=table.title, columns=lists.columns_of(table)
        )
        if export := listed.export(about=study):
            return export
    audit.record("study.rows_viewed", by=request.membership, about=study, part=part)
    context = {"study": study, "part": part, "tables": tables, "rows": listed}
    return render(request, "studies/rows.html", context)


def download(request: MembershipRequest, pk: int, part: str) -> HttpResponseBase:
    return downloads.download_of(Study.find(request.membership, pk), part, request.membership)


def letter(request: MembershipRequest, pk: int, step: int) -> HttpResponseBase:
    return downloads.letter_of(Study.find(request.membership, pk), step, request.membership)


@require_POST
def complete(request: MembershipRequest, pk: int) -> HttpResponse:
    study = Study.find(request.membership, pk)
    with flashed(
        request, "The review is complete. Its results will appear on the scorecard shortly."
    ):
        results.complete_review(study=study, by=request.membership)
    return redirect(study)


def reopen(request: MembershipRequest, pk: int) -> HttpResponse:
    study = Study.find(request.membership, pk)
    button = "Reopen the review" if study.reviews_records else "Ask for a new extract"
    lead = "The present results stay on the scorecard until there are new ones."
    return _with_reason(request, study, actions.reopen_study, button, lead)


def cancel(request: MembershipRequest, pk: int) -> HttpResponse:
    study = Study.find(request.membership, pk)
    lead = "This cannot be undone. The study stays on view, and its results no longer count."
    return _with_reason(request, study, actions.cancel_study, "Cancel the study", lead)


def _with_reason(
    request: MembershipRequest, study: Study, action: Callable[..., None], button: str, lead: str
) -> HttpResponse:
    request.membership.require(Permission.RECORD_STUDIES)
    form = bound(request, ReasonForm)
    if form.is_valid():
        with errors_on(form):
            action(study=study, by=request.membership, **form.cleaned_data)
            return redirect(study)
    context = {"study": study, "form": form, "button": button, "lead": lead}
    return render(request, "studies/reason.html", context)
