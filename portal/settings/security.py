"""Who gets in, and for how long."""

import shlex

from csp.constants import NONE, SELF
from django.core.exceptions import ImproperlyConfigured

from portal.settings.base import PRODUCTION, PUBLIC_URL, env
from portal.settings.identity_providers import providers_in

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        **{kind: [NONE] for kind in ("default-src", "base-uri", "frame-ancestors")},
        **{kind: [SELF] for kind in ("script-src", "style-src", "connect-src", "form-action")},
        # A QR code is drawn into its page, so that its secret has no address.
        "img-src": [SELF, "data:"],
    }
}
# `serve` takes the scheme from the proxy that it is told to trust, so no header is believed here.
SECURE_SSL_REDIRECT = PRODUCTION
SECURE_REDIRECT_EXEMPT = [r"^(healthz|readyz|metrics)$"]
SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60 if PRODUCTION else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = PRODUCTION
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = PRODUCTION or PUBLIC_URL.startswith("https:")
SESSION_COOKIE_AGE = 12 * 60 * 60


def _count(name: str, default: int) -> int:
    text = env.str(name, "") or str(default)
    if not (text.isdecimal() and 0 < int(text) < 100_000):
        raise ImproperlyConfigured(f'{name} must be a whole number from 1 to 99999, not "{text}".')
    return int(text)


IDLE_MINUTES = _count("PLANWATCH_IDLE_MINUTES", 15 if PRODUCTION else 60)
LOCKOUT_MINUTES = _count("PLANWATCH_LOCKOUT_MINUTES", 15)
LOCKOUT_TRIES = _count("PLANWATCH_LOCKOUT_TRIES", 5)
# A whole agency may share one address.
LOCKOUT_TRIES_FROM_AN_ADDRESS = 20 * LOCKOUT_TRIES
IDENTITY_PROVIDERS = providers_in(env)

# Left blank or misspelled, it must not read as "no".
_mfa = env.str("PLANWATCH_MFA", "").lower() or ("required" if PRODUCTION else "optional")
if _mfa not in ("required", "optional"):
    raise ImproperlyConfigured(f'PLANWATCH_MFA must be "required" or "optional", not "{_mfa}".')
MFA_REQUIRED = _mfa == "required"
MFA_ADAPTER = "portal.signin.adapters.SecondFactors"
MFA_TOTP_ISSUER = "Planwatch"
# One step either way, for a phone whose clock is a little off.
MFA_TOTP_TOLERANCE = 1
MFA_RECOVERY_CODES_SHOW_ONCE = True

VIRUS_SCANNER = shlex.split(env.str("PLANWATCH_VIRUS_SCANNER", ""))
VIRUS_SCANNER_SECONDS = _count("PLANWATCH_VIRUS_SCANNER_SECONDS", 300)
# The largest file that the scanner reads whole. With none, portal.web.virus_scan assumes one.
VIRUS_SCANNER_MB = (
    _count("PLANWATCH_VIRUS_SCANNER_MB", 25) if env.str("PLANWATCH_VIRUS_SCANNER_MB", "") else None
)
_too_large = env.str("PLANWATCH_TOO_LARGE_TO_SCAN", "").lower() or "refuse"
if _too_large not in ("refuse", "accept"):
    raise ImproperlyConfigured(
        f'PLANWATCH_TOO_LARGE_TO_SCAN must be "refuse" or "accept", not "{_too_large}".'
    )
ACCEPT_TOO_LARGE_TO_SCAN = _too_large == "accept"

AUTH_USER_MODEL = "accounts.Person"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 12},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
ACCOUNT_LOGOUT_REDIRECT_URL = "account_login"
ACCOUNT_ADAPTER = "portal.signin.adapters.Accounts"
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_SUBJECT_PREFIX = "Planwatch: "
ACCOUNT_SESSION_REMEMBER = False
ACCOUNT_PASSWORD_RESET_TOKEN_GENERATOR = "portal.signin.password_links.PasswordLinks"
ACCOUNT_REAUTHENTICATION_METHODS = ["password"]
# Long enough to install an authenticator app.
ACCOUNT_REAUTHENTICATION_TIMEOUT = 15 * 60
# Wrong passwords and codes are counted by portal.signin.lockout instead.
ACCOUNT_RATE_LIMITS = {"login_failed": None, "login": "300/m/ip"}
ACCOUNT_FORMS = {
    "login": "portal.signin.forms.SignIn",
    "reauthenticate": "portal.signin.forms.Reauthenticate",
    "reset_password": "portal.signin.forms.AskForLink",
    "reset_password_from_key": "portal.signin.forms.ChoosePassword",
    "change_password": "portal.signin.forms.ChangePassword",
}
