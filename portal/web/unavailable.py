"""A request that failed in an outage says so, and that it is worth sending again."""

import sys
from collections.abc import Callable
from http import HTTPStatus

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string

from portal import outages
from portal.outages import Outage
from portal.pdf_renderer import NoPdfRenderer
from portal.web import errors

_CAUSES = {
    Outage.DATABASE: "Planwatch cannot reach its database right now.",
    Outage.FULL: "Planwatch has run out of storage space.",
    Outage.STORAGE: "Planwatch cannot reach its stored files right now.",
    Outage.NO_PDF: "Planwatch cannot make PDFs right now.",
}


def server_error(request: HttpRequest) -> HttpResponse:
    """Django calls this while it is still handling the exception."""
    if not (outage := outages.behind(sys.exception())):
        return errors.server_error(request)
    status, headers = HTTPStatus.SERVICE_UNAVAILABLE, {"Retry-After": "60"}
    if request.path.startswith("/api/"):
        detail = f"{_CAUSES[outage]} Try again later; an upload is safe to repeat."
        return errors.problem(status, detail, headers)
    page = render_to_string("503.html", {"request": request, "cause": _CAUSES[outage]})
    return HttpResponse(page, status=status, headers=headers)


class NoPdfMiddleware:
    """Say why a PDF cannot be made, and what to install."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        return self.get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, NoPdfRenderer):
            return None
        status = HTTPStatus.SERVICE_UNAVAILABLE
        if request.path.startswith("/api/"):
            return errors.problem(status, str(error))
        return render(request, "no_pdf.html", {"command": error.command}, status=status)
