from django.http import HttpResponse
from django.shortcuts import render

from portal.accounts.middleware import MemberRequest
from portal.rulebooks.models import rules_of
from portal.web.forms import bound
from sanctions.corrective_actions import moves
from sanctions.corrective_actions.actions.notices import answer_notice, decide_notice
from sanctions.corrective_actions.forms.steps import AnswerForm, DecisionForm, StepForm
from sanctions.corrective_actions.models import Draft, Notice
from sanctions.corrective_actions.views.parts import attempt, case_context, findings_of, keep_draft


def notice(request: MemberRequest, pk: int) -> HttpResponse:
    member, notice = request.member, Notice.find(request.member, pk)
    if request.method == "POST":
        moves.require_party(member, notice)
    draft = Draft.of(notice, member)
    form, response = (
        _decide(request, notice) if member.is_state else _answer(request, notice, draft)
    )
    if response:
        return response
    notice = Notice.find(member, pk)  # a late answer has just escalated it
    context = case_context(notice, member) | {
        "notice": notice,
        "form": form,
        "draft": draft,
        "answer": notice.answers.last(),
        "findings": findings_of(member).filter(notice=notice),
    }
    return render(request, "corrective_actions/notice.html", context)


def _decide(request: MemberRequest, notice: Notice) -> tuple[StepForm, HttpResponse | None]:
    form = bound(request, DecisionForm, initial={"turn": notice.case.turn})
    return form, attempt(
        request,
        form,
        notice,
        lambda: decide_notice(notice=notice, by=request.member, **form.cleaned_data),
        "Your decision is recorded, and the plan has its letter.",
    )


def _answer(
    request: MemberRequest, notice: Notice, draft: Draft | None
) -> tuple[StepForm, HttpResponse | None]:
    form = bound(
        request,
        AnswerForm,
        rules=rules_of(request.member.state),
        draft=draft,
        saving="save" in request.POST,
        initial={**(draft.values if draft else {}), "turn": notice.case.turn},
    )
    if form.saving:
        return form, keep_draft(request, form, notice)
    return form, attempt(
        request,
        form,
        notice,
        lambda: answer_notice(notice=notice, by=request.member, **form.cleaned_data),
        "The state has your answer.",
    )
