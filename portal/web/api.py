"""What every API route shares: scoping, paging and problem documents."""

from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from django.db.models import QuerySet
from django.http import Http404
from django.urls import URLPattern, URLResolver, include, path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, pagination, routers, serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView, exception_handler

from portal import signals
from portal.accounts.models import Membership, Plan
from portal.accounts.roles import Permission
from portal.accounts.selectors import plan_by_code
from portal.period_columns import PeriodColumn
from portal.periods import Period, name_of
from portal.problems import BadInput, Conflict
from portal.web.api_filters import Filters
from portal.web.api_parameters import KnownParametersView
from portal.web.virus_scan import ScannerUnavailable

# The name of each collection under /api/v1/, once the URLs are loaded.
COLLECTIONS: set[str] = set()
FILE = {(200, "application/octet-stream"): OpenApiTypes.BINARY}
CSV = {(200, "text/csv"): OpenApiTypes.STR}


class Pages(pagination.CursorPagination):
    ordering = "-pk"
    page_size = 100
    page_size_query_param = "limit"
    max_page_size = 1000

    def get_paginated_response(self, data: Any) -> Response:
        return Response({"next": self.get_next_link(), "results": data})

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        paged = super().get_paginated_response_schema(schema)
        del paged["properties"]["previous"]
        paged["properties"]["next"]["description"] = "The next page's address, or null on the last."
        paged["properties"]["results"]["description"] = "This page's rows."
        return paged


class OnePage(Pages):
    """Describes a `whole_list`, which takes no cursor."""

    def get_schema_operation_parameters(self, view: APIView) -> list[dict[str, Any]]:
        return []


class ProblemSerializer(serializers.Serializer[None]):
    code = serializers.CharField()
    where = serializers.CharField()
    message = serializers.CharField()
    refuses = serializers.BooleanField(source="fatal")


class PlanInput(serializers.CharField):
    """A plan's code. Validates to the plan, if the token's holder may see it."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"help_text": "The plan's code.", **options})

    def to_internal_value(self, data: Any) -> Any:
        code = super().to_internal_value(data)
        if plan := plan_by_code(self.context["request"].auth, code):
            return plan
        raise serializers.ValidationError("There is no plan with this code.")


def year_starts_in(context: Mapping[str, Any]) -> int | None:
    """Return the month in which the year begins in the state of a serializer's request."""
    request = context.get("request")
    return request.auth.state.year_starts if request else None


class PeriodOutput(serializers.CharField):
    def to_representation(self, value: str) -> str:
        return name_of(value)


serializers.ModelSerializer.serializer_field_mapping[PeriodColumn] = PeriodOutput


def plan_in(membership: Membership, code: str) -> Plan:
    """Return the plan that a request's `plan` field names, or refuse the field."""
    if plan := plan_by_code(membership, code):
        return plan
    raise serializers.ValidationError({"plan": ["There is no such plan."]})


class PeriodInput(serializers.CharField):
    def to_internal_value(self, data: Any) -> Any:
        try:
            return Period.parse(super().to_internal_value(data), year_starts_in(self.context))
        except ValueError as error:
            raise serializers.ValidationError(str(error)) from error


class QuarterInput(PeriodInput):
    def to_internal_value(self, data: Any) -> Any:
        if (period := super().to_internal_value(data)).cadence != "quarter":
            raise serializers.ValidationError("Give a quarter, such as 2016Q3.")
        return period


def whole_list(results: Any) -> Response:
    """A list that is never long enough to have a second page."""
    return Response({"next": None, "results": results})


# A docstring on this class or the next would become the description of every route.
class MembershipViewSet(viewsets.GenericViewSet[Any], KnownParametersView):
    lookup_value_regex = r"\d{1,18}"
    pagination_class: type[Pages] | None = Pages
    filter_backends: Any = ()

    @property
    def membership(self) -> Any:
        return self.request.auth

    def valid(self, serializer: type[serializers.Serializer[Any]]) -> dict[str, Any]:
        return self._checked(serializer, self.request.data)

    def asked(self, serializer: type[serializers.Serializer[Any]]) -> dict[str, Any]:
        return self._checked(serializer, self.request.query_params.dict())

    def _checked(self, serializer: type[serializers.Serializer[Any]], data: Any) -> dict[str, Any]:
        checked = serializer(data=data, context=self.get_serializer_context())
        checked.is_valid(raise_exception=True)
        return checked.validated_data


# Shows only the rows of `model` that the token's holder may see.
class ScopedViewSet(MembershipViewSet, viewsets.ReadOnlyModelViewSet[Any]):
    model: Any
    related: tuple[str, ...] = ()
    prefetched: tuple[str, ...] = ()
    filter_backends = (Filters,)

    def get_queryset(self) -> QuerySet[Any]:
        if getattr(self, "swagger_fake_view", False):
            return self.model._default_manager.none()
        rows = self.model.visible_to(self.membership).prefetch_related(*self.prefetched)
        return rows.select_related(*self.related) if self.related else rows

    def get_serializer(self, *args: Any, **options: Any) -> Any:
        serializer: Any = super().get_serializer(*args, **options)
        if args and "problems" in getattr(serializer, "child", serializer).fields:
            shown = args[0] if options.get("many") else args[:1]
            signals.problems_shown.send(self.model, uploads=shown, by=self.membership)
        return serializer

    def permitted(self, permission: Permission) -> Any:
        """The object, so that a stranger gets a 404 and a wrong role a 403, before any 400."""
        found = self.get_object()
        self.membership.require(permission)
        return found

    def show(self, pk: int, status: int = HTTPStatus.OK) -> Response:
        """The object as it stands after an action."""
        return Response(self.get_serializer(self.get_queryset().get(pk=pk)).data, status)


def routes(**collections: type[viewsets.GenericViewSet[Any]]) -> URLPattern | URLResolver:
    router = routers.SimpleRouter()
    for name, viewset in collections.items():
        COLLECTIONS.add(name.replace("_", "-"))
        router.register(name.replace("_", "-"), viewset, basename=f"api-{name}")
    return path("api/v1/", include(router.urls))


@extend_schema(exclude=True)
class Unknown(APIView):
    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        raise exceptions.NotFound("There is no such route. See the index at /api/v1/.")


def problem_document(error: Exception, context: dict[str, Any]) -> Response | None:
    """Errors as RFC 9457 describes them."""
    extra: dict[str, Any] = {}
    if isinstance(error, ScannerUnavailable):
        response = Response(status=HTTPStatus.SERVICE_UNAVAILABLE, headers={"Retry-After": "60"})
        detail = str(error)
    elif isinstance(error, BadInput):
        response = Response(status=HTTPStatus.BAD_REQUEST)
        detail = str(error)
    elif isinstance(error, Conflict):
        response = Response(status=HTTPStatus.CONFLICT)
        detail = str(error)
    elif handled := exception_handler(error, context):
        response = handled
        if isinstance(error, exceptions.ValidationError):
            detail, extra = "The request is not valid. See errors.", {"errors": error.detail}
        else:
            detail = "Not found." if isinstance(error, Http404) else handled.data["detail"]
    else:
        return None
    status = HTTPStatus(response.status_code)
    response.data = {
        "type": "about:blank",
        "title": status.phrase,
        "status": status.value,
        "detail": detail,
        **extra,
    }
    response.content_type = "application/problem+json"
    return response
