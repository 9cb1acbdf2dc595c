"""Read the rulebook in force once for a page, however many of its parts ask for it."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

from portal.rulebooks.models import versions_read


class RulebookOnceMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        # A request that changes something may publish a version, or wait for a lock while one is.
        earlier = versions_read.set({} if request.method in ("GET", "HEAD") else None)
        try:
            return self.get_response(request)
        finally:
            versions_read.reset(earlier)
