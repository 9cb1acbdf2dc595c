from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from portal.accounts.fields import PlanField
from portal.accounts.middleware import MembershipRequest
from portal.accounts.roles import Permission
from portal.web import responses
from portal.web.forms import bound, flashed
from portal.wording import counted
from sanctions.corrective_actions import lists, transitions
from sanctions.corrective_actions.actions.cases import (
    assign_all,
    assign_case,
    assign_work,
    post_message,
)
from sanctions.corrective_actions.downloads import case_file_download, letter_download
from sanctions.corrective_actions.forms.assignments import QueueForm
from sanctions.corrective_actions.forms.steps import AssignmentForm, reviewers_for
from sanctions.corrective_actions.models import Case, Entry
from sanctions.corrective_actions.selectors import queue_of
from sanctions.corrective_actions.views.parts import attempt, message_form, message_sent

SHOWN = lists.SHOWN


class Filters(forms.Form):
    """What a list shows. The first choice is the default, and a value that is not offered is it."""

    use_required_attribute = False

    def __init__(self, request: MembershipRequest, choices: dict[str, Any]) -> None:
        asked = request.GET.get("show", "")
        self.show = asked if asked in choices else next(iter(choices))
        super().__init__({"show": self.show, "plan": request.GET.get("plan", "")})
        self.fields["show"] = forms.ChoiceField(choices=choices, required=False)
        if request.membership.is_state:
            self.fields["plan"] = PlanField(request.membership, empty_label="All", required=False)

    def of_plan(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        plan = self.cleaned_data.get("plan") if self.is_valid() else None
        return rows.filter(plan=plan) if plan else rows


def cases(request: MembershipRequest) -> HttpResponseBase:
    rows = lists.with_status(Case.visible_to(request.membership)).order_by("-open", "-pk")
    shown = lists.CaseList(request, rows)
    return shown.export() or render(request, "corrective_actions/cases.html", {"cases": shown})


def queue(request: MembershipRequest) -> HttpResponseBase:
    work = lists.QueueList(
        request, queue_of(request.membership).select_related("plan", "assignee__person")
    )
    context = {"work": work, "reviewers": list(reviewers_for(request.membership))}
    return work.export() or render(request, "corrective_actions/queue.html", context)


@require_POST
def assign_from_queue(request: MembershipRequest) -> HttpResponse:
    """Save the queue page's changes, or one `todo` with its `reviewer`."""
    if "todo" in request.POST:
        _assign_one(request)
    else:
        _assign_page(request)
    return redirect(reverse("case-queue", query=request.GET))


def _assign_page(request: MembershipRequest) -> None:
    membership = request.membership
    form = QueueForm(request.POST, work=queue_of(membership), reviewers=reviewers_for(membership))
    if assignments := form.assignments():
        saved = (
            f"You saved {counted(len(assignments), 'assignment')}. Each item is now on its "
            "reviewer's home page."
        )
        with flashed(request, saved):
            assign_all(assignments=assignments, by=membership)
    if gone := form.gone():
        messages.warning(
            request,
            f"{counted(gone, 'change')} could not be saved, because the item or the "
            "reviewer is no longer in the queue.",
        )
    elif form.checked and not form.checked_to:
        messages.warning(
            request, "To assign the rows that you check, also choose a reviewer for them."
        )
    elif not assignments:
        messages.info(request, "You did not change any assignments.")


def _assign_one(request: MembershipRequest) -> None:
    membership, form = request.membership, bound(request, AssignmentForm, member=request.membership)
    work, asked = queue_of(membership), request.POST.get("todo", "")
    todo = work.filter(pk=asked).first() if asked.isdecimal() and len(asked) < 19 else None
    if todo and form.is_valid():
        reviewer = form.cleaned_data["reviewer"]
        assign_work(todo=todo, reviewer=reviewer, by=membership)
        messages.success(
            request, f"{todo}: assigned to {reviewer.person if reviewer else 'nobody'}."
        )
    else:
        messages.error(request, "That item or reviewer is no longer in the queue. Nothing changed.")


def assign(request: MembershipRequest, pk: int) -> HttpResponse:
    membership, case = request.membership, Case.find(request.membership, pk)
    membership.require(Permission.REVIEW_CASES)
    form = bound(request, AssignmentForm, member=membership, initial={"reviewer": case.reviewer_id})
    return attempt(
        request,
        form,
        case.matter,
        lambda: assign_case(case=case, by=membership, **form.cleaned_data),
        "The assignment was saved.",
    ) or responses.form_page(
        request, form, title=f"Assign {case.matter}", button="Assign", back=case.matter
    )


def message(request: MembershipRequest, pk: int) -> HttpResponse:
    membership, case = request.membership, Case.find(request.membership, pk)
    transitions.require_party(membership, case)
    form = bound(request, message_form(membership))
    return attempt(
        request,
        form,
        case.matter,
        lambda: post_message(case=case, by=membership, **form.cleaned_data),
        message_sent(request),
    ) or responses.form_page(
        request, form, title="Write a message", button="Post", back=case.matter
    )


def letter(request: MembershipRequest, pk: int) -> HttpResponseBase:
    return letter_download(Entry.find(request.membership, pk), request.membership)


def case_file(request: MembershipRequest, pk: int) -> HttpResponse:
    return case_file_download(Case.find(request.membership, pk), request.membership)
