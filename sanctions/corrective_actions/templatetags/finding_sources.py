from typing import Any

from django import template

from portal.accounts.models import Membership
from sanctions.corrective_actions.models import Finding

register = template.Library()


@register.inclusion_tag("corrective_actions/raised_from.html")
def findings_from(source: str, membership: Membership) -> dict[str, Any]:
    """List the findings raised from a piece of data quality evidence, and offer to raise one."""
    findings = list(Finding.visible_to(membership).filter(source=source))
    return {"source": source, "membership": membership, "findings": findings}
