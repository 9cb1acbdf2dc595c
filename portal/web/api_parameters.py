"""Query parameters that a route does not know: named in a header, or refused on request.

A misspelled filter would otherwise return every row, and look as if it had worked. What a route
knows is what the schema lists for it, so the reference and this check cannot disagree.
"""

from collections.abc import Callable, Collection
from difflib import get_close_matches
from functools import cache
from itertools import accumulate
from typing import Any
from urllib.parse import quote
from urllib.request import parse_http_list

from django.utils.cache import patch_vary_headers
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.plumbing import ComponentRegistry, build_mock_request
from rest_framework import exceptions
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

HEADER = "Unknown-Parameters"
# Proxies refuse a response whose headers run past a few kilobytes.
_MOST_NAMED, _LONGEST_NAME = 10, 80


# A docstring on this class would become the description of every route.
class KnownParametersView(APIView):
    handling = ""
    unknown_parameters: Collection[tuple[str, str | None]] = ()

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.handling = handling_in(request.headers.get("Prefer", ""))
        method = "GET" if request.method == "HEAD" else str(request.method)
        is_served = method != "OPTIONS" and method in self.allowed_methods
        if not (request.query_params and request.resolver_match and is_served):
            return
        known = parameters_of(request.resolver_match.func, method)
        names = [name for name in request.query_params if name not in known][:_MOST_NAMED]
        self.unknown_parameters = [(name, _nearest(name, known)) for name in names]
        if names and self.handling == "strict":
            raise exceptions.ValidationError(
                {name: [_refusal(nearest, known)] for name, nearest in self.unknown_parameters}
            )

    def finalize_response(
        self, request: Request, response: Response, *args: Any, **kwargs: Any
    ) -> Response:
        response = super().finalize_response(request, response, *args, **kwargs)
        patch_vary_headers(response, ["Prefer"])
        if self.handling:
            response["Preference-Applied"] = f"handling={self.handling}"
        if self.unknown_parameters:
            response[HEADER] = ", ".join(_header_item(*each) for each in self.unknown_parameters)
        return response


def handling_in(prefer: str) -> str:
    """Return `strict`, `lenient` or nothing. By RFC 7240, only a preference's first use counts."""
    for preference in parse_http_list(prefer):
        name, _, value = preference.partition(";")[0].partition("=")
        if name.strip().lower() == "handling":
            handling = value.strip().strip('"').lower()
            return handling if handling in ("strict", "lenient") else ""
    return ""


@cache
def parameters_of(route: Callable[..., Any], method: str) -> tuple[str, ...]:
    """Return the names of the query parameters that the schema lists for one operation."""
    generator = SchemaGenerator()  # named, since it alone keeps the view's schema alive
    view = generator.create_view(route, method)
    view.request = build_mock_request(method, "/", view, None)
    operation = view.schema.get_operation("/", "", "", method, ComponentRegistry()) or {}
    return tuple(each["name"] for each in operation.get("parameters", ()) if each["in"] == "query")


def _nearest(name: str, known: tuple[str, ...]) -> str | None:
    return next(iter(get_close_matches(name[:_LONGEST_NAME].lower(), known, n=1, cutoff=0)), None)


def _refusal(nearest: str | None, known: tuple[str, ...]) -> str:
    if nearest is None:
        return "This route takes no query parameters."
    return f'There is no such parameter. The nearest is "{nearest}", of: {", ".join(known)}.'


def _header_item(name: str, nearest: str | None) -> str:
    """Write an item of an RFC 9651 list. The name is percent-encoded, so it stays one string."""
    starts = accumulate(quote(character, safe="") for character in name[:_LONGEST_NAME])
    shown = max((start for start in starts if len(start) <= _LONGEST_NAME), key=len, default="")
    return f'"{shown}";nearest="{nearest}"' if nearest else f'"{shown}"'
