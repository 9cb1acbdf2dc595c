"""Uploading a file, and what became of it."""

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from portal.accounts.middleware import MembershipRequest
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.rulebooks.models import rules_of
from portal.submissions import actions, lists
from portal.submissions.actions.batches import receive_each
from portal.submissions.downloads import download_of
from portal.submissions.file_totals import totals_of
from portal.submissions.forms import CertifyForm, UploadForm
from portal.submissions.models import Submission
from portal.submissions.store import exports
from portal.submissions.store.search import Edits
from portal.submissions.views.batches import show_uploaded
from portal.submissions.views.plans import sending_rules
from portal.warehouse import open_warehouse
from portal.web.forms import bound, errors_on, flashed
from portal.web.lists import searching


def submissions(request: MembershipRequest) -> HttpResponseBase:
    rows = Submission.visible_to(request.membership).select_related("plan").order_by("-pk")
    files = lists.SubmissionList(request, rows)
    return files.export() or render(request, "submissions/list.html", {"files": files})


def upload(request: MembershipRequest) -> HttpResponse:
    request.membership.require(Permission.UPLOAD)
    plan = request.membership.plan
    assert plan
    form = bound(request, UploadForm)
    if form.is_valid():
        uploads = form.cleaned_data["file"]
        how = {"test": form.cleaned_data["test"], "dry_run": "check" in request.POST}
        by = request.membership
        with errors_on(form):
            if len(uploads) > 1:
                return show_uploaded(
                    request, receive_each(plan=plan, uploads=uploads, by=by, **how)
                )
            received = actions.receive(plan=plan, upload=uploads[0], by=by, **how)
            return _show_received(request, *received)
    context = {"form": form, "intake": rules_of(plan.state).intake, **sending_rules(plan)}
    return render(request, "submissions/upload.html", context)


def _show_received(request: MembershipRequest, submission: Submission, new: bool) -> HttpResponse:
    if not new:
        messages.info(
            request,
            "This exact file was already sent, so it was not taken again. Send corrected claims in a "
            "new file. Claims that failed only for enrollment can be sent again from this page.",
        )
    return redirect(submission)


def submission(request: MembershipRequest, pk: int) -> HttpResponseBase:
    submission = Submission.find(request.membership, pk)
    posted = request.POST if request.method == "POST" and not searching(request) else None
    form = CertifyForm(posted, initial={"sha256": submission.sha256})
    if form.is_valid():
        with errors_on(form):
            fields = {name: form.cleaned_data[name] for name in ("sha256", "title")}
            actions.certify(submission=submission, by=request.membership, **fields)
            messages.success(request, "You certified this file. It now counts toward the measures.")
            return redirect(submission)
    context = {
        "submission": submission,
        "form": form,
        "statement": actions.statement_for(submission),
        "causes": exports.causes_of(submission),
    }
    if submission.awaits_certification:
        context["totals"] = totals_of([submission]).get(submission.pk)
    if submission.causes:
        with open_warehouse() as warehouse:
            rows = Edits(warehouse, submission)
            context["claims"] = claims = lists.FailedClaimList(request, rows, submission=submission)
            if export := claims.export(about=submission):
                return export
        audit.record("submission.claims_viewed", by=request.membership, about=submission)
    else:
        audit.record_problems_viewed(submission, by=request.membership)
    return render(request, "submissions/submission.html", context)


def progress(request: MembershipRequest, pk: int) -> HttpResponse:
    submission = Submission.find(request.membership, pk)
    if submission.finished:
        return HttpResponseClientRefresh() if request.htmx else redirect(submission)
    return render(request, "submissions/progress.html", {"submission": submission})


@require_POST
def send_checked(request: MembershipRequest, pk: int) -> HttpResponse:
    check = Submission.find(request.membership, pk)
    return _show_received(request, *actions.send_checked(check=check, by=request.membership))


@require_POST
def withdraw(request: MembershipRequest, pk: int) -> HttpResponse:
    submission = Submission.find(request.membership, pk)
    with flashed(request, "The file is withdrawn. Its claims can be sent again."):
        actions.withdraw(submission=submission, by=request.membership)
    return redirect(submission)


def download(request: MembershipRequest, pk: int, part: str) -> HttpResponseBase:
    return download_of(Submission.find(request.membership, pk), part, request.membership)
