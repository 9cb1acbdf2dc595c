"""`/api/v1/`: the collections that a token may use."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from typing import Any

from django.urls import resolve, reverse
from drf_spectacular.generators import EndpointEnumerator
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts import tokens
from portal.accounts.models import Membership
from portal.web.api_parameters import KnownParametersView
from portal.web.api_subjects import OTHER, subject_of, subjects


class IndexedCollectionSerializer(serializers.Serializer[None]):
    name = serializers.CharField(help_text="Its name under /api/v1/.")
    subject = serializers.CharField(help_text="Its heading in the reference.")
    description = serializers.CharField(help_text="What it holds.")
    url = serializers.CharField(
        allow_null=True, help_text="Its list. Null if it has none: see the reference."
    )


class IndexSerializer(serializers.Serializer[None]):
    state = serializers.CharField()
    plan = serializers.CharField(allow_null=True, help_text="Null for the state's staff.")
    role = serializers.CharField(help_text="The role of the token's holder.")
    read_only: Any = serializers.BooleanField(help_text="Whether the token can only read.")
    docs = serializers.CharField(help_text="The address of the reference.")
    schema = serializers.CharField(help_text="The address of the OpenAPI schema.")
    collections = IndexedCollectionSerializer(
        many=True, help_text="Those that the token may use. A step may still take another role."
    )


@dataclass(frozen=True)
class Operation:
    path: str
    route: str | None
    reads: bool


class IndexView(KnownParametersView):
    @extend_schema(operation_id="index", responses=IndexSerializer)
    def get(self, request: Request) -> Response:
        """Whose the token is, and the collections that it may use."""
        membership: Any = request.auth
        collections = [
            _entry(name, operations, request)
            for name, operations in _operations().items()
            if _may_use(membership, name, operations)
        ]
        index: Any = {
            "state": membership.state.slug,
            "plan": membership.plan and membership.plan.code,
            "role": membership.role,
            "read_only": membership.acting_token.read_only,
            "docs": request.build_absolute_uri(reverse("api-docs")),
            "schema": request.build_absolute_uri(reverse("api-schema")),
            "collections": collections,
        }
        return Response(IndexSerializer(index).data)


def _entry(name: str, operations: list[Operation], request: Request) -> dict[str, str | None]:
    subject, path = subject_of(name), f"/api/v1/{name}/"
    has_list = any(each.path == path and each.reads for each in operations)
    return {
        "name": name,
        "subject": subject.title,
        "description": subject.collections.get(name, ""),
        "url": request.build_absolute_uri(path) if has_list else None,
    }


def _may_use(membership: Membership, collection: str, operations: list[Operation]) -> bool:
    needed = subject_of(collection).needs.get(collection)
    if needed and not (membership.is_state if needed == "state" else needed in membership.can):
        return False
    token = membership.acting_token
    assert token
    return any(
        not tokens.refusal_of(token, collection, each.route, reads=each.reads)
        for each in operations
    )


@cache
def _operations() -> dict[str, list[Operation]]:
    """Return each collection's operations, in the order of the reference."""
    found = defaultdict(list)
    for path, _, method, view in EndpointEnumerator().get_api_endpoints():
        collection = tokens.collection_of(path)
        if hasattr(view, "actions") and path.startswith("/api/v1/"):
            route = resolve(re.sub(r"{\w+}", "1", path)).url_name
            found[collection].append(Operation(path, route, tokens.only_reads(method, view.cls)))
    order = [name for subject in (*subjects(), OTHER) for name in subject.collections]
    return {name: found[name] for name in (*order, *sorted(found)) if name in found}
