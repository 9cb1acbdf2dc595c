"""A request that failed in an outage says so, and that it is worth sending again."""

import sys
from http import HTTPStatus

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from portal import outages
from portal.outages import Outage
from portal.web import errors

_CAUSES = {
    Outage.DATABASE: "Planwatch cannot reach its database just now.",
    Outage.FULL: "Planwatch has run out of storage space.",
    Outage.STORAGE: "Planwatch cannot reach its stored files just now.",
}


def server_error(request: HttpRequest) -> HttpResponse:
    """Django calls this while it is still handling the exception."""
    if not (outage := outages.behind(sys.exception())):
        return errors.server_error(request)
    status, headers = HTTPStatus.SERVICE_UNAVAILABLE, {"Retry-After": "60"}
    if request.path.startswith("/api/"):
        detail = f"{_CAUSES[outage]} Try again later; an upload is safe to repeat."
        problem = {"type": "about:blank", "title": status.phrase, "status": status.value}
        kind = "application/problem+json"
        return JsonResponse(
            problem | {"detail": detail}, status=status, content_type=kind, headers=headers
        )
    page = render_to_string("503.html", {"request": request, "cause": _CAUSES[outage]})
    return HttpResponse(page, status=status, headers=headers)
