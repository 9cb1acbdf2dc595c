"""The parts that this app adds to other apps' pages."""

from typing import Any

from django import template

from portal.accounts.models import Plan
from portal.web.responses import page_of
from sanctions.ledger.reports.exposure import Exposure
from sanctions.oversight.attention import Attention
from sanctions.oversight.attention.ranking import LARGE
from sanctions.oversight.case_context import About, CaseContext
from sanctions.oversight.profile import Profile

register = template.Library()


@register.simple_tag(takes_context=True)
def context_of(context: Any, about: About) -> CaseContext:
    """A page and its confirmation dialog share one, so that it is looked up once."""
    if not hasattr(about, "case_context"):
        findings = context.get("findings") or () if isinstance(about, Plan) else ()
        vars(about)["case_context"] = CaseContext(about, context["membership"], findings)
    return vars(about)["case_context"]


@register.simple_tag(takes_context=True)
def attention_for(context: Any, plan: Plan | None = None) -> Attention:
    return Attention(Exposure(context["membership"], plan))


@register.inclusion_tag("home/attention.html", takes_context=True)
def attention_list(context: Any, attention: Attention) -> dict[str, Any]:
    request, membership = context["request"], context["membership"]
    page = page_of(request, attention.ranked) if "page" in request.GET else None
    concerns = page or attention.first
    return {
        "request": request,
        "membership": membership,
        "attention": attention,
        "page": page,
        "concerns": concerns,
        "large": f"${LARGE:,}",
        "with_plan": membership.is_state and not attention.exposure.plan,
        "with_amounts": any(concern.amount for concern in concerns),
    }


@register.simple_tag(takes_context=True)
def profile_of(context: Any, plan: Plan) -> Profile:
    return Profile(plan, context["membership"])
