"""The parts that this app adds to other apps' pages."""

from typing import Any

from django import template

from portal.accounts.models import Plan
from sanctions.oversight.case_context import About, CaseContext

register = template.Library()


@register.simple_tag(takes_context=True)
def context_of(context: Any, about: About) -> CaseContext:
    """A page and its confirmation dialog share one, so that it is looked up once."""
    if not hasattr(about, "case_context"):
        findings = context.get("findings") or () if isinstance(about, Plan) else ()
        vars(about)["case_context"] = CaseContext(about, context["membership"], findings)
    return vars(about)["case_context"]
