"""Draws a `Listing` around the rows that a page writes for it."""

from typing import Any

from django import template
from django.http import QueryDict
from django.template.loader import render_to_string
from django.utils.html import format_html

from portal.web.lists import Column, Listing

register = template.Library()


@register.simple_block_tag(takes_context=True)
def listing(context: Any, content: str, shown: Listing, empty: str = "") -> str:
    """`content` is the page's `<tr>`s. `empty` is said when there is nothing, even unfiltered."""
    page, sort = shown.page, shown.parameter("sort")
    filters = [shown.parameter(name) for name in shown.form.fields]
    others = _kept(shown, *filters, sort).urlencode()
    return render_to_string(
        "lists/listing.html",
        {
            "list": shown,
            "id": shown.anchor,
            "rows": content,
            "empty": empty,
            "page": page,
            "numbers": page.paginator.get_elided_page_range(page.number, on_each_side=1, on_ends=1),
            "headings": [_heading(shown, c) for c in shown.columns if not c.export_only],
            "kept": _kept(shown).lists(),
            "kept_by_filters": _kept(shown, *filters).lists(),
            "address": f"{shown.request.path}?{others}" if others else shown.request.path,
            "csrf_token": context.get("csrf_token"),
        },
    )


@register.simple_tag
def list_control(shown: Listing, name: str, value: Any, text: Any) -> str:
    """A link to the list with one thing changed; or a button, where the list works by POST."""
    name = shown.parameter(name)
    if shown.posted:
        button = '<button class="link" form="{}-kept" name="{}" value="{}">{}</button>'
        return format_html(button, shown.anchor, name, value, text)
    asked = _kept(shown)
    asked[name] = str(value)
    return format_html('<a href="?{}#{}">{}</a>', asked.urlencode(), shown.anchor, text)


@register.filter
def under(row: Any, column: Column) -> Any:
    """The row's value in that column."""
    return column.of(row)


def _kept(shown: Listing, *dropped: str) -> QueryDict:
    """What a control carries over. The page is not among it: a new order starts at the first."""
    own = {shown.parameter(name) for name in (*shown.form.fields, "sort")}
    gone = {shown.parameter("page"), shown.parameter("export"), *dropped}
    kept = QueryDict(mutable=True)
    for name in dict.fromkeys([*shown.request.GET, *shown.data]):
        values = (shown.data if name in own else shown.request.GET).getlist(name)
        if name not in gone and any(values):
            kept.setlist(name, values)
    return kept


def _heading(shown: Listing, column: Column) -> dict[str, Any]:
    up, down = column.key, f"-{column.key}"
    order = {up: "ascending", down: "descending"}.get(shown.sort, "")
    descends_next = order == "ascending" or (not order and column.number)
    return {"column": column, "order": order, "next": down if descends_next else up}
