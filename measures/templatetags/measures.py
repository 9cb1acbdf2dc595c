from decimal import Decimal
from typing import Any

from django import template

from measures.kinds import kind_of
from measures.models import Result
from measures.views.scorecards import with_counts
from portal.accounts.models import Member
from portal.web.templatetags.display import badge, status_badge

register = template.Library()
_BOUNDS = {"at_least": "at least", "above": "over", "at_most": "at most", "below": "under"}


def _figure(figure: str, result: Result) -> str:
    return f"{Decimal(figure):,f}{kind_of(result.rule).suffix}"


@register.filter
def rate(result: Result) -> str:
    return _figure(result.value, result) if result.value else "No rate"


@register.filter
def rate_of(result: Result) -> str:
    return kind_of(result.rule).rate_name


@register.filter
def standard(result: Result) -> str:
    bounds = [
        f"{_BOUNDS[name]} {_figure(result.bounds[name], result)}"
        for name in _BOUNDS
        if name in result.bounds
    ]
    return " and ".join(bounds) or "none set"


@register.simple_tag
def result_badge(result: Result) -> str:
    if band := result.extra.get("band"):
        return badge(
            band.capitalize(), {"incentive": "good", "disincentive": "bad"}.get(band, "plain")
        )
    return status_badge(result)


@register.filter
def at(row: dict[str, Any], name: str) -> Any:
    return row[name]


@register.inclusion_tag("measures/scorecard_list.html")
def latest_scorecards(member: Member) -> dict[str, Any]:
    """Those of the two most recent periods, or of a plan's four."""
    cards = with_counts(member)
    periods = list(dict.fromkeys(cards.values_list("period", flat=True)))[
        : 2 if member.is_state else 4
    ]
    return {"cards": cards.filter(period__in=periods), "member": member}
