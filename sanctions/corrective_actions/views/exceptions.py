from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from portal.accounts.middleware import MembershipRequest
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.rulebooks.models import rules_of
from portal.web.forms import bound, errors_on
from sanctions.corrective_actions.actions import exceptions
from sanctions.corrective_actions.forms.steps import ExceptionDecisionForm, ExceptionForm
from sanctions.corrective_actions.models import ExceptionRequest
from sanctions.corrective_actions.views.parts import attempt, case_context
from sanctions.corrective_actions.wording import what_comes_next


def new_exception(request: MembershipRequest) -> HttpResponse:
    request.membership.require(Permission.ANSWER_NOTICES)
    form = bound(request, ExceptionForm, rules=rules_of(request.membership.state))
    if form.is_valid():
        with errors_on(form):
            asked = exceptions.request_exception(by=request.membership, **form.cleaned_data)
            decision = what_comes_next(asked, for_state=False)
            messages.success(request, f"Your request was sent to the state. {decision}")
            return redirect(asked)
    return render(request, "corrective_actions/new_exception.html", {"form": form})


def exception(request: MembershipRequest, pk: int) -> HttpResponse:
    membership, asked = request.membership, ExceptionRequest.find(request.membership, pk)
    form = bound(request, ExceptionDecisionForm, initial={"turn": asked.case.turn})
    if form.is_bound:
        membership.require(Permission.REVIEW_CASES)
    approving = request.POST.get("decision") == "approve"
    if response := attempt(
        request,
        form,
        asked,
        lambda: exceptions.decide_exception(exception=asked, by=membership, **form.cleaned_data),
        f"The request was {'approved' if approving else 'denied'}, and the letter was sent to the plan.",
        "Approve the request" if approving else "Deny the request",
    ):
        return response
    if asked.claim_ids:
        audit.record("exception.claims_viewed", by=membership, about=asked)
    scope = exceptions.scope_in_words(asked, rules_of(membership.state))
    context = case_context(asked, membership) | {"exception": asked, "form": form, "scope": scope}
    return render(request, "corrective_actions/exception.html", context)
