"""Find measures from the search box."""

from collections.abc import Iterator

from django.urls import reverse

from measures.scorecards import wording
from portal.rulebooks.models import RulebookVersion
from portal.search.registry import Hit, Query, finder


@finder("measure", "Measures", route="results", order=50)
def measures(query: Query) -> Iterator[Hit]:
    version = RulebookVersion.in_force(query.by.state)
    for key, title in wording.titles_in(version).items():
        rule = version.rules.measures[key]
        if query.is_in(title, key, rule.group or ""):
            detail = ". ".join(filter(None, [rule.group, rule.source]))
            yield Hit(title, reverse("results", query={"measure": key}), detail)
