"""Figures, statuses and deadlines as the pages show them."""

from datetime import date
from decimal import Decimal
from typing import Any

from django import template
from django.forms import BaseForm, BoundField
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.safestring import SafeString

from portal.periods import Period

register = template.Library()


@register.simple_tag
def badge(text: str, tone: str = "plain") -> str:
    """`tone` is good, bad, warn, info or plain. The words carry the meaning; colour repeats it."""
    return format_html('<span class="badge {}">{}</span>', tone or "plain", text)


@register.simple_tag
def status_badge(item: Any) -> str:
    """For a model with a `status` and the `TONES` of its statuses."""
    return badge(item.get_status_display(), item.TONES.get(item.status))


@register.filter
def day(value: date | None) -> str:
    return f"{value:%b} {value.day}, {value.year}" if value else ""


@register.filter
def period_label(key: str) -> str:
    return Period.parse(key).label


@register.filter
def moment(value: Any) -> str:
    if not value:
        return ""
    local = timezone.localtime(value)
    return f"{day(local)}, {local.hour % 12 or 12}:{local:%M} {local:%p} {local:%Z}"


@register.filter
def money(value: Decimal | str | None) -> str:
    if value is None or value == "":
        return ""
    amount = Decimal(value)
    return f"{'-' if amount < 0 else ''}${abs(amount):,.2f}"


@register.filter
def cell(value: Any) -> Any:
    """A value from the encounter store."""
    if isinstance(value, date):
        return day(value)
    if isinstance(value, list):
        return ", ".join(str(item) for item in value if item)
    if isinstance(value, bool):
        return "Yes" if value else "No"
    return "" if value is None else value


@register.filter
def words(key: str | None) -> str:
    return (key or "").replace("_", " ").capitalize()


@register.simple_tag
def due(deadline: date | None) -> str:
    if deadline is None:
        return ""
    left = (deadline - timezone.localdate()).days
    if left < 0:
        text, tone = f"{-left} day{'s' * (left != -1)} overdue", "bad"
    elif left == 0:
        text, tone = "Due today", "warn"
    else:
        text, tone = f"{left} day{'s' * (left != 1)} left", "warn" if left <= 5 else "plain"
    return format_html('<span class="nowrap">{}</span> {}', day(deadline), badge(text, tone))


@register.simple_tag(takes_context=True)
def nav_item(context: Any, label: str, route: str, *arguments: Any, also: str = "") -> str:
    """A link that is marked as current on its own pages, and on those whose routes `also` starts."""
    url, request = reverse(route, args=arguments), context["request"]
    here = request.resolver_match.url_name if request.resolver_match else ""
    current = request.path == url or here.startswith(tuple(also.split()))
    return format_html(
        '<li><a href="{}"{}>{}</a></li>', url, SafeString(' aria-current="page"' * current), label
    )


@register.filter
def marked_fields(form: BaseForm) -> list[tuple[BoundField, str]]:
    """Each field that has an error, with the id of its input or of the first of its choices."""
    return [
        (field, field.id_for_label or f"{field.auto_id}_0")
        for field in form.visible_fields()
        if field.errors
    ]


@register.simple_block_tag
def table(content: str, label: str) -> str:
    """A table that scrolls sideways on a narrow screen, by keyboard too."""
    return format_html(
        '<div class="scroll" role="region" tabindex="0" aria-label="{} (table)"><table>{}</table></div>',
        label,
        content,
    )
