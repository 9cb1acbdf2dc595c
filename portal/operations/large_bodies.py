"""Who may send a body that is too large to hold in memory, and what everyone else is told.

This decides only whether the body is received. The view checks the request again, as it does any.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from http import HTTPStatus
from typing import Any

from django import db
from django.conf import settings
from django.contrib import auth
from django.contrib.sessions.backends.db import SessionStore
from django.core.handlers.wsgi import WSGIRequest
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import Resolver404, resolve
from django.utils import timezone
from rest_framework import exceptions
from rest_framework.request import Request

from portal.accounts import tokens, viewer
from portal.accounts.models import Membership
from portal.signin import sessions
from portal.web import early_refusal, errors


@dataclass(frozen=True)
class Refusal:
    status: HTTPStatus
    detail: str = ""


def refusal_of(environ: dict[str, Any]) -> Refusal | None:
    """Judge a request by its headers. Return None if its body is welcome."""
    request = WSGIRequest(environ)
    with suppress(Resolver404):
        request.resolver_match = resolve(request.path_info)
    db.close_old_connections()
    try:
        return _judge_token(request) if _is_for_api(request) else _judge_session(request)
    except db.Error:
        detail = "Planwatch cannot reach its database just now."
        return Refusal(HTTPStatus.SERVICE_UNAVAILABLE, detail)
    finally:
        db.close_old_connections()


def _is_for_api(request: HttpRequest) -> bool:
    return request.path.startswith("/api/")


def _judge_token(request: HttpRequest) -> Refusal | None:
    try:
        # Authenticating sets both of these, and this thread goes on to serve other people.
        with viewer.acting_as(None), timezone.override(None):
            if not tokens.BearerAuthentication().authenticate(Request(request)):
                raise exceptions.NotAuthenticated
    except exceptions.APIException as error:
        return Refusal(HTTPStatus(error.status_code), str(error.detail))
    return None


def _judge_session(request: Any) -> Refusal | None:
    """Only read the session: a change to it could not be sent to the browser from here."""
    session = request.session = SessionStore(request.COOKIES.get(settings.SESSION_COOKIE_NAME))
    has_role = (person := session.get(auth.SESSION_KEY)) and Membership.unscoped.filter(
        active=True,
        person=person,
        person__is_active=True,
        person__session_generation=session.get(sessions.GENERATION, 0),
    ).exists()
    if has_role and (sessions.SEEN not in session or sessions.seconds_left(request) > 0):
        return None
    # Signing in is no remedy on a page that is open to everyone.
    is_open = not getattr(getattr(request.resolver_match, "func", None), "login_required", True)
    return Refusal(HTTPStatus.REQUEST_ENTITY_TOO_LARGE if is_open else HTTPStatus.FORBIDDEN)


class RefusalMiddleware:
    """Answer a request whose body was refused. No view sees it, since it is not whole."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if not (refusal := request.META.get(early_refusal.REFUSAL)):
            return self.get_response(request)
        status = refusal.status
        if _is_for_api(request):
            challenge = {"WWW-Authenticate": "Bearer"} if status == HTTPStatus.UNAUTHORIZED else {}
            return errors.problem(status, refusal.detail, challenge)
        page = "signed_out.html" if status == HTTPStatus.FORBIDDEN else f"{status.value}.html"
        return render(request, page, {"cause": refusal.detail}, status=status)
