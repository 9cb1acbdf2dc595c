"""Buttons that ask for confirmation first. portal/web/dialogs.py explains the exchange."""

from typing import Any

from django import template
from django.urls import reverse
from django.utils.html import format_html

from portal.web import dialogs

register = template.Library()


@register.simple_block_tag(takes_context=True)
def confirm(context: Any, content: str, label: str, *, title: str, **options: Any) -> str:
    """Render a form's button. `content` says what will happen.

    `action` is where the form goes, if not to this page. `name` and `value` are the button's own.
    `about` tells a screen reader which row it is for, and `validate=False` skips required fields.
    """
    here = context["request"].get_full_path()
    question = dialogs.sealed(
        title=title,
        text=content.strip(),
        button=label,
        back=here,
        action=options.get("action") or here,
        adding={options["name"]: str(options.get("value", ""))} if "name" in options else {},
    )
    about = options.get("about")
    return format_html(
        '<button class="{}" formaction="{}" name="{}" value="{}" aria-haspopup="dialog"{}>{}{}</button>',
        options.get("class", ""),
        reverse("confirm"),
        dialogs.REVIEW,
        question,
        "" if options.get("validate", True) else " formnovalidate",
        label,
        format_html('<span class="hidden-visually"> {}</span>', about) if about else "",
    )


@register.simple_tag
def review_button(label: str) -> str:
    """Render the button of a form whose own view builds the dialog, as it does to show a letter."""
    return format_html(
        '<button name="{}" value="1" aria-haspopup="dialog">{}</button>', dialogs.REVIEW, label
    )
