from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from portal.accounts.middleware import MemberRequest
from portal.accounts.models import ApiToken, Member, Plan
from portal.accounts.roles import Permission
from portal.administration import actions
from portal.administration.forms import InviteForm, NewPlanForm, PlanForm, TokenForm
from portal.rulebooks.models import rules_of
from portal.submissions.models import Submission
from portal.submissions.views.plans import sending_rules
from portal.web.forms import bound, errors_on, flashed
from portal.web.responses import form_page, page_of


def plans(request: MemberRequest) -> HttpResponse:
    return render(request, "administration/plans.html", {"plans": Plan.visible_to(request.member)})


def plan(request: MemberRequest, pk: int) -> HttpResponse:
    plan = Plan.find(request.member, pk)
    tests = Submission.visible_to(request.member).filter(plan=plan, test=True, dry_run=False)
    context = {
        "plan": plan,
        "intake": rules_of(plan.state).intake,
        "tests": tests.order_by("-pk")[:5],
        "decisions": plan.productiondecision_set.select_related("by__person").order_by("-pk")[:5],
        **sending_rules(plan),
    }
    return render(request, "administration/plan.html", context)


def edit_plan(request: MemberRequest, pk: int | None = None) -> HttpResponse:
    plan = None if pk is None else Plan.find(request.member, pk)
    request.member.require(Permission.MANAGE_STATE)
    form = bound(request, PlanForm if plan else NewPlanForm, initial=vars(plan) if plan else None)
    if form.is_valid():
        with errors_on(form):
            return redirect(actions.save_plan(plan=plan, by=request.member, **form.cleaned_data))
    title = "Edit plan" if plan else "Add a plan"
    return form_page(request, form, title=title, button="Save plan", back=plan)


def people(request: MemberRequest) -> HttpResponse:
    member = request.member
    member.require(Permission.MANAGE_PEOPLE)
    form = bound(request, InviteForm, member=member)
    if form.is_valid():
        with errors_on(form):
            invited = actions.invite(by=member, **{"plan": member.plan, **form.cleaned_data})
            messages.success(request, f"An invitation is on its way to {invited.person.email}.")
            return redirect("people")
    members = (
        Member.visible_to(member).filter(active=True).select_related("person", "plan", "state")
    )
    page = page_of(request, members.order_by("plan__name", "role", "pk"))
    return render(request, "administration/people.html", {"form": form, "page": page})


@require_POST
def remove_role(request: MemberRequest, pk: int) -> HttpResponse:
    member = Member.find(request.member, pk)
    with flashed(request, f"{member.person} no longer has that role."):
        actions.remove_role(member=member, by=request.member)
    return redirect("people")


def account(request: MemberRequest) -> HttpResponse:
    form, secret = bound(request, TokenForm), ""
    if form.is_valid():
        secret = actions.create_token(by=request.member, **form.cleaned_data)
        form = TokenForm()
    tokens = ApiToken.visible_to(request.member).filter(member=request.member, revoked_at=None)
    context = {"form": form, "secret": secret, "tokens": tokens.order_by("-pk")}
    return render(request, "administration/account.html", context)


@require_POST
def revoke_token(request: MemberRequest, pk: int) -> HttpResponse:
    token = ApiToken.find(request.member, pk)
    with flashed(request, "The token is revoked."):
        actions.revoke_token(token=token, by=request.member)
    return redirect("account")
