from django import template
from django.http import HttpRequest

from portal.accounts.models import Membership
from portal.navigation.menu import Menu, menu_for

register = template.Library()


@register.simple_tag
def menu_of(request: HttpRequest, membership: Membership) -> Menu:
    match = request.resolver_match
    return menu_for(membership, match.url_name or "" if match else "", request.path)
