from typing import Any

from django.contrib import messages
from django.db.models import Count, Min, QuerySet
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone

from portal.accounts.middleware import MembershipRequest
from portal.accounts.models import Plan
from portal.accounts.roles import Permission
from portal.rulebooks import letter_previews
from portal.rulebooks.deadlines import due_date
from portal.rulebooks.models import rules_of
from portal.web import dialogs
from portal.web.forms import bound, errors_on
from portal.web.places import Place
from portal.web.responses import form_page
from portal.wording import counted, day, long_date
from sanctions.corrective_actions import lists, transitions
from sanctions.corrective_actions.actions.findings import dismiss_findings, enter_finding
from sanctions.corrective_actions.actions.notices import send_notice, send_notices
from sanctions.corrective_actions.forms.steps import (
    DismissalForm,
    FindingForm,
    NoticeForm,
    NoticesForm,
)
from sanctions.corrective_actions.models import Finding, Notice
from sanctions.corrective_actions.selectors import findings_of
from sanctions.corrective_actions.wording import area_of

_FINDINGS = Place("Findings", "findings")


def findings(request: MembershipRequest) -> HttpResponseBase:
    shown = lists.FindingList(request, findings_of(request.membership).order_by("-pk"))
    waiting = Finding.visible_to(request.membership).filter(status=Finding.Status.OPEN)
    if plan := shown.form.cleaned_data.get("plan"):
        waiting = waiting.filter(plan=plan)
    by_plan = waiting.values("plan", "plan__name").annotate(
        count=Count("pk"), due=Min("notice_due")
    )
    context = {"findings": shown, "waiting": by_plan.order_by("due")}
    return shown.export() or render(request, "corrective_actions/findings.html", context)


def finding(request: MembershipRequest, pk: int) -> HttpResponse:
    finding = Finding.find(request.membership, pk)
    return render(request, "corrective_actions/finding.html", {"finding": finding})


def new_finding(request: MembershipRequest) -> HttpResponse:
    membership = request.membership
    membership.require(Permission.REVIEW_CASES)
    form = bound(request, FindingForm, member=membership, rules=rules_of(membership.state))
    if form.is_valid():
        with errors_on(form):
            finding = enter_finding(by=membership, **form.cleaned_data)
            messages.success(
                request,
                f"The finding was entered. Send a notice or dismiss it by {long_date(finding.notice_due)}."
                if Finding.find(membership, finding.pk).status == Finding.Status.OPEN
                else "The finding was entered. A CAP in force covers it.",
            )
            return redirect(finding)
    lead = (
        "Use this for noncompliance that no measure shows. A missed standard raises a "
        "finding automatically."
    )
    return form_page(
        request, form, title="Enter a finding", button="Enter finding", lead=lead, back=_FINDINGS
    )


def _open_findings(
    request: MembershipRequest, pk: int
) -> tuple[Plan, QuerySet[Finding], list[Finding]]:
    """The plan, its open findings, and those that the link asked for."""
    plan = Plan.find(request.membership, pk)
    request.membership.require(Permission.REVIEW_CASES)
    waiting = findings_of(request.membership).filter(plan=plan, status=Finding.Status.OPEN)
    return plan, waiting, [f for f in waiting if str(f.pk) in request.GET.getlist("finding")]


def new_notice(request: MembershipRequest, pk: int) -> HttpResponse:
    plan, waiting, asked = _open_findings(request, pk)
    chosen = asked or list(waiting)
    initial = {"findings": chosen, "area": area_of(chosen)}
    form = bound(request, NoticeForm, findings=waiting, initial=initial)
    if form.is_valid():
        with errors_on(form):
            if dialogs.wants_review(request):
                with letter_previews.previewing() as letters:
                    send_notice(by=request.membership, **form.cleaned_data)
                return _review(request, letters, about=plan, findings=form.cleaned_data["findings"])
            notice = send_notice(by=request.membership, **form.cleaned_data)
            until = _time_to_answer(request)
            messages.success(request, f"{notice} was sent. {plan} has {until}.")
            return redirect(notice)
    if form.is_bound and (sent := _just_sent(request, plan)):
        messages.info(request, "You already sent this notice. It was sent only once.")
        return redirect(sent)
    if not (form.is_bound or waiting):
        messages.info(request, f"{plan} has no open findings.")
        return redirect("findings")
    due = day(due_date(plan.state, "answer_notice", plan.state.today()))
    context = {"form": form, "plan": plan, "due": due, "findings": chosen}
    return render(request, "corrective_actions/new_notice.html", context)


def new_notices(request: MembershipRequest) -> HttpResponse:
    """Send notices to several plans at once."""
    membership = request.membership
    membership.require(Permission.REVIEW_CASES)
    waiting = (
        findings_of(membership).filter(status=Finding.Status.OPEN).order_by("plan__name", "pk")
    )
    form = bound(request, NoticesForm, findings=waiting)
    if form.is_valid():
        with errors_on(form):
            if dialogs.wants_review(request):
                with letter_previews.previewing() as letters:
                    send_notices(by=membership, **form.cleaned_data)
                return _review(request, letters)
            sent = ", ".join(
                f"{n} to {n.plan}" for n in send_notices(by=membership, **form.cleaned_data)
            )
            messages.success(request, f"Sent: {sent}. Each plan has {_time_to_answer(request)}.")
            return redirect("cases")
    if not (form.is_bound or waiting):
        messages.info(request, "There are no open findings.")
        return redirect("findings")
    return render(request, "corrective_actions/new_notices.html", {"form": form})


def _time_to_answer(request: MembershipRequest) -> str:
    state = request.membership.state
    return f"until {long_date(due_date(state, 'answer_notice', state.today()))} to answer"


def _review(
    request: MembershipRequest, letters: list[letter_previews.Preview], **context: Any
) -> HttpResponse:
    one = len(letters) == 1
    question = "Send this notice" if one else f"Send {counted(len(letters), 'notice')}"
    return letter_previews.dialog(
        request,
        letters,
        title=f"{question}?",
        text=f"{'The' if one else 'Each'} plan will receive its letter below, and will have "
        f"{_time_to_answer(request)}. A notice can be withdrawn later, but it cannot be changed.",
        button=question,
        back=request.get_full_path(),
        template="corrective_actions/dialog.html",
        **context,
    )


def _just_sent(request: MembershipRequest, plan: Plan) -> Notice | None:
    recent = Notice.visible_to(request.membership).filter(
        plan=plan, sent_by=request.membership, sent_at__gt=timezone.now() - transitions.REPEAT
    )
    posted = set(request.POST.getlist("findings"))
    return next((n for n in recent if {str(f.pk) for f in n.findings.all()} == posted), None)


def dismiss(request: MembershipRequest, pk: int) -> HttpResponse:
    plan, waiting, asked = _open_findings(request, pk)
    form = bound(request, DismissalForm, findings=waiting, initial={"findings": asked})
    if form.is_valid():
        with errors_on(form):
            dismiss_findings(by=request.membership, **form.cleaned_data)
            messages.success(
                request,
                "The findings that you chose were dismissed. No notice will be sent for them.",
            )
            return redirect("findings")
    return form_page(
        request,
        form,
        title=f"Dismiss findings of {plan}",
        button="Dismiss these findings",
        back=_FINDINGS,
        confirm="No notice can be sent for a dismissed finding. The plan sees your reason. "
        "This cannot be undone.",
    )
