from typing import Any

from django import template

from demo.logins import one_click_roles

register = template.Library()


@register.inclusion_tag("demo/roles.html")
def demo_roles() -> dict[str, Any]:
    return {"members": one_click_roles()}
