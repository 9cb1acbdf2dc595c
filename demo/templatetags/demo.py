from typing import Any

from django import template

from demo.logins import one_click_roles
from demo.seeder import marker
from portal.accounts.models import State

register = template.Library()


@register.filter
def still_loading(state: State) -> bool:
    return marker(state.slug).exists()


@register.inclusion_tag("demo/roles.html")
def demo_roles() -> dict[str, Any]:
    return {"members": one_click_roles()}
