import re
from collections.abc import Iterable

from django import template
from django.utils.html import escape
from django.utils.safestring import SafeString

from portal.rulebooks import abbreviations
from portal.wording import words

register = template.Library()
register.filter("abbreviations", abbreviations.of_populations)
register.filter(abbreviations.line_of_business)


@register.filter
def deadline_name(key: str) -> str:
    return re.sub(r"\bcap\b", "CAP", words(key))


@register.filter
def with_code(text: str) -> str:
    """Show what is between backticks as code."""
    return SafeString(re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(text)))


@register.filter
def beside(headings: Iterable[str], cells: Iterable[str]) -> list[tuple[str, str]]:
    return list(zip(headings, cells, strict=True))
