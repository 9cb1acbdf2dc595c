"""Put the signed-in person's current role on the request, and turn everyone else away."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.core.exceptions import PermissionDenied
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import reverse
from django.utils import timezone
from django.utils.cache import add_never_cache_headers, patch_cache_control
from django_htmx.http import HttpResponseClientRedirect

from portal.accounts import files_only, viewer
from portal.accounts.models import Membership

SESSION_KEY = "member"
# The slug of the state whose identity provider signed this session in, if one did.
PROVIDER_KEY = "provider"


class MembershipRequest(HttpRequest):
    """The request that every page gets."""

    membership: Membership
    memberships: list[Membership]
    htmx: Any


class MembershipMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: Any) -> HttpResponse:
        request.membership, request.memberships, request.roles_needing_provider = None, [], []
        role_was_removed = request.user.is_authenticated and _take_up_role(request)
        request.member = request.membership  # its name in the first release
        with timezone.override(request.membership.state.zone if request.membership else None):
            if role_was_removed:
                # What was asked in one role must not be done in another.
                messages.warning(request, "The role that you were using has been removed.")
                response = _send_to(request, reverse("home"))
            else:
                response = self._answer(request)
        if request.path.startswith("/api/") and not response.streaming:
            # A client may keep its own copy, and ask by ETag whether that still holds.
            patch_cache_control(response, private=True, no_cache=True)
        else:
            add_never_cache_headers(response)
        return response

    def _answer(self, request: Any) -> Any:
        with viewer.acting_as(None):
            viewer.become(request.membership)  # a token's holder takes its place in the API
            response: Any = self.get_response(request)
            plan = viewer.current()
        if plan and response.streaming and not isinstance(response, FileResponse):
            response.streaming_content = viewer.streamed_to(plan, response.streaming_content)
        return response


def _take_up_role(request: Any) -> bool:
    """True if the session's role is gone, and another has taken its place."""
    held = Membership.unscoped.filter(person=request.user, active=True).order_by("pk")
    provider = request.session.get(PROVIDER_KEY)
    for membership in held.select_related("person", "state", "plan"):
        if not provider and membership.needs_provider:
            request.roles_needing_provider.append(membership)
        elif provider in (None, membership.state.slug):
            request.memberships.append(membership)
    in_use = request.session.get(SESSION_KEY)
    chosen = [membership for membership in request.memberships if membership.pk == in_use]
    request.membership = next(iter(chosen or request.memberships), None)
    if request.membership and not chosen and (in_use or len(request.memberships) > 1):
        request.session[SESSION_KEY] = request.membership.pk
        return in_use is not None
    return False


def invitations_of(request: Any) -> list[Membership]:
    """Return the roles offered to the signed-in person. A provider opens only its own state's."""
    offered = request.user.members.filter(invitation=Membership.Invitation.OPEN, active=False)
    if provider := request.session.get(PROVIDER_KEY):
        offered = offered.filter(state__slug=provider)
    return list(offered.select_related("person", "state", "plan").order_by("pk"))


def _send_to(request: Any, url: str) -> HttpResponse:
    return HttpResponseClientRedirect(url) if request.htmx else HttpResponseRedirect(url)


class SignInRequiredMiddleware(LoginRequiredMiddleware):
    """A view is closed unless it is marked `login_not_required`."""

    def process_view(self, request: Any, view_func: Any, view_args: Any, view_kwargs: Any) -> Any:
        response = super().process_view(request, view_func, view_args, view_kwargs)
        if response and request.htmx:
            # Back to the page that the person was on, not to the fragment that it asked for.
            page = request.htmx.current_url_abs_path
            return _send_to(
                request, reverse("account_login", query={"next": page} if page else None)
            )
        closed = getattr(view_func, "login_required", True)
        if response is None and closed and request.membership is None:
            if request.resolver_match.url_name == "invitations":
                return None
            if invitations_of(request):
                return _send_to(request, reverse("invitations"))
            if request.roles_needing_provider:
                raise PermissionDenied(
                    "A password does not open your role. Sign out, and sign in through your state."
                )
            raise PermissionDenied("You have no role here. Ask your administrator for one.")
        if response is None and closed and request.membership.files_only:
            return _keep_to_files(request)
        return response


def _keep_to_files(request: Any) -> HttpResponse | None:
    route = request.resolver_match.url_name
    if route == "home":
        return _send_to(request, reverse(files_only.HOME))
    if route not in files_only.ROUTES:
        raise PermissionDenied(files_only.REFUSAL)
    return None


def membership_context(request: HttpRequest) -> dict[str, Any]:
    return {"membership": getattr(request, "membership", None)}
