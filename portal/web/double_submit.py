"""A form that is sent twice, by a double click or a retry, is acted on once.

Each rendering of a page masks its CSRF token afresh. So the same token with the same values is the
same form sent again, and a form that is filled in anew never is.
"""

import time
from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.core.cache import cache
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.utils.crypto import salted_hmac

from portal.web.unsent import TOKEN

UNDER_WAY = ""
# In seconds: how long a view may hold its form, and how long its outcome is remembered.
HELD, REMEMBERED = 300, 60
PATIENCE = 20.0


class OnceMiddleware:
    """It comes last, so that only a request that would reach its view is counted."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = self.get_response(request)
        if key := getattr(request, "_form_key", None):
            # A form that worked redirects. One that was refused may be sent again as it is.
            if isinstance(response, HttpResponseRedirect) and not _flashed_an_error(request):
                cache.set(key, response.url, REMEMBERED)
            else:
                cache.delete(key)
        return response

    def process_view(self, request: Any, *_: Any) -> HttpResponse | None:
        if not (request.method == "POST" and request.membership) or request.path.startswith(
            "/api/"
        ):
            return None
        if request.htmx or TOKEN not in request.POST:
            return None
        key, give_up = _key_of(request), time.monotonic() + PATIENCE
        while not cache.add(key, UNDER_WAY, HELD):
            if led_to := cache.get(key):
                messages.info(request, "The form was submitted twice, and was processed only once.")
                return HttpResponseRedirect(led_to)
            if time.monotonic() >= give_up:
                return render(request, "still_sending.html", status=409)
            time.sleep(0.1)
        request._form_key = key
        return None


def _key_of(request: Any) -> str:
    files = [(name, file.name, file.size) for name, sent in request.FILES.lists() for file in sent]
    form = request.membership.pk, request.get_full_path(), list(request.POST.lists()), files
    return f"form:{salted_hmac(__name__, ascii(form), algorithm='sha256').hexdigest()}"


def _flashed_an_error(request: HttpRequest) -> bool:
    flashed: Any = messages.get_messages(request)
    failed = any(message.level >= messages.ERROR for message in flashed)
    flashed.used = False  # reading them would otherwise use them up
    return failed
