from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from portal.accounts.middleware import PROVIDER_KEY
from portal.signin import second_factor, sessions

View = Callable[..., HttpResponse]
_SETTING_UP = ("mfa_activate_totp", "mfa_view_recovery_codes")


@login_not_required
@require_safe
def time_left(request: HttpRequest) -> HttpResponse:
    """For the warning before a time-out. With `?active` it counts as activity."""
    left = sessions.seconds_left(request) if request.user.is_authenticated else 0
    return JsonResponse({"seconds_left": left, "person": request.user.pk})


def by_password_only(view: View) -> View:
    """A password opens roles in every state, so one state's provider may not lead to changing it."""

    @wraps(view)
    def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        route = request.resolver_match and request.resolver_match.url_name
        sets_up_app = second_factor.OWED_KEY in request.session and route in _SETTING_UP
        if PROVIDER_KEY in request.session and not sets_up_app:
            return render(request, "signin/kept_by_provider.html", status=403)
        return view(request, *args, **kwargs)

    return guarded
