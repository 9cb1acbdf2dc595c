import re
from collections.abc import Iterable
from typing import Any

from django import template

from portal.periods import Period
from portal.rejections.excerpts import Excerpts, excerpts_of
from portal.rejections.selectors import Cause
from portal.submissions.models import Submission

register = template.Library()


@register.simple_tag
def excerpts(submission: Submission, errors: Iterable[Any] | None) -> Excerpts:
    """Look up, in one reading, the places of these failed edits and of the file's own problems."""
    places = [row["place"] for row in errors or ()]
    return excerpts_of(submission, [*places, *(each["where"] for each in submission.problems)])


@register.inclusion_tag("rejections/excerpt.html")
def excerpt(found: Excerpts | None, place: str, message: str | None = "") -> dict[str, Any]:
    """Show what the file has at one place. Mark the cell that it names, or that the message quotes."""
    cells = found.by_place.get(place, []) if found else []
    quoted = set(re.findall(r'"([^"]+)"', message or ""))

    def is_at_fault(name: str, text: str) -> bool:
        if name:
            return place.endswith(f", {name}") or text.strip() in quoted
        return len(cells) > 1 and not quoted.isdisjoint(re.split(r"[*:~]", text)[1:])

    return {"cells": [(name, text, is_at_fault(name, text)) for name, text in cells]}


@register.filter
def in_month(cause: Cause, month: Period) -> int:
    return cause.by_month[month]
