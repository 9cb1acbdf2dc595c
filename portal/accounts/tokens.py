"""API tokens: shown once, stored as a hash, and good only while their holder has the role."""

import hashlib
import secrets
import time
from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.cache import cache
from django.utils import timezone
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import authentication, exceptions, throttling
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request

from portal.accounts import files_only, viewer
from portal.accounts.models import ApiToken, Membership, Person


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


def issue(
    member: Membership,
    name: str,
    days: int,
    *,
    read_only: bool = False,
    collections: Sequence[str] = (),
) -> tuple[ApiToken, str]:
    secret = f"pw_{secrets.token_urlsafe(32)}"
    token = ApiToken.unscoped.create(
        member=member,
        name=name,
        digest=_digest(secret),
        read_only=read_only,
        collections=list(collections),
        expires_at=timezone.now() + timedelta(days=days),
    )
    return token, secret


def with_secret(secret: str) -> ApiToken | None:
    """Return the token, whether or not it still works."""
    tokens = ApiToken.unscoped.select_related("member__person", "member__state", "member__plan")
    return tokens.filter(digest=_digest(secret.strip())).first()


class BearerAuthentication(authentication.BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[Person, Membership] | None:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer":
            return None
        token = with_secret(secret)
        if not (token and token.usable and token.member.active and token.member.person.is_active):
            raise exceptions.AuthenticationFailed("The token is unknown, expired or revoked.")
        reads = only_reads(request.method, (request.parser_context or {}).get("view"))
        route = request.resolver_match.url_name if request.resolver_match else None
        if refusal := refusal_of(token, collection_of(request.path), route, reads=reads):
            raise exceptions.PermissionDenied(refusal)
        token.member.acting_token = token
        viewer.become(token.member)
        timezone.activate(token.member.state.zone)
        return token.member.person, token.member

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


def only_reads(method: str | None, view: Any) -> bool:
    # A search is posted, to keep a member's id out of its URL, and still only reads.
    return method in SAFE_METHODS or getattr(view, "only_reads", False)


def refusal_of(token: ApiToken, collection: str, route: str | None, *, reads: bool) -> str:
    """Return why the token does not open a route, or nothing if it does."""
    if token.read_only and not reads:
        return "The token is read-only."
    if token.collections and collection not in token.collections and route != "api-index":
        return f"The token opens only: {', '.join(token.collections)}."
    if token.member.files_only and route not in files_only.ROUTES:
        return files_only.REFUSAL
    return ""


def collection_of(path: str) -> str:
    return path.removeprefix("/api/v1/").partition("/")[0]


def is_within_rate(membership: Membership) -> bool:
    """Count one request, and return whether it is allowed."""
    key = f"api-rate:{membership.pk}:{int(time.time() // 60)}"
    cache.add(key, 0, timeout=120)
    return cache.incr(key) <= settings.API_REQUESTS_A_MINUTE


class RateLimit(throttling.BaseThrottle):
    """Each holder of a role has so many requests in each minute, over all their tokens."""

    def allow_request(self, request: Request, view: Any) -> bool:
        return not isinstance(request.auth, Membership) or is_within_rate(request.auth)

    def wait(self) -> float:
        return 60 - time.time() % 60


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = BearerAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
