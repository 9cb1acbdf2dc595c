"""Who has a second factor, who must set one up, and taking one away."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from allauth.mfa.models import Authenticator
from django.conf import settings
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django_htmx.http import HttpResponseClientRedirect

from portal.accounts.middleware import PROVIDER_KEY
from portal.accounts.models import Person
from portal.signin import credentials, lockout, secret_encryption, sessions

# The page that someone wanted when they were sent to set one up.
WANTED_KEY = "wanted_before_enrolment"
# Set while someone whom a provider signed in is setting up their first app.
OWED_KEY = "owes_second_factor"
_OPEN_MEANWHILE = {"mfa_activate_totp", "account_reauthenticate"}


def is_set_up(person: Person) -> bool:
    return Authenticator.objects.filter(user=person, type=Authenticator.Type.TOTP).exists()


def is_owed(request: Any) -> bool:
    """A provider's sign-in is held up only if it was let in to set up an app."""
    unchecked = PROVIDER_KEY not in request.session or OWED_KEY in request.session
    signed_in = request.user.is_authenticated
    return settings.MFA_REQUIRED and signed_in and unchecked and not is_set_up(request.user)


@transaction.atomic
def remove(person: Person) -> str:
    """Remove it, and return a sentence on what else was revoked.

    Whoever holds the lost phone may have signed in, so every session and token ends too.
    """
    Authenticator.objects.filter(user=person).delete()
    sessions.end_all(person)
    lockout.lift(person.email, "password", "code")
    return credentials.revoke_all(person)


@transaction.atomic
def reseal_all() -> None:
    """Move every secret to the current key, so that the old keys can be dropped."""
    for factor in Authenticator.objects.select_for_update():
        for name in factor.data.keys() & {"secret", "seed"}:
            with suppress(secret_encryption.KeyLost):
                factor.data[name] = secret_encryption.seal(
                    secret_encryption.unseal(factor.data[name])
                )
        factor.save(update_fields=["data"])


class EnrolmentMiddleware:
    """Where a second factor is required, no page opens until the person has one."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        return self.get_response(request)

    def process_view(self, request: Any, view: Any, *_: Any) -> HttpResponse | None:
        closed = getattr(view, "login_required", True)
        if not closed or request.resolver_match.url_name in _OPEN_MEANWHILE or not is_owed(request):
            return None
        if request.membership is None:
            return None  # their one page is that of their invitations
        if request.htmx:
            return HttpResponseClientRedirect(reverse("mfa_activate_totp"))
        if request.method == "GET":
            request.session[WANTED_KEY] = request.get_full_path()
        return redirect("mfa_activate_totp")
