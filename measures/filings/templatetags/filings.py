from fractions import Fraction
from typing import Any

from django import template

from measures.filings import panels, rules
from measures.filings.designations import designation_of
from measures.filings.wording import in_words
from measures.kinds.quality.base import QualityKind
from measures.models import Result
from portal.accounts.models import Membership
from portal.navigation.menu import places_of
from portal.navigation.structure import Reader
from portal.rounding import half_up
from portal.rulebooks.models import rules_of
from portal.web.badges import badge

register = template.Library()
register.filter(in_words)


@register.simple_tag
def reporting_pages(membership: Membership) -> list[tuple[str, str]]:
    """Return the title and route of each page that the state's rulebook calls for."""
    routes, reader = rules.pages_called_for(rules_of(membership.state)), Reader(membership)
    pages = (places_of(route)[0][1] for route in routes)
    return [(page.label, page.route) for page in pages if page.is_offered_to(reader)]


@register.simple_tag
def designation_badge(written: str) -> str:
    if not (designation := designation_of(written or "")):
        return badge(written, "warn") if written else badge("Not designated")
    tone = "good" if designation.scored else "plain" if designation.value == "NA" else "bad"
    return badge(designation.label, tone)


@register.filter
def percent(share: str) -> str:
    return f"{half_up(Fraction(share) * 100, 2).normalize():f}%"


@register.inclusion_tag("filings/result_panel.html")
def quality_panel(result: Result, kind: QualityKind, membership: Membership) -> dict[str, Any]:
    """Show a quality result's targets, audit, care gaps and place among the plans."""
    context = panels.context(result, membership, kind.suffix, with_gaps=kind.lists_care_gaps)
    return context | {"kind": kind, "membership": membership}
