from django.http import HttpResponse
from django.shortcuts import render

from portal.accounts.middleware import MembershipRequest
from portal.rulebooks.models import rules_of
from portal.web.forms import bound
from sanctions.corrective_actions import transitions
from sanctions.corrective_actions.actions.notices import answer_notice, decide_notice
from sanctions.corrective_actions.forms.steps import AnswerForm, DecisionForm, StepForm
from sanctions.corrective_actions.models import Draft, Notice
from sanctions.corrective_actions.selectors import findings_of
from sanctions.corrective_actions.views.parts import attempt, case_context, keep_draft

# What the confirmation asks, and what is said afterward.
_DECISIONS = {
    "accept": ("Accept the answer", "The answer was accepted"),
    "return": ("Return the answer", "The answer was returned"),
    "escalate": ("Escalate to a CAP", "The notice was escalated to a CAP"),
}


def notice(request: MembershipRequest, pk: int) -> HttpResponse:
    membership, notice = request.membership, Notice.find(request.membership, pk)
    if request.method == "POST":
        transitions.require_party(membership, notice)
    draft = Draft.of(notice, membership)
    form, response = (
        _decide(request, notice) if membership.is_state else _answer(request, notice, draft)
    )
    if response:
        return response
    notice = Notice.find(membership, pk)  # a late answer has just escalated it
    context = case_context(notice, membership) | {
        "notice": notice,
        "form": form,
        "draft": draft,
        "answer": notice.answers.last(),
        "findings": findings_of(membership).filter(notice=notice),
    }
    return render(request, "corrective_actions/notice.html", context)


def _decide(request: MembershipRequest, notice: Notice) -> tuple[StepForm, HttpResponse | None]:
    form = bound(request, DecisionForm, initial={"turn": notice.case.turn})
    question, done = _DECISIONS.get(request.POST.get("decision", ""), ("", ""))
    return form, attempt(
        request,
        form,
        notice,
        lambda: decide_notice(notice=notice, by=request.membership, **form.cleaned_data),
        f"{done}, and the letter was sent to the plan.",
        question,
    )


def _answer(
    request: MembershipRequest, notice: Notice, draft: Draft | None
) -> tuple[StepForm, HttpResponse | None]:
    form = bound(
        request,
        AnswerForm,
        rules=rules_of(request.membership.state),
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
        lambda: answer_notice(notice=notice, by=request.membership, **form.cleaned_data),
        "Your answer was sent to the state.",
        "Send this answer",
    )
