"""The Data quality page of the state, and that of a plan."""

from collections import Counter, defaultdict
from typing import Any

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from measures.data_quality import actions, analysis, charts, lists, selectors, statewide, volumes
from measures.data_quality.drift.history import ALL
from measures.federal_checks import selectors as federal
from portal.accounts.middleware import MembershipRequest
from portal.accounts.models import Plan
from portal.periods import Period
from portal.rulebooks import packs
from portal.rulebooks.models import rules_of
from portal.rulebooks.schema.packs import PRIORITIES

ALERTS_SHOWN = 8


def _shared(request: MembershipRequest) -> dict[str, Any]:
    member = request.membership
    months = federal.months_for(member)
    current = Period.containing(member.state.today(), "month")
    return {
        "months": months,
        "month": statewide.month_to_show(months, request.GET.get("month", ""), current),
        "current": current,
        "caveats": [packs.pack_named(name).caveat for name in rules_of(member.state).include],
        "is_updating": analysis.pending(member.state_id).exists(),
        "may_update": actions.may_request_analysis(member),
        "alerts_shown": ALERTS_SHOWN,
    }


def of_state(request: MembershipRequest) -> HttpResponseBase:
    member = request.membership
    if member.plan_id:
        return redirect("data-quality-plan", member.plan_id)
    context = _shared(request)
    checks = statewide.checks_for(member, context["month"]) if context["month"] else []
    alerts = list(selectors.open_alerts(member))
    analyses = selectors.analyses_for(member).defer("counts", "verdicts", "inputs")
    by_plan, results = {each.plan_id: each for each in analyses}, defaultdict(list)
    for result in (result for check in checks for result in check.results):
        results[result.plan.pk].append(result)
    open_alerts = Counter(alert.plan_id for alert in alerts)
    plans: list[dict[str, Any]] = [
        {
            "plan": plan,
            "has_results": plan.pk in results,
            "out_of_range": list(statewide.out_of_range(results.get(plan.pk, [])).values()),
            "alerts": open_alerts[plan.pk],
            "analysis": by_plan.get(plan.pk),
        }
        for plan in Plan.visible_to(member)
    ]
    plans.sort(key=lambda row: (row["out_of_range"], row["alerts"]), reverse=True)
    for row in plans:
        counts = zip(PRIORITIES, row["out_of_range"], strict=True)
        row |= {name: count if row["has_results"] else None for name, count in counts}
    listed = lists.PlanQualityList(request, plans)
    if file := listed.export():
        return file
    columns = [row["plan"] for row in plans if row["has_results"]]
    shows_all = request.GET.get("show") == "all"
    shown = [c for c in checks if shows_all or c.plans_out_of_range or c.within_range is False]
    context |= {
        "plans": plans,
        "listed": listed,
        "alerts": alerts,
        "columns": columns,
        "shows_all": shows_all,
        "check_count": len(checks),
        "failures": sum(check.within_range is False for check in checks),
        "grid": [(check, _cells(check, columns)) for check in shown],
    }
    return render(request, "data_quality/state.html", context)


def _cells(check: statewide.StatewideCheck, plans: list[Plan]) -> list[tuple[Any, Any]]:
    found = {result.plan.pk: (result, share) for result, share in check.shares}
    return [found.get(plan.pk, (None, None)) for plan in plans]


def of_plan(request: MembershipRequest, pk: int) -> HttpResponseBase:
    member, plan = request.membership, Plan.find(request.membership, pk)
    context = _shared(request)
    months = [context["month"]] if context["month"] else []
    results = statewide.worst_first(federal.results_for(member, plan=plan, months=months))
    checks = lists.CheckList(request, results)
    if file := checks.export(about=plan):
        return file
    latest = selectors.analyses_for(member).filter(plan=plan).first()
    context |= {
        "plan": plan,
        "checks": checks,
        "has_results": bool(results),
        "out_of_range": statewide.out_of_range(results),
        "alerts": list(selectors.open_alerts(member).filter(plan=plan)),
        "analysis": latest,
        "coverage": selectors.coverage_of(latest),
        "files_since": latest and selectors.files_since(latest),
        "chart": latest and charts.of_volume(volumes.volume_of(latest, ALL)),
    }
    return render(request, "data_quality/plan.html", context)


@require_POST
def update(request: MembershipRequest) -> HttpResponse:
    actions.request_analysis(by=request.membership)
    messages.success(request, "The drift analysis is queued. Any new alerts will appear here.")
    return redirect("data-quality")
