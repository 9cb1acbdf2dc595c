"""Rejections by cause and over time."""

from typing import Any

from django.http import HttpResponseBase
from django.shortcuts import render

from portal.accounts.middleware import MembershipRequest
from portal.rejections import lists
from portal.rejections.forms import ScopeForm
from portal.rejections.selectors import Cause, Summary, share, summary_for
from portal.submissions.models import Submission
from portal.web.lists import Listing


def rejections(request: MembershipRequest) -> HttpResponseBase:
    membership = request.membership
    form = ScopeForm(request.GET, membership=membership)
    if not form.is_valid():
        return render(request, "rejections/summary.html", {"form": form})
    months, plan = form.chosen_months(), form.cleaned_data.get("plan")
    summary = summary_for(membership, months, plan)
    cause = next((each for each in summary.causes if each.edit == request.GET.get("edit")), None)
    shown: dict[str, Listing]
    if cause:
        shown = _lists_of(cause, request, summary)
    else:
        shown = {
            "causes": lists.CauseList(request, summary.causes, months),
            "months": lists.MonthList(request, summary.months),
        }
        if membership.is_state and not plan:
            shown["plans"] = lists.PlanRejectionList(request, summary.plans)
    for each in shown.values():
        if export := each.export(about=plan):
            return export
    rows: Any = shown["months"].rows
    rates = [row["rate"] if cause else row.rate for row in rows]
    context = {
        "form": form,
        "plan": plan,
        "cause": cause,
        "total": summary.total,
        "first_month": months[0],
        "latest_months": months[-lists.MONTHS_SHOWN :],
        "highest_rate": max(filter(None, rates), default=1),
    }
    template = "rejections/cause.html" if cause else "rejections/summary.html"
    return render(request, template, context | shown)


def _lists_of(cause: Cause, request: MembershipRequest, summary: Summary) -> dict[str, Listing]:
    months = [
        {"month": each.month, "received": each.claims, "claims": n, "rate": share(n, each.claims)}
        for each in summary.months
        if each.month
        for n in [cause.by_month[each.month]]
    ]
    found = Submission.visible_to(request.membership).select_related("plan")
    files = found.only("name", "received_on", "claims", "plan__name").in_bulk(cause.by_file)
    rows = [{"file": files[pk], "claims": claims} for pk, claims in cause.by_file.items()]
    return {
        "months": lists.CauseMonthList(request, months),
        "files": lists.CauseFileList(request, rows),
    }
