"""Going to a state's identity provider, and coming back."""

import logging
import time

from allauth.account.internal.flows.login import perform_login
from allauth.account.models import Login
from allauth.account.utils import get_next_redirect_url
from django.conf import settings
from django.contrib import auth
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.crypto import constant_time_compare
from django.views.decorators.http import require_safe

from portal.settings.identity_providers import Provider
from portal.signin import identities, second_factor

log = logging.getLogger("planwatch.signin")
ATTEMPT_SECONDS = 15 * 60


@login_not_required
@require_safe
def go(request: HttpRequest, state: str) -> HttpResponse:
    from portal.signin import openid  # slow to load, and every command loads the URLs

    provider, attempt = _provider_of(state), openid.new_attempt()
    try:
        url = openid.authorization_url(provider, attempt)
    except openid.ProviderFailed as error:
        return _failed(request, provider, error)
    kept = {"at": time.time(), "next": get_next_redirect_url(request)}
    request.session[f"provider:{state}"] = attempt | kept
    return redirect(url)


@login_not_required
@require_safe
def come_back(request: HttpRequest, state: str) -> HttpResponse:
    from portal.signin import openid

    provider, attempt = _provider_of(state), request.session.pop(f"provider:{state}", None)
    ours = attempt and constant_time_compare(attempt["state"], request.GET.get("state", ""))
    if not ours or time.time() - attempt["at"] > ATTEMPT_SECONDS:
        return _refused(request, "That sign-in took too long, or was not begun in this browser.")
    if "code" not in request.GET:
        log.warning(
            "The identity provider of %s declined: %s.", state, openid.reason_in(request.GET)
        )
        return _refused(request, "The sign-in was canceled, or your provider declined it.")
    try:
        claims = openid.claims_for(provider, attempt, request.GET["code"])
        if openid.is_stale(claims, attempt["at"]):
            raise identities.Refused(
                "You signed in at your provider too long ago. Sign out there, and try again.",
                "auth_time is older than the idle time-out",
            )
        if not openid.has_level_asked(provider, claims):
            raise identities.Refused(
                "Your provider did not sign you in at the level of assurance that your state "
                "requires. Try again, or tell your administrator.",
                f"acr is {claims.get('acr')!r:.100}, which is not one of ACR_VALUES",
            )
        person = identities.admit(request, provider, claims)
    except openid.ProviderFailed as error:
        return _failed(request, provider, error)
    except identities.Refused as error:
        log.warning("A sign-in through the provider of %s was refused: %s.", state, error.reason)
        return _refused(request, str(error))
    auth.logout(request)
    request.session.set_expiry(0)
    lacks_app = settings.MFA_REQUIRED and not second_factor.is_set_up(person)
    owes_app = lacks_app and not identities.checked_second_factor(provider, claims)
    told = {"provider": state, "owes_app": owes_app}
    login = Login(person, redirect_url=attempt["next"], signal_kwargs=told)
    if identities.checked_second_factor(provider, claims):
        login.state["stages"] = {"mfa_authenticate": {"handled": True}}
    return perform_login(request, login)


def _provider_of(state: str) -> Provider:
    if state not in settings.IDENTITY_PROVIDERS:
        raise Http404
    return settings.IDENTITY_PROVIDERS[state]


def _failed(request: HttpRequest, provider: Provider, error: Exception) -> HttpResponse:
    log.error("The identity provider of %s failed: %s.", provider.state, str(error))
    why = "Your provider could not be reached, or its answer could not be trusted."
    return _refused(request, f"{why} If this continues, tell the system operator.", status=502)


def _refused(request: HttpRequest, why: str, status: int = 403) -> HttpResponse:
    return render(request, "signin/refused.html", {"why": why}, status=status)
