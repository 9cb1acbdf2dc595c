"""Where Planwatch runs: its folder, address, database, broker, e-mail and logs."""

import gc
import os
import secrets
from pathlib import Path
from urllib.parse import urlsplit

import django_stubs_ext
import environ

from portal.settings import production

django_stubs_ext.monkeypatch()
env = environ.Env()
# At Python's default of 700, collecting garbage takes a quarter of start-up and of a migration.
gc.set_threshold(50_000)

# An installation that holds real records. It refuses to start on settings that are unsafe.
PRODUCTION = env.bool("PLANWATCH_PRODUCTION", False)
if PRODUCTION:
    production.refuse_unsafe(env)

PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the templates and static files inside the package; a checkout has them beside it.
ASSETS = PACKAGE.parent if (PACKAGE.parent / "pyproject.toml").exists() else PACKAGE

DATA_DIR = Path(env.str("PLANWATCH_DATA_DIR", "") or "~/.local/share/planwatch")
DATA_DIR = DATA_DIR.expanduser().resolve()
DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)


def _stored_secret() -> str:
    path = DATA_DIR / "secret-key"
    if not path.exists():
        draft = DATA_DIR / f"secret-key.{os.getpid()}"
        draft.touch(mode=0o600)
        draft.write_text(secrets.token_urlsafe(50))
        draft.replace(path)
    return path.read_text()


SECRET_KEY = env.str("PLANWATCH_SECRET_KEY", "") or _stored_secret()
SECRET_KEY_FALLBACKS = env.list("PLANWATCH_OLD_SECRET_KEYS", default=[])
DEBUG = env.bool("PLANWATCH_DEBUG", False)
# Where people reach the portal. Links in e-mail start with it.
PUBLIC_URL = env.str("PLANWATCH_URL", "http://127.0.0.1:8000").rstrip("/")
ALLOWED_HOSTS = ["127.0.0.1", "localhost", urlsplit(PUBLIC_URL).hostname]
ALLOWED_HOSTS += env.list("PLANWATCH_OTHER_HOSTS", default=[])
# The address from which X-Forwarded-For and X-Forwarded-Proto are believed, or * for any.
TRUSTED_PROXY = env.str("PLANWATCH_TRUSTED_PROXY", "")
METRICS_TOKEN = env.str("PLANWATCH_METRICS_TOKEN", "")
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]

ROOT_URLCONF = "portal.urls"
WSGI_APPLICATION = "portal.wsgi.application"

DATABASE_IS_NAMED = bool(env.str("DATABASE_URL", ""))
if DATABASE_IS_NAMED:
    DATABASES = {"default": env.db_url("DATABASE_URL")}
else:
    DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3"}}
    DATABASES["default"]["NAME"] = DATA_DIR / "planwatch.sqlite3"
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # Taking the write lock at the start of a transaction stands in for row locks.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        "init_command": "PRAGMA journal_mode = WAL",
    }
else:
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 10)
    # Connecting takes as long as a simple page does.
    DATABASES["default"].setdefault("CONN_MAX_AGE", 60)
    DATABASES["default"]["CONN_HEALTH_CHECKS"] = True
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

REDIS_URL = env.str("REDIS_URL", "")
# Commands that do their own jobs turn this off.
WAKE_WORKERS = True
# Tests turn this off, unless they are about the federal checks.
RUN_FEDERAL_CHECKS = True
# Only the `demo` command turns this on. No variable can.
DEMO = False

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "portal.accounts.middleware.membership_context",
                "portal.rulebooks.views.rulebook_context",
            ],
            "builtins": [
                "django.contrib.humanize.templatetags.humanize",
                "portal.web.templatetags.display",
            ],
        },
    }
]
FORM_RENDERER = "portal.web.forms.Renderer"
STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS / "static"]
WHITENOISE_USE_FINDERS = True
TIME_ZONE = "UTC"
# A message may name a member, so it stays on the server and out of cookies.
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"

DEFAULT_FROM_EMAIL = env.str("PLANWATCH_FROM_EMAIL", "planwatch@localhost")
if env.str("EMAIL_URL", ""):
    vars().update(env.email_url("EMAIL_URL"))
    EMAIL_TIMEOUT = 30
else:
    EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    EMAIL_FILE_PATH = DATA_DIR / "mail"

_JSON_LOGS = env.bool("PLANWATCH_JSON_LOGS", PRODUCTION)
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "filters": {"paths": {"()": "portal.logs.WithoutPaths"}},
    "formatters": {
        "plain": {
            "()": "portal.logs.WithoutExceptionText",
            "format": "%(asctime)s %(levelname)s %(name)s %(message)s",
        },
        "json": {"()": "portal.logs.JsonLines"},
    },
    "handlers": {
        "stderr": {
            "class": "logging.StreamHandler",
            "filters": ["paths"],
            "formatter": "json" if _JSON_LOGS else "plain",
        }
    },
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "ERROR"},
        "planwatch": {"level": "INFO" if _JSON_LOGS else "WARNING"},
        "waitress.queue": {"level": "ERROR"},
        # They remark on each font of each PDF, and can quote what the PDF says.
        "weasyprint": {"level": "ERROR"},
        "fontTools": {"level": "ERROR"},
    },
}
