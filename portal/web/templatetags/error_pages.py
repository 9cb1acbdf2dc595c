"""What an error page can offer, from the request that failed."""

from urllib.parse import urlsplit

from django import template
from django.http import HttpRequest
from django.utils.http import url_has_allowed_host_and_scheme

from portal.web.unsent import Unsent, unsent_in

register = template.Library()


@register.filter
def unsent(request: HttpRequest | None) -> Unsent | None:
    """Django's own last resort renders 500.html with no request."""
    return unsent_in(request) if request else None


@register.filter
def came_from(request: HttpRequest | None) -> str:
    """The page of ours that led here, as a path."""
    if not request:
        return ""
    referrer = request.headers.get("Referer", "")
    if not url_has_allowed_host_and_scheme(referrer, request.headers.get("Host", "")):
        return ""
    path = urlsplit(referrer)._replace(scheme="", netloc="").geturl()
    return path if url_has_allowed_host_and_scheme(path, None) else ""
