"""The settings that production refuses. Nothing is loaded or stored before they are checked."""

from collections.abc import Iterator
from urllib.parse import urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

# Django's own deployment check asks this much of a key.
_KEY_LENGTH, _KEY_VARIETY = 50, 5


def refuse_unsafe(env: environ.Env) -> None:
    if reasons := list(_unsafe(env)):
        lines = ["Planwatch will not start in production.", *(f"- {each}" for each in reasons)]
        raise ImproperlyConfigured("\n".join(lines))


def _unsafe(env: environ.Env) -> Iterator[str]:
    key = env.str("PLANWATCH_SECRET_KEY", "")
    if len(key) < _KEY_LENGTH or len(set(key)) < _KEY_VARIETY:
        yield (
            f"PLANWATCH_SECRET_KEY is {'too weak' if key else 'not set'}. Give it {_KEY_LENGTH} or "
            "more random characters, as from: openssl rand -hex 32"
        )
    if env.bool("PLANWATCH_DEBUG", False):
        yield "PLANWATCH_DEBUG is on, and error pages would show patients' records. Remove it."
    address = urlsplit(env.str("PLANWATCH_URL", ""))
    if address.scheme != "https" or not address.hostname:
        yield "PLANWATCH_URL must be the portal's public address, starting with https://."
    if not env.str("EMAIL_URL", ""):
        yield "EMAIL_URL is not set, so nobody would be told of a notice or a deadline."
