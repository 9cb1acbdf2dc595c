"""Responses that must work when little else does."""

from collections.abc import Callable
from http import HTTPStatus

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.db import DatabaseError, connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone

from portal.web.unsent import unsent_in


@login_not_required
def health(request: HttpRequest) -> HttpResponse:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except DatabaseError:
        return JsonResponse({"status": "database unavailable"}, status=503)
    return JsonResponse({"status": "ok"})


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    too_much = isinstance(exception, RequestDataTooBig | TooManyFieldsSent | TooManyFilesSent)
    status = HTTPStatus(413 if too_much else 400)
    if _for_a_program(request):
        return problem(status)
    return render(request, f"{status.value}.html", status=status)


def server_error(request: HttpRequest) -> HttpResponse:
    if _for_a_program(request):
        return problem(HTTPStatus.INTERNAL_SERVER_ERROR)
    # Rendered as for nobody, since the database may be what failed.
    context = {"request": request, "at": timezone.now()}
    return HttpResponse(render_to_string("500.html", context), status=500)


def _for_a_program(request: HttpRequest) -> bool:
    return request.path.startswith("/api/")


def problem(
    status: HTTPStatus, detail: str = "", headers: dict[str, str] | None = None
) -> HttpResponse:
    """Return a problem document for a request that the API's own views did not answer."""
    body = {"type": "about:blank", "title": status.phrase, "status": status.value}
    if detail:
        body["detail"] = detail
    return JsonResponse(
        body, status=status, content_type="application/problem+json", headers=headers
    )


class ErrorPagesMiddleware:
    """Pages for the two refusals that Django has no handler for.

    Its 405 is blank, and its redirect to sign-in drops the form that was being sent.
    """

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = self.get_response(request)
        if response.status_code == 405 and not _for_a_program(request):
            response.content = render_to_string("405.html", request=request)
        elif _leads_to_sign_in(response) and unsent_in(request):
            return render(request, "signed_out.html", status=403)
        return response


def _leads_to_sign_in(response: HttpResponse) -> bool:
    location = response.get("Location")
    return bool(location and location.startswith(f"{reverse('account_login')}?next="))
