from typing import Any

from django import template

from measures.models import Scorecard
from portal.accounts.models import Member
from sanctions.corrective_actions.models import Finding, Notice

register = template.Library()


@register.inclusion_tag("corrective_actions/on_scorecard.html")
def cases_of(card: Scorecard, member: Member) -> dict[str, Any]:
    findings = Finding.visible_to(member).filter(result__run__scorecard=card)
    return {
        "card": card,
        "member": member,
        "open": findings.filter(status=Finding.Status.OPEN).count(),
        "notices": Notice.visible_to(member).filter(findings__in=findings).distinct(),
    }
