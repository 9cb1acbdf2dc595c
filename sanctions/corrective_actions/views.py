from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render

from portal.accounts.middleware import MemberRequest
from portal.accounts.models import Member, Plan
from portal.accounts.roles import Permission
from portal.rulebooks.deadlines import due_date
from portal.rulebooks.models import rules_of
from portal.web.forms import bound, errors_on
from portal.web.responses import form_page, page_of
from portal.web.templatetags.display import day
from sanctions.corrective_actions import actions
from sanctions.corrective_actions.forms import AnswerForm, DecisionForm, DismissalForm, NoticeForm
from sanctions.corrective_actions.models import Finding, Notice


def findings_of(member: Member) -> QuerySet[Finding]:
    return Finding.visible_to(member).select_related(
        "plan", "notice", "result__run__rulebook", "latest_result__run__rulebook"
    )


def cases(request: MemberRequest) -> HttpResponse:
    notices = Notice.visible_to(request.member).select_related("plan").order_by("-pk")
    return render(request, "corrective_actions/notices.html", {"page": page_of(request, notices)})


def findings(request: MemberRequest) -> HttpResponse:
    page = page_of(request, findings_of(request.member).order_by("-pk"))
    return render(request, "corrective_actions/findings.html", {"page": page})


def _open_findings(request: MemberRequest, pk: int) -> tuple[Plan, QuerySet[Finding]]:
    plan = Plan.find(request.member, pk)
    request.member.require(Permission.REVIEW_CASES)
    return plan, findings_of(request.member).filter(plan=plan, status=Finding.Status.OPEN)


def new_notice(request: MemberRequest, pk: int) -> HttpResponse:
    plan, findings = _open_findings(request, pk)
    initial = {"findings": findings, "area": findings[0].result.rule.group} if findings else {}
    form = bound(request, NoticeForm, findings=findings, initial=initial)
    if form.is_valid():
        with errors_on(form):
            notice = actions.send_notice(by=request.member, **form.cleaned_data)
            messages.success(request, "The notice is sent.")
            return redirect(notice)
    due = due_date(plan.state, "answer_notice", plan.state.today())
    lead = f"Sent today, the answer is due by {day(due)}."
    return form_page(
        request, form, title=f"Send a notice to {plan}", button="Send notice", lead=lead
    )


def dismiss(request: MemberRequest, pk: int) -> HttpResponse:
    plan, findings = _open_findings(request, pk)
    form = bound(request, DismissalForm, findings=findings)
    if form.is_valid():
        with errors_on(form):
            actions.dismiss_findings(by=request.member, **form.cleaned_data)
            return redirect("findings")
    return form_page(request, form, title=f"Dismiss findings of {plan}", button="Dismiss")


def notice(request: MemberRequest, pk: int) -> HttpResponse:
    member, notice = request.member, Notice.find(request.member, pk)
    circumstances = rules_of(member.state).acceptable_circumstances
    form = (
        bound(request, DecisionForm)
        if member.is_state
        else bound(request, AnswerForm, circumstances=circumstances)
    )
    if form.is_valid():
        with errors_on(form):
            if member.is_state:
                actions.decide_notice(notice=notice, by=member, **form.cleaned_data)
            else:
                actions.answer_notice(notice=notice, by=member, **form.cleaned_data)
            messages.success(
                request,
                "Your decision is recorded." if member.is_state else "The state has your answer.",
            )
            return redirect(notice)
    context = {
        "notice": notice,
        "form": form,
        "findings": findings_of(member).filter(notice=notice),
    }
    return render(request, "corrective_actions/notice.html", context)
