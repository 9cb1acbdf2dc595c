from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Q, QuerySet
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from portal.accounts.fields import PlanField
from portal.accounts.middleware import MemberRequest
from portal.accounts.models import Member
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.activity.models import Todo
from portal.attachments.views import download_of
from portal.rulebooks.letters import letterhead_of
from portal.rulebooks.models import rules_of
from portal.web import responses
from portal.web.forms import bound
from sanctions.corrective_actions import lists, moves, timeline
from sanctions.corrective_actions.actions.cases import assign_case, assign_work, post_message
from sanctions.corrective_actions.forms.steps import AssignmentForm, reviewers_for
from sanctions.corrective_actions.models import Case, Entry
from sanctions.corrective_actions.views.parts import attempt, entries_of, findings_of, message_form

SHOWN = lists.SHOWN


class Filters(forms.Form):
    """What a list shows. The first choice is the default, and a value that is not offered is it."""

    use_required_attribute = False

    def __init__(self, request: MemberRequest, choices: dict[str, Any]) -> None:
        asked = request.GET.get("show", "")
        self.show = asked if asked in choices else next(iter(choices))
        super().__init__({"show": self.show, "plan": request.GET.get("plan", "")})
        self.fields["show"] = forms.ChoiceField(choices=choices, required=False)
        if request.member.is_state:
            self.fields["plan"] = PlanField(request.member, empty_label="All", required=False)

    def of_plan(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        plan = self.cleaned_data.get("plan") if self.is_valid() else None
        return rows.filter(plan=plan) if plan else rows


def cases(request: MemberRequest) -> HttpResponseBase:
    rows = lists.with_standing(Case.visible_to(request.member)).order_by("-open", "-pk")
    shown = lists.Cases(request, rows)
    return shown.export() or render(request, "corrective_actions/cases.html", {"cases": shown})


def queue_of(member: Member) -> QuerySet[Todo]:
    """Everything that waits for a reviewer, whoever has it."""
    member.require(Permission.REVIEW_CASES)
    return Todo.visible_to(member).filter(permission__in=list(member.can))


def queue(request: MemberRequest) -> HttpResponseBase:
    work = lists.Queue(request, queue_of(request.member).select_related("plan", "assignee__person"))
    context = {"work": work, "reviewers": list(reviewers_for(request.member))}
    return work.export() or render(request, "corrective_actions/queue.html", context)


@require_POST
def assign_from_queue(request: MemberRequest) -> HttpResponse:
    member, form = request.member, bound(request, AssignmentForm, member=request.member)
    work, asked = queue_of(member), request.POST.get("todo", "")
    todo = work.filter(pk=asked).first() if asked.isdecimal() and len(asked) < 19 else None
    if todo and form.is_valid():
        reviewer = form.cleaned_data["reviewer"]
        assign_work(todo=todo, reviewer=reviewer, by=member)
        messages.success(
            request, f"{todo}: assigned to {reviewer.person if reviewer else 'nobody'}."
        )
    else:
        messages.error(request, "That work or that reviewer has left the queue. Nothing changed.")
    return redirect(reverse("case-queue", query=request.GET))


def assign(request: MemberRequest, pk: int) -> HttpResponse:
    member, case = request.member, Case.find(request.member, pk)
    member.require(Permission.REVIEW_CASES)
    form = bound(request, AssignmentForm, member=member, initial={"reviewer": case.reviewer_id})
    return attempt(
        request,
        form,
        case.matter,
        lambda: assign_case(case=case, by=member, **form.cleaned_data),
        "The assignment is saved.",
    ) or responses.form_page(
        request, form, title=f"Assign {case.matter}", button="Assign", back=case.matter
    )


def message(request: MemberRequest, pk: int) -> HttpResponse:
    member, case = request.member, Case.find(request.member, pk)
    moves.require_party(member, case)
    form = bound(request, message_form(member))
    return attempt(
        request,
        form,
        case.matter,
        lambda: post_message(case=case, by=member, **form.cleaned_data),
        "It is on the timeline.",
    ) or responses.form_page(
        request, form, title="Write a message", button="Add to timeline", back=case.matter
    )


def letter(request: MemberRequest, pk: int) -> HttpResponseBase:
    return letter_download(Entry.find(request.member, pk), request.member)


def letter_download(entry: Entry, member: Member) -> HttpResponseBase:
    if not entry.letter_source:
        raise Http404
    return download_of(timeline.letter_of(entry), member)


def case_file(request: MemberRequest, pk: int) -> HttpResponse:
    return case_file_download(Case.find(request.member, pk), request.member)


def case_file_download(case: Case, member: Member) -> HttpResponse:
    """State-only notes are in nobody's copy, since a case file is made to be passed on."""
    context = {
        "case": case,
        "entries": entries_of(case, member).filter(state_only=False),
        "findings": findings_of(member).filter(Q(notice__case=case) | Q(cap__case=case)),
        "rules": rules_of(member.state),
        **letterhead_of(member.state),
    }
    printed = responses.pdf("corrective_actions/case_file.html", context)
    audit.record("case.exported", by=member, about=case)
    return responses.attachment(printed, f"case-{case.pk}.pdf", "application/pdf")
