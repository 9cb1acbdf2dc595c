"""Find cases and sanctions from the search box, by number or by title."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Case, Q, When

from portal.search.registry import MOST_HITS, Hit, Query, finder
from sanctions.corrective_actions.models import Cap, ExceptionRequest, Notice
from sanctions.ledger.models import Sanction

_NOUNS = {
    Notice: ("notice", "case"),
    Cap: ("cap", "corrective action plan", "case"),
    ExceptionRequest: ("exception", "exception request", "case"),
    # All of these share one series of numbers.
    Sanction: ("sanction", "penalty", "fine", "withhold", "incentive"),
}


def _matching(model: Any, query: Query, title: str, *related: str) -> list[Any]:
    """Return the row with that number first, and then the latest with those words."""
    number = query.number_of(*_NOUNS[model]) or 0
    rows = model.visible_to(query.by).filter(Q(number=number) | query.in_any(title))
    rows = rows.order_by(Case(When(number=number, then=0), default=1), "-pk")
    return list(rows.select_related("plan", *related)[: MOST_HITS + 1])


@finder("case", "Notices, CAPs and exceptions", route="cases", order=20)
def cases(query: Query) -> Iterator[Hit]:
    kinds = (Notice, Cap, ExceptionRequest)
    found = [row for kind in kinds for row in _matching(kind, query, "case__title", "case")]
    found.sort(key=lambda row: (row.number != query.number_of(*_NOUNS[type(row)]), -row.case_id))
    for row in found:
        title = f"{row}: {row.case.title}"
        yield Hit(title, row.get_absolute_url(), row.get_status_display(), row.plan)


@finder("sanction", "Sanctions and withholds", route="sanction", order=30)
def sanctions(query: Query) -> Iterator[Hit]:
    for row in _matching(Sanction, query, "title"):
        status = row.get_status_display() if query.by.is_state or row.assessed_on else ""
        yield Hit(f"{row}: {row.subject}", row.get_absolute_url(), status, row.plan)
