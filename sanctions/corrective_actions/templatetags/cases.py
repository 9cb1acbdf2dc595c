from typing import Any

from django import template

from measures.models import Scorecard
from portal.accounts.models import Membership
from portal.rulebooks.models import rules_of
from portal.rulebooks.schema import Rulebook
from sanctions.corrective_actions import changes
from sanctions.corrective_actions.models import Case, Finding
from sanctions.corrective_actions.terms import Terms
from sanctions.corrective_actions.wording import section_of, shortfall

register = template.Library()
register.filter(shortfall)


@register.filter
def section(finding: Finding) -> str:
    return section_of(finding, rules_of(finding.plan.state))


@register.filter
def written_out(terms: Terms, rules: Rulebook) -> list[tuple[str, list[str]]]:
    return list(changes.written_out(terms, rules).items())


@register.inclusion_tag("corrective_actions/on_scorecard.html")
def cases_of(card: Scorecard, membership: Membership) -> dict[str, Any]:
    findings = Finding.visible_to(membership).filter(plan=card.plan_id, result__run__scorecard=card)
    cases = Case.visible_to(membership).filter(plan=card.plan_id)
    cases = cases.filter(notice__findings__in=findings) | cases.filter(cap__findings__in=findings)
    return {
        "card": card,
        "membership": membership,
        "open": findings.filter(status=Finding.Status.OPEN).count(),
        "cases": cases.select_related("notice", "cap").distinct().order_by("pk"),
    }
