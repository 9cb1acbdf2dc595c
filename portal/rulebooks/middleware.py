"""Read the rulebook in force once for a page, however many of its parts ask for it."""

from collections.abc import Callable
from contextlib import nullcontext

from django.http import HttpRequest, HttpResponse

from portal.rulebooks.models import read_once


class RulebookOnceMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        # A request that changes something may publish a version, or wait for a lock while one is.
        with read_once() if request.method in ("GET", "HEAD") else nullcontext():
            return self.get_response(request)
