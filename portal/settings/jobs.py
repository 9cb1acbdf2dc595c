"""Background work, and the cache that Redis holds."""

from django.core.exceptions import ImproperlyConfigured

from portal.settings.base import REDIS_URL, env


def _seconds(name: str, default: int) -> int:
    text = env.str(name, "") or str(default)
    if not (text.isdecimal() and 0 < int(text) < 10**7):
        raise ImproperlyConfigured(f"{name} must be a whole number of seconds, such as {default}.")
    return int(text)


# A worker that is silent for this long is taken for dead.
JOB_LEASE_SECONDS = _seconds("PLANWATCH_LEASE_SECONDS", 60)
# The schedule's beat. Waits between tries, and between looks for work, are fractions of it.
TICK_SECONDS = _seconds("PLANWATCH_TICK_SECONDS", 15)
# One try at a file or a run is stopped after this long.
JOB_LIMIT_SECONDS = _seconds("PLANWATCH_JOB_SECONDS", 4 * 60 * 60)

if REDIS_URL:
    CACHES = {
        "default": {
            "BACKEND": "portal.cache.RedisOrMemory",
            "LOCATION": REDIS_URL,
            "OPTIONS": {"socket_connect_timeout": 2, "socket_timeout": 2},
        }
    }
