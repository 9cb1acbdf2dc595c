from collections.abc import Callable

from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render

from portal.accounts.middleware import MembershipRequest
from portal.accounts.models import Membership
from portal.accounts.roles import Permission
from portal.rulebooks.models import rules_of
from portal.web.forms import bound
from portal.web.responses import form_page
from sanctions.corrective_actions import changes, proposals, transitions
from sanctions.corrective_actions.actions import caps, milestones
from sanctions.corrective_actions.forms.steps import AgreementForm, EvidenceForm, ReopeningForm
from sanctions.corrective_actions.forms.versions import VersionForm
from sanctions.corrective_actions.models import Cap, CapVersion, Draft, Finding, Milestone
from sanctions.corrective_actions.progress import progress_of
from sanctions.corrective_actions.selectors import findings_of
from sanctions.corrective_actions.views.parts import attempt, case_context, keep_draft


def open_findings(cap: Cap, member: Membership) -> QuerySet[Finding]:
    return findings_of(member).filter(plan=cap.plan_id, status=Finding.Status.OPEN)


def cap(request: MembershipRequest, pk: int) -> HttpResponse:
    membership, cap = request.membership, Cap.find(request.membership, pk)
    rules, offered = rules_of(membership.state), cap.offered
    form = bound(
        request,
        AgreementForm,
        initial={"turn": cap.case.turn, "version": offered and offered.number},
    )
    if response := attempt(
        request,
        form,
        cap,
        lambda: caps.agree(cap=cap, by=membership, **form.cleaned_data),
        "Both sides have agreed, and this version is now in force.",
        f"Agree to version {offered.number}" if offered else "",
    ):
        return response
    if form.is_bound:
        # Nothing was typed, and the page must not offer again a version that has been overtaken.
        messages.error(request, " ".join(map(str, form.non_field_errors())) or "Please try again.")
        return redirect(cap)
    versions = list(cap.versions.select_related("by__person", "by__plan", "by__state"))
    before = cap.agreed or (versions[-2] if len(versions) > 1 else None)
    context = case_context(cap, membership) | {
        "cap": cap,
        "form": form,
        "draft": Draft.of(cap, membership),
        "versions": versions[::-1],
        "before": before,
        "changes": changes.between(before.terms, offered.terms, rules)
        if before and offered
        else [],
        "lapses": cap.lapses(membership.state.today()),
        "milestones": cap.milestones.prefetch_related("documents"),
        "progress": [(each.target.in_words(rules), each.readings) for each in progress_of(cap)],
        "findings": findings_of(membership).filter(cap=cap),
        "new_findings": open_findings(cap, membership),
    }
    return render(request, "corrective_actions/cap.html", context)


def version(request: MembershipRequest, pk: int, number: int) -> HttpResponse:
    cap = Cap.find(request.membership, pk)
    versions = {each.number: each for each in cap.versions.all()}
    if number not in versions:
        raise Http404
    shown, before = versions[number], versions.get(number - 1)
    rules = rules_of(request.membership.state)
    context = {
        "cap": cap,
        "version": shown,
        "before": before,
        "changes": changes.between(before.terms, shown.terms, rules) if before else [],
    }
    return render(request, "corrective_actions/version.html", context)


def propose(request: MembershipRequest, pk: int, imposing: bool = False) -> HttpResponse:
    membership, cap = request.membership, Cap.find(request.membership, pk)
    step = "imposed" if imposing else "proposed"
    if (refusal := transitions.refusal_of(cap, step, membership)) and request.method != "POST":
        messages.info(request, refusal)
        return redirect(cap)
    draft = Draft.of(cap, membership)
    continuing = draft if "afresh" not in request.GET else None
    values = continuing.values if continuing else proposals.starting_point(cap)
    form = bound(
        request,
        VersionForm,
        rules=rules_of(membership.state),
        findings=open_findings(cap, membership) if membership.is_state else None,
        draft=draft,
        saving="save" in request.POST,
        initial={**values, "turn": cap.case.turn},
    )
    act: Callable[..., CapVersion]
    other_side = "plan" if membership.is_state else "state"
    act, done = caps.propose_version, f"Your version was sent to the {other_side}."
    question = "Impose this version" if imposing else f"Send this version to the {other_side}"
    if imposing:
        act, done = caps.impose_version, "The CAP is in force, and the letter was sent to the plan."
        form.fields["note"].label = "Reason for imposing this CAP"
        form.fields["note"].required = not form.saving
    if form.saving:
        response = keep_draft(request, form, cap)
    else:
        response = attempt(
            request,
            form,
            cap,
            lambda: act(cap=cap, by=membership, **form.proposal()),
            done,
            question,
        )
    context = {"cap": cap, "form": form, "draft": continuing, "imposing": imposing}
    return response or render(request, "corrective_actions/propose.html", context)


def complete_milestone(request: MembershipRequest, pk: int) -> HttpResponse:
    membership, milestone = request.membership, Milestone.find(request.membership, pk)
    membership.require(Permission.ANSWER_NOTICES)
    form = bound(request, EvidenceForm)
    return attempt(
        request,
        form,
        milestone.cap,
        lambda: milestones.complete_milestone(
            milestone=milestone, by=membership, **form.cleaned_data
        ),
        "The milestone was reported complete, and the state was notified.",
    ) or form_page(
        request,
        form,
        title="Report a milestone complete",
        lead=f"{milestone.title}. Agreed evidence: {milestone.evidence}",
        button="Report complete",
        back=milestone.cap,
    )


def reopen_milestone(request: MembershipRequest, pk: int) -> HttpResponse:
    membership, milestone = request.membership, Milestone.find(request.membership, pk)
    membership.require(Permission.REVIEW_CASES)
    form = bound(request, ReopeningForm)
    return attempt(
        request,
        form,
        milestone.cap,
        lambda: milestones.reopen_milestone(
            milestone=milestone, by=membership, **form.cleaned_data
        ),
        "The milestone was reopened, and the plan was notified.",
    ) or form_page(
        request,
        form,
        title="Reopen a milestone",
        lead=f"{milestone.title}. The agreed due date does not change.",
        button="Reopen",
        back=milestone.cap,
    )
