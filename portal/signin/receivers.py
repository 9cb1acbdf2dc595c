"""Record what happens to an account, and tell its person of changes to how they sign in."""

from typing import Any

from allauth.account import signals as account
from allauth.mfa import signals as mfa
from allauth.mfa.models import Authenticator
from django.apps import AppConfig
from django.conf import settings
from django.contrib.auth.signals import user_logged_in
from django.contrib.sessions.backends.db import SessionStore
from django.db import transaction
from django.db.models.signals import post_migrate
from django.dispatch import receiver
from django.http import HttpRequest

from portal import signals
from portal.accounts.middleware import PROVIDER_KEY
from portal.accounts.models import Person
from portal.signin import credentials, lockout, second_factor, sessions, trail

signals.credentials_listed.connect(credentials.list_tokens_and_feeds)
signals.credentials_reset.connect(credentials.revoke_tokens_and_feeds)


@receiver(user_logged_in)
def start_clocks(request: HttpRequest, user: Person, **_: Any) -> None:
    sessions.begin(request, user)


@receiver(account.user_logged_in)
def signed_in(
    request: HttpRequest,
    user: Person,
    provider: str | None = None,
    owes_app: bool = False,
    **_: Any,
) -> None:
    if owes_app:
        request.session[second_factor.OWED_KEY] = True
    if provider:
        request.session[PROVIDER_KEY] = provider
    means = ["the state's provider" if provider else "password"]
    means += getattr(request, "second_factor_used", [])
    trail.record(
        "sign_in.succeeded", user, request, only_in=provider, by_means_of=" and ".join(means)
    )


@receiver([account.password_changed, account.password_set])
def password_changed(request: HttpRequest, user: Person, **_: Any) -> None:
    trail.record("password.changed", user, request)
    trail.warn(user, "Your password was changed")


@receiver(account.password_reset)
@transaction.atomic
def password_reset(request: HttpRequest, user: Person, **_: Any) -> None:
    # The lock on codes stays: the mailbox is no second factor.
    lockout.lift(user.email, "password")
    trail.record("password.chosen_by_link", user, request)
    revoked = credentials.revoke_all(user)
    if user.last_login or revoked:
        trail.warn(user, "Your password was changed", revoked)


@receiver(mfa.authenticator_used)
def code_taken(request: Any, user: Person, authenticator: Authenticator, **_: Any) -> None:
    by_app = authenticator.type == Authenticator.Type.TOTP
    request.second_factor_used = ["authenticator app" if by_app else "recovery code"]
    if not by_app:
        trail.warn(user, "One of your recovery codes was used to sign in")


@receiver(mfa.authenticator_removed)
def turned_off(request: HttpRequest, user: Person, authenticator: Authenticator, **_: Any) -> None:
    if authenticator.type == Authenticator.Type.TOTP:
        trail.record("second_factor.removed", user, request)
        trail.warn(user, "Your authenticator app was removed from your account")


@receiver(signals.new_day)
def forget_ended_sessions(**_: Any) -> None:
    """A message that was never shown stays in its session, and may name a member."""
    SessionStore.clear_expired()


@receiver(post_migrate)
def follow_a_new_secret_key(sender: AppConfig, **_: Any) -> None:
    if sender.name == "portal.signin" and settings.SECRET_KEY_FALLBACKS:
        second_factor.reseal_all()
