"""Who gets in, and for how long."""

import shlex

from csp.constants import NONE, SELF

from portal.settings.base import PRODUCTION, PUBLIC_URL, env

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

VIRUS_SCANNER = shlex.split(env.str("PLANWATCH_VIRUS_SCANNER", ""))
VIRUS_SCANNER_SECONDS = env.int("PLANWATCH_VIRUS_SCANNER_SECONDS", 300)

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
ACCOUNT_ADAPTER = "portal.accounts.sign_in.InvitationOnly"
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_SUBJECT_PREFIX = "Planwatch: "
ACCOUNT_SESSION_REMEMBER = False
