from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render

from portal.accounts.middleware import MembershipRequest
from portal.accounts.models import Plan
from portal.accounts.roles import Permission
from portal.administration import actions, plan_lists, terms
from portal.administration.forms import NewPlanForm, PlanForm, TermForm
from portal.rulebooks import catalog
from portal.rulebooks.models import rules_of
from portal.submissions.models import Submission
from portal.submissions.views.plans import sending_rules
from portal.web.forms import bound, errors_on
from portal.web.responses import form_page


def plans(request: MembershipRequest) -> HttpResponseBase:
    plans = plan_lists.PlanList(request, Plan.visible_to(request.membership))
    return plans.export() or render(request, "administration/plans.html", {"plans": plans})


def plan(request: MembershipRequest, pk: int) -> HttpResponse:
    plan = Plan.find(request.membership, pk)
    tests = Submission.visible_to(request.membership).filter(plan=plan, test=True, dry_run=False)
    context = {
        "plan": plan,
        "intake": rules_of(plan.state).intake,
        "tests": tests.order_by("-pk")[:5],
        "decisions": plan.productiondecision_set.select_related("by__person").order_by("-pk")[:5],
        **sending_rules(plan),
    }
    return render(request, "administration/plan.html", context)


def edit_plan(request: MembershipRequest, pk: int | None = None) -> HttpResponse:
    plan = None if pk is None else Plan.find(request.membership, pk)
    request.membership.require(Permission.MANAGE_STATE)
    form = bound(request, PlanForm if plan else NewPlanForm, initial=vars(plan) if plan else None)
    if form.is_valid():
        with errors_on(form):
            return redirect(
                actions.save_plan(plan=plan, by=request.membership, **form.cleaned_data)
            )
    title = "Edit plan" if plan else "Add a plan"
    return form_page(request, form, title=title, button="Save plan", back=plan)


def all_terms(request: MembershipRequest) -> HttpResponseBase:
    membership = request.membership
    if membership.plan_id:
        return redirect("plan-terms", membership.plan_id)
    plans = list(Plan.visible_to(membership).annotate(figures=Count("contractterm")))
    year = rules_of(membership.state).calendar.period_on(membership.state.today(), "year")
    missing = terms.missing([*plans], year)
    rows = [
        {"plan": p, "missing": missing.get(p), "standing": "missing" if p in missing else "whole"}
        for p in plans
    ]
    listed = plan_lists.TermsByPlanList(request, rows)
    return listed.export() or render(request, "administration/terms.html", {"plans": listed})


def plan_terms(request: MembershipRequest, pk: int) -> HttpResponseBase:
    membership, plan = request.membership, Plan.find(request.membership, pk)
    rules = rules_of(plan.state)
    year = rules.calendar.period_on(plan.state.today(), "year")
    if request.method == "POST":
        membership.require(Permission.MANAGE_STATE)
    form = bound(request, TermForm, rules=rules, initial={"period": year.name})
    if form.is_valid():
        with errors_on(form):
            actions.enter_term(plan=plan, by=membership, **form.cleaned_data)
            messages.success(
                request, "The term is saved. Results and amounts that use it will be recalculated."
            )
            return redirect("plan-terms", plan.pk)
    entered = plan_lists.TermList(request, terms.entered(plan, membership))
    context = {
        "plan": plan,
        "form": form,
        "year": year,
        "entered": entered,
        "missing": terms.missing([plan], year).get(plan),
        "used": catalog.terms_of(rules).values(),
    }
    return entered.export(about=plan) or render(request, "administration/plan_terms.html", context)
