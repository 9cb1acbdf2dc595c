from django import template

from measures.data_quality import lists, sources, wording
from measures.federal_checks.results import CheckResult
from measures.federal_checks.wording import range_of, suffix_of
from portal.web.badges import badge
from portal.wording import figure

register = template.Library()
register.filter(range_of)
register.filter(suffix_of)
register.filter(wording.provider_name)
register.filter("source_url", sources.url_of)


@register.filter
def check_value(result: CheckResult) -> str:
    return figure(result.value, suffix_of(result.check)) if result.value else ""


@register.simple_tag
def check_badge(result: CheckResult) -> str:
    tone = {True: "good", False: "bad", None: "plain"}[result.within_range]
    return badge(lists.status_of(result), tone)
