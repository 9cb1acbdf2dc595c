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

from portal.accounts import files_only
from portal.periods import Period
from portal.web.badges import badge, status_badge
from portal.wording import counted, day, dollars, words

register = template.Library()
register.filter(day)
register.filter(words)
register.simple_tag(badge)
register.simple_tag(status_badge)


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
    return "" if value is None or value == "" else dollars(Decimal(value))


@register.filter
def cell(value: Any) -> Any:
    """Format a value from the encounter store."""
    if isinstance(value, date):
        return day(value)
    if isinstance(value, list):
        return ", ".join(str(item) for item in value if item)
    if isinstance(value, bool):
        return "Yes" if value else "No"
    return "" if value is None else value


@register.simple_tag
def due(deadline: date | None) -> str:
    if deadline is None:
        return ""
    left = (deadline - timezone.localdate()).days
    if left < 0:
        text, tone = f"{counted(-left, 'day')} overdue", "bad"
    elif left == 0:
        text, tone = "Due today", "warn"
    else:
        text, tone = f"{counted(left, 'day')} left", "warn" if left <= 5 else "plain"
    return format_html('<span class="nowrap">{}</span> {}', day(deadline), badge(text, tone))


@register.simple_tag(takes_context=True)
def nav_item(context: Any, label: str, route: str, *arguments: Any, also: str = "") -> str:
    """Link to a page, marked as current there and on the pages whose routes `also` starts."""
    request = context["request"]
    if (membership := getattr(request, "membership", None)) and membership.files_only:
        route = files_only.HOME if route == "home" else route
        if route not in files_only.ROUTES:
            return ""
    url = reverse(route, args=arguments)
    here = request.resolver_match.url_name if request.resolver_match else ""
    current = request.path == url or here.startswith(tuple(also.split()))
    mark = SafeString(' aria-current="page"' if current else "")
    return format_html('<li><a href="{}"{}>{}</a></li>', url, mark, label)


@register.filter
def marked_fields(form: BaseForm) -> list[tuple[BoundField, str]]:
    """Return each field that has an error, with the id of its input or of its first choice."""
    return [
        (field, field.id_for_label or f"{field.auto_id}_0")
        for field in form.visible_fields()
        if field.errors
    ]


@register.filter
def is_required(field: BoundField) -> bool:
    """Return whether the form insists on a field. A row that may be left blank does not."""
    return field.field.required and field.form.use_required_attribute and not field.field.disabled


@register.filter
def needs_required_legend(form: BaseForm) -> bool:
    """Return whether to mark required fields. A form with one field needs no mark."""
    fields = form.visible_fields()
    return len(fields) > 1 and any(map(is_required, fields))


@register.simple_block_tag
def table(content: str, label: str) -> str:
    """Render a table that scrolls sideways on a narrow screen, by keyboard too."""
    return format_html(
        '<div class="scroll" role="region" tabindex="0" aria-label="{} (table)"><table>{}</table></div>',
        label,
        content,
    )
