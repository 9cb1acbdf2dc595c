from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from portal.accounts.middleware import MembershipRequest
from portal.accounts.roles import Permission
from portal.problems import Conflict
from portal.web.forms import ReasonForm, bound, errors_on, flashed
from portal.web.responses import form_page
from portal.wording import day, long_date
from sanctions.reconciliation import downloads, outcomes
from sanctions.reconciliation.actions import review
from sanctions.reconciliation.forms import DecisionsForm, ExtensionForm, RepliesForm, VersionForm
from sanctions.reconciliation.models import Outcome, Worksheet
from sanctions.reconciliation.views.steps import catch_up, step
from sanctions.reconciliation.worksheet_state import WorksheetState


@step()
def variances(request: MembershipRequest, worksheet: Worksheet) -> HttpResponse:
    """Both sides see the same page. The reviewer decides on it, and the plan replies."""
    membership, worksheet_state = request.membership, WorksheetState(worksheet)
    if worksheet_state.submitted is None:
        raise Conflict("The plan has not submitted this worksheet.")
    permission = Permission.REVIEW_CASES if membership.is_state else Permission.ANSWER_NOTICES
    posted = request.method == "POST"
    if posted:
        membership.require(permission)
    form = bound(
        request, DecisionsForm if membership.is_state else RepliesForm, standing=worksheet_state
    )
    if form.is_valid():
        with errors_on(form):
            if isinstance(form, DecisionsForm):
                version = form.cleaned_data["version"]
                review.decide(
                    worksheet=worksheet, decisions=form.decisions(), version=version, by=membership
                )
                messages.success(
                    request,
                    "Your decisions were saved, and the plan can see them. Complete the "
                    "review once every variance is decided.",
                )
            else:
                replies = {key: text for key, text in form.cleaned_data.items() if text}
                review.reply(worksheet=worksheet, replies=replies, by=membership)
                messages.success(
                    request, "Your reply was sent. The state will continue its review."
                )
            return redirect("worksheet-review", worksheet.pk)
        catch_up(form, "version", worksheet_state.number)
    acting = posted or (permission in membership.can and worksheet.status in Worksheet.IN_REVIEW)
    items = [
        (item, [form[name] for name in (f"decision-{key}", key) if acting and name in form.fields])
        for key, item in worksheet_state.review.items()
    ]
    context = {
        "worksheet": worksheet,
        "worksheet_state": worksheet_state,
        "assessment": worksheet_state.assessment,
        "form": form,
        "items": items,
        "has_fields": any(fields for _, fields in items),
    }
    return render(request, "reconciliation/review.html", context)


@step(Permission.REVIEW_CASES)
def complete(request: MembershipRequest, worksheet: Worksheet) -> HttpResponse:
    worksheet_state = WorksheetState(worksheet)
    proposed = review.proposed_outcome(worksheet_state, request.membership)
    form = bound(request, VersionForm, initial={"version": worksheet_state.number})
    if form.is_valid():
        outcome = review.complete_review(
            worksheet=worksheet, by=request.membership, **form.cleaned_data
        )
        messages.success(
            request,
            "The review is complete, and the plan was notified. Any amount is posted "
            "only after it is proposed and approved.",
        )
        return redirect(outcome)
    context = downloads.outcome_context(proposed) | {"form": form}
    return render(request, "reconciliation/complete.html", context)


@step(Permission.REVIEW_CASES, Worksheet.Status.REVIEWED)
def reopen(request: MembershipRequest, worksheet: Worksheet) -> HttpResponse:
    form = bound(request, ReasonForm)
    if form.is_valid():
        with errors_on(form):
            review.reopen_review(worksheet=worksheet, by=request.membership, **form.cleaned_data)
            messages.success(
                request, "The review was reopened, and the plan was notified. It can submit again."
            )
            return redirect(worksheet)
    lead = (
        "The plan can submit again. The current outcome remains in effect until you complete "
        "the review again."
    )
    title = f"Reopen the review of {worksheet.plan}"
    return form_page(request, form, title=title, button="Reopen review", lead=lead, back=worksheet)


@step(Permission.REVIEW_CASES, *Worksheet.LIVE)
def extend(request: MembershipRequest, worksheet: Worksheet) -> HttpResponse:
    form = bound(request, ExtensionForm)
    if form.is_valid():
        with errors_on(form):
            review.extend_due_date(worksheet=worksheet, by=request.membership, **form.cleaned_data)
            due = long_date(form.cleaned_data["due"])
            messages.success(
                request, f"The due date was extended to {due}, and the plan was notified."
            )
            return redirect(worksheet)
    lead = (
        f"The worksheet is currently due by {day(worksheet.due)}. Lateness will be counted "
        "from the new date."
    )
    title = f"Give {worksheet.plan} more time"
    return form_page(request, form, title=title, button="Extend", lead=lead, back=worksheet)


@require_POST
@step(Permission.REVIEW_CASES)
def restate(request: MembershipRequest, worksheet: Worksheet) -> HttpResponse:
    with flashed(
        request, "The amounts were recalculated, and the plan was notified of the new outcome."
    ):
        review.restate_outcome(worksheet=worksheet, by=request.membership)
    return redirect(worksheet.outcome or worksheet)


def outcome(request: MembershipRequest, pk: int) -> HttpResponse:
    outcome = Outcome.find(request.membership, pk)
    context = downloads.outcome_context(outcome) | {
        "restated": outcomes.restated(outcome.worksheet, None),
        "earlier": outcome.worksheet.outcomes.filter(pk__lt=outcome.pk),
    }
    return render(request, "reconciliation/outcome.html", context)


def outcome_pdf(request: MembershipRequest, pk: int) -> HttpResponseBase:
    return downloads.outcome_pdf(Outcome.find(request.membership, pk), request.membership)
