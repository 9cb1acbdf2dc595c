"""Put the signed-in person's current role on the request, and turn everyone else away."""

from collections.abc import Callable
from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.cache import add_never_cache_headers, patch_cache_control
from django_htmx.http import HttpResponseClientRedirect

from portal.accounts.models import Member

SESSION_KEY = "member"


class MemberRequest(HttpRequest):
    """The request that every page gets."""

    member: Member
    memberships: list[Member]
    htmx: Any


class MemberMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: Any) -> HttpResponse:
        request.member, request.memberships = None, []
        if request.user.is_authenticated:
            held = Member.unscoped.filter(person=request.user, active=True).order_by("pk")
            request.memberships = list(held.select_related("person", "state", "plan"))
            chosen = [m for m in request.memberships if m.pk == request.session.get(SESSION_KEY)]
            request.member = next(iter(chosen or request.memberships), None)
        with timezone.override(request.member.state.zone if request.member else None):
            response = self.get_response(request)
        if request.path.startswith("/api/") and not response.streaming:
            # A client may keep its own copy, and ask by ETag whether that still holds.
            patch_cache_control(response, private=True, no_cache=True)
        else:
            add_never_cache_headers(response)
        return response


class SignInRequiredMiddleware(LoginRequiredMiddleware):
    """A view is closed unless it is marked `login_not_required`."""

    def process_view(self, request: Any, view_func: Any, view_args: Any, view_kwargs: Any) -> Any:
        response = super().process_view(request, view_func, view_args, view_kwargs)
        if response and request.htmx:
            return HttpResponseClientRedirect(reverse("account_login"))
        closed = getattr(view_func, "login_required", True)
        if response is None and closed and request.member is None:
            raise PermissionDenied("You have no role here. Ask your administrator for one.")
        return response


def member_context(request: HttpRequest) -> dict[str, Any]:
    return {"member": getattr(request, "member", None)}
