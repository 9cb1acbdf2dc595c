from collections.abc import Callable
from typing import Any

from allauth.account import forms as account
from allauth.core import context
from allauth.mfa.base.forms import AuthenticateForm
from allauth.mfa.totp.forms import ActivateTOTPForm
from allauth.mfa.totp.internal.auth import clear_totp_secret
from django import forms
from django.db import transaction

from portal.signin import credentials, lockout, secret_encryption

PENDING_KEY = "pending_secret"
_NEW_PASSWORD = "At least 12 characters. A few unrelated words make a good one."


class _Plain(forms.Form):
    """allauth's fields without placeholders that repeat their labels, and in our words."""

    labels: dict[str, str] = {}
    hints: dict[str, str] = {}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for name, field in self.fields.items():
            field.widget.attrs.pop("placeholder", None)
            field.label = self.labels.get(name, field.label)
            field.help_text = self.hints.get(name, "")


def _counted(step: lockout.Step, email: str, clean: Callable[[], str]) -> str:
    """Clean a field that holds a secret, and count a wrong one towards the lock."""
    refusals: list[forms.ValidationError] = []

    def check() -> str | None:
        try:
            return clean()
        except forms.ValidationError as error:
            refusals.append(error)
            return None

    if (secret := lockout.guarded(context.request, step, email, check)) is None:
        raise refusals[0]
    return secret


class SignIn(_Plain, account.LoginForm):
    pass


class Reauthenticate(_Plain, account.ReauthenticateForm):
    pass


class AskForLink(_Plain, account.ResetPasswordForm):
    pass


class _NewPassword(_Plain):
    labels = {
        "oldpassword": "Current password",
        "password1": "New password",
        "password2": "New password (again)",
    }
    hints = {"password1": _NEW_PASSWORD}


class ChoosePassword(_NewPassword, account.ResetPasswordKeyForm):
    pass


class ChangePassword(_NewPassword, account.ChangePasswordForm):
    """It offers to revoke what would outlast the change."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.credentials = credentials.held_by(self.user)
        if self.credentials:
            self.fields["revoke"] = forms.BooleanField(
                label="Also revoke everything listed above",
                help_text="Do this if someone else may have known your password. Programs that "
                "use them will stop working.",
                required=False,
            )

    @transaction.atomic
    def save(self) -> None:
        super().save()
        if self.cleaned_data.get("revoke"):
            context.request.credentials_revoked = credentials.revoke_all(self.user)

    def clean_oldpassword(self) -> str:
        return _counted("password", self.user.email, super().clean_oldpassword)


def _code_field(label: str) -> forms.CharField:
    attributes = {"autocomplete": "one-time-code", "inputmode": "numeric", "class": "code"}
    return forms.CharField(label=label, max_length=40, widget=forms.TextInput(attributes))


class EnterCode(AuthenticateForm):
    code = _code_field("Code")

    def clean_code(self) -> str:
        try:
            return _counted("code", self.user.email, super().clean_code)
        except secret_encryption.KeyLost as error:
            raise forms.ValidationError(
                "Your code cannot be checked, because the server's secret key has changed. "
                "Ask your administrator to reset your two-step sign-in."
            ) from error


class SetUpApp(ActivateTOTPForm):
    code = _code_field("Six-digit code")
    secret: str

    def __init__(self, *args: Any, **options: Any) -> None:
        """The secret waits sealed, and outlasts a reload: the app may already have scanned it."""
        super().__init__(*args, **options)
        clear_totp_secret(context.request)
        pending = context.request.session.setdefault(
            PENDING_KEY, secret_encryption.seal(self.secret)
        )
        self.secret = secret_encryption.unseal(pending)
