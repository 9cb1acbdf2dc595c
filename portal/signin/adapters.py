"""Where django-allauth asks how Planwatch does things."""

from functools import partial
from typing import Any

from allauth.mfa.adapter import DefaultMFAAdapter
from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest
from django.urls import reverse

from portal.accounts.middleware import PROVIDER_KEY
from portal.accounts.models import Person
from portal.accounts.sign_in import InvitationOnly
from portal.activity.notifications import mail
from portal.signin import lockout, secret_encryption, sessions, trail


class Accounts(InvitationOnly):
    error_messages = InvitationOnly.error_messages | {
        "email_password_mismatch": "That e-mail address and password do not match an account.",
    }

    def authenticate(self, request: HttpRequest, **credentials: Any) -> Person | None:
        check = partial(super().authenticate, request, **credentials)
        return lockout.guarded(request, "password", credentials.get("email", ""), check)

    def logout(self, request: Any) -> None:
        only_in = request.session.get(PROVIDER_KEY)
        trail.record("session.signed_out", request.user, request, only_in=only_in)
        super().logout(request)

    def is_reauthentication_required(self, **asked: Any) -> bool:
        """Someone who has only just signed in is not asked for their password again."""
        return sessions.age(self.request) >= settings.ACCOUNT_REAUTHENTICATION_TIMEOUT

    @transaction.atomic
    def send_password_reset_mail(self, user: Person, email: str, context: dict[str, Any]) -> None:
        """Queued, so that neither the wait nor a mail server's failure shows who has an account."""
        link = reverse("account_reset_password_from_key", args=[context["uid"], context["key"]])
        lasts = "an hour" if user.has_usable_password() else "three days"
        text = f"If you did not ask for this, ignore it. The link works once, for {lasts}:"
        mail.tell_secret_link(trail.roles_to_mail(user), "Choose a new password", link, text)
        trail.record("password.reset_requested", user, self.request, themselves=False)

    def get_password_change_redirect_url(self, request: HttpRequest) -> str:
        text = "Your password is changed, and your other sessions have ended."
        messages.success(request, f"{text} {getattr(request, 'credentials_revoked', '')}".strip())
        return reverse("account")


class SecondFactors(DefaultMFAAdapter):
    error_messages = DefaultMFAAdapter.error_messages | {
        "incorrect_code": "That code is wrong, or has been used. Enter the one that shows now.",
    }

    def encrypt(self, text: str) -> str:
        return secret_encryption.seal(text)

    def decrypt(self, encrypted_text: str) -> str:
        return secret_encryption.unseal(encrypted_text)
