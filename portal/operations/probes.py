"""Whether this process should be sent requests."""

import logging
from collections.abc import Callable

import redis
from django import db
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db.migrations.executor import MigrationExecutor
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.http import require_safe

from portal import storage
from portal.web import virus_scan

log = logging.getLogger(__name__)
# Pages go on without these. Jobs wait for Redis, and uploads for the scanner.
_DISPENSABLE = {"redis", "scanner"}
_PATHS = ("/healthz", "/readyz", "/metrics")
_migrated: set[str] = set()


class AnyHostMiddleware:
    """Answer a probe under any host name, since a load balancer or a monitor calls by address.

    The name that was sent is replaced, not trusted, so nothing can build a link from it.
    """

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if request.path_info in _PATHS and request.method in ("GET", "HEAD"):
            request.META["HTTP_HOST"] = "localhost"
        return self.get_response(request)


@login_not_required
@require_safe
def ready(request: HttpRequest) -> JsonResponse:
    found = parts()
    down = {name for name, up in found.items() if not up}
    degraded = down or (settings.PRODUCTION and not settings.VIRUS_SCANNER)
    status = "unavailable" if down - _DISPENSABLE else "degraded" if degraded else "ok"
    body = {"status": status, **{name: "ok" if up else "down" for name, up in found.items()}}
    body.setdefault("scanner", "none")
    return JsonResponse(body, status=503 if status == "unavailable" else 200)


def parts() -> dict[str, bool]:
    checks = {"database": _check_database, "files": storage.check}
    if settings.REDIS_URL:
        checks["redis"] = _check_redis
    if settings.VIRUS_SCANNER:
        checks["scanner"] = virus_scan.check
    return {name: _passes(name, check) for name, check in checks.items()}


def _passes(name: str, check: Callable[[], None]) -> bool:
    try:
        check()
    except (db.Error, OSError, redis.RedisError) as error:
        log.warning("The check of %s failed: %s.", name, type(error).__name__)
        return False
    return True


def _check_database() -> None:
    with db.connection.cursor() as cursor:
        cursor.execute("SELECT 1")
    # Reading the migrations takes too long to do at every call.
    if (name := str(db.connection.settings_dict["NAME"])) not in _migrated:
        executor = MigrationExecutor(db.connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            raise db.ProgrammingError("The database has migrations still to apply.")
        _migrated.add(name)


def _check_redis() -> None:
    with redis.from_url(settings.REDIS_URL, socket_connect_timeout=2, socket_timeout=2) as client:
        client.ping()
