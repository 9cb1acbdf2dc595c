"""Where the plans stand, for the home pages."""

from html import escape
from typing import Any
from urllib.parse import urlencode

from django import template
from django.urls import reverse
from django.utils.safestring import SafeString

from measures.scorecards import overview
from measures.scorecards.latest import LatestResults
from measures.scorecards.links import result_address
from measures.scorecards.overview import Heading, Overview, PlanSummary, Summary
from measures.studies.models import Study
from portal.accounts.models import Membership
from portal.submissions.models import Submission

register = template.Library()
# With more plans than this, each plan is a row and not a column.
MOST_ACROSS = 6
MOST_LISTED = 6


@register.inclusion_tag("home/grid.html", takes_context=True)
def plans_by_measures(context: Any, membership: Membership) -> dict[str, Any]:
    asked = context["request"].GET
    grid = overview.overview_of(membership, asked.get("period", ""), asked.get("show", ""))
    if grid is None:
        return {}
    across = len(grid.scored) <= MOST_ACROSS
    by_name = across or asked.get("order") == "name"
    plans = grid.scored if by_name else sorted(grid.scored, key=lambda plan: -plan.missed)
    address = result_address()
    cells = [[_cell(h.summaries.get(p.run or 0), address) for p in plans] for h in grid.headings]
    means = [f'<td class="average">{escape(mean)}</td>' for mean in grid.averages]
    measures = [_measure_heading(h, grid, across) for h in grid.headings]
    names = [_plan_heading(plan) for plan in plans]
    if means:
        names.append("State average")
    rows = [[*own, mean] for own, mean in zip(cells, means, strict=True)] if means else cells
    if across:
        columns, lines = ["Measure", *names], list(zip(measures, rows, strict=True))
    else:
        by_plan = [list(own) for own in zip(*rows, strict=True)]
        columns, lines = ["Plan", *measures], list(zip(names, by_plan, strict=False))
        lines = lines[-1:] + lines[:-1] if means else lines
    return {
        "grid": grid,
        "rulebook": context["rulebook"],
        "across": across,
        "by_name": by_name,
        "plans": plans,
        "unscored": [plan.plan for plan in grid.plans if not plan.card],
        "columns": [SafeString(heading) for heading in columns],
        "rows": SafeString(
            "".join(f'<tr><th scope="row">{th}</th>{"".join(own)}</tr>' for th, own in lines)
        ),
        "running": grid.period.end >= membership.state.today(),
    }


def _cell(summary: Summary | None, address: str) -> str:
    """Written here because a template takes ten times as long, and there can be a thousand."""
    if summary is None:
        return '<td class="soft">Not measured</td>'
    link = _labelled(address.format(summary.result), summary.text, summary.detail)
    return f'<td class="{summary.tone}">{link}</td>'


def _plan_heading(plan: PlanSummary) -> str:
    url = reverse("scorecard", args=[plan.card])
    return _labelled(url, plan.plan, f"{plan.missed or 'None'} missed")


def _measure_heading(heading: Heading, grid: Overview, across: bool) -> str:
    query = urlencode({"period": grid.period, "show": f"measure:{heading.measure}"})
    url = "" if grid.show.startswith("measure:") else f"?{escape(query)}#standing"
    return _labelled(url, heading.title, heading.detail if across or grid.show else "")


def _labelled(url: str, text: str, detail: str) -> str:
    label = f'<a href="{url}">{escape(text)}</a>' if url else escape(text)
    return f'{label}<span class="detail">{escape(detail)}</span>' if detail else label


@register.inclusion_tag("home/plan_summary.html")
def where_the_plan_stands(membership: Membership) -> dict[str, Any]:
    """Return the plan's latest scorecards, with their misses and what is behind pace."""
    return {"latest": LatestResults(membership), "membership": membership}


@register.inclusion_tag("home/files.html")
def latest_files(membership: Membership) -> dict[str, Any]:
    files = Submission.visible_to(membership).select_related("plan")
    return {"submissions": files.order_by("-pk")[:MOST_LISTED]}


@register.inclusion_tag("home/studies.html")
def studies_under_way(membership: Membership) -> dict[str, Any]:
    over = [Study.Status.COMPLETE, Study.Status.CANCELED]
    studies = (
        Study.visible_to(membership).exclude(status__in=over).select_related("plan", "rulebook")
    )
    return {"studies": studies.order_by("pk")[:MOST_LISTED], "count": studies.count()}
