"""Find plans."""

from collections.abc import Iterator

from portal.accounts.models import Plan
from portal.search.registry import MOST_HITS, Hit, Query, finder


@finder("plan", "Plans", route="plan", order=10)
def plans(query: Query) -> Iterator[Hit]:
    for plan in Plan.visible_to(query.by).filter(query.in_any("name", "code"))[: MOST_HITS + 1]:
        yield Hit(plan.name, plan.get_absolute_url(), f"Plan code {plan.code}")
