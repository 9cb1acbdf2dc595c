"""Background work, and the cache that Redis holds."""

from django.core.exceptions import ImproperlyConfigured

from portal.settings.base import REDIS_URL, env


def _whole(name: str, default: int, unit: str = "seconds") -> int:
    text = env.str(name, "") or str(default)
    if not (text.isdecimal() and 0 < int(text) < 10**7):
        raise ImproperlyConfigured(f"{name} must be a whole number of {unit}, such as {default}.")
    return int(text)


# A worker that is silent for this long is taken for dead.
JOB_LEASE_SECONDS = _whole("PLANWATCH_LEASE_SECONDS", 60)
# The schedule's beat. Waits between tries are fractions of it.
TICK_SECONDS = _whole("PLANWATCH_TICK_SECONDS", 15)
# One try at a file or a run is stopped after this long.
JOB_LIMIT_SECONDS = _whole("PLANWATCH_JOB_SECONDS", 4 * 60 * 60)
# A worker's process that has held more than this is replaced when its job ends.
WORKER_MEMORY_MB = _whole("PLANWATCH_WORKER_MEMORY_MB", 1000, "megabytes")
# Whether each day begins with an analysis of drift. Tests turn it off, and ask when they want one.
ANALYZE_DRIFT_DAILY = True

if REDIS_URL:
    CACHES = {
        "default": {
            "BACKEND": "portal.cache.RedisOrMemory",
            "LOCATION": REDIS_URL,
            "OPTIONS": {"socket_connect_timeout": 2, "socket_timeout": 2},
        }
    }
