"""The audit trail through the API. An event carries all that its hash covers."""

from datetime import UTC
from typing import Any

import django_filters
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts.api import ByPlan
from portal.accounts.roles import Permission
from portal.activity import wording
from portal.activity.audit import chain, chain_check, lists
from portal.activity.audit.forms import checkpoint_in
from portal.activity.models import AuditEvent
from portal.web.api import ScopedViewSet
from portal.web.api_shapes import any_object


class AuditEventSerializer(serializers.ModelSerializer[AuditEvent]):
    number = serializers.IntegerField(allow_null=True, help_text="Its place in the chain.")
    at = serializers.DateTimeField(format="%Y-%m-%dT%H:%M:%S.%f+00:00", default_timezone=UTC)
    state = serializers.CharField(source="state.slug")
    plan = serializers.CharField(source="plan.code", allow_null=True)
    state_id = serializers.IntegerField()
    plan_id = serializers.IntegerField(allow_null=True)
    by_id = serializers.IntegerField(allow_null=True)
    email = serializers.CharField(allow_blank=True, help_text="Empty where Planwatch did it.")
    role = serializers.CharField(source="by.role", allow_null=True)
    action = serializers.CharField(help_text="The verb in plain words.")
    detail = any_object()
    member_level = serializers.BooleanField(help_text="Whether it was a look at members' data.")
    hash = serializers.CharField(source="digest", allow_null=True)

    class Meta:
        model = AuditEvent
        fields = [
            "id", "number", "at", "state", "plan", "email", "role", "verb", "action", "about",
            "detail", "member_level", "hash", "state_id", "plan_id", "by_id", "about_type",
            "about_id",
        ]  # fmt: skip


class CheckpointSerializer(serializers.Serializer[Any]):
    checkpoint = serializers.CharField(allow_null=True)


class KeptCheckpointSerializer(serializers.Serializer[Any]):
    checkpoint = serializers.CharField(required=False, help_text="One that you kept earlier.")

    def validate_checkpoint(self, text: str) -> chain.Checkpoint | None:
        return checkpoint_in(self.context["request"].auth.state, text)


class TrailVerdictSerializer(serializers.Serializer[Any]):
    intact = serializers.BooleanField()
    events = serializers.IntegerField(source="sound", help_text="How many, from the first, hold.")
    fault = serializers.CharField(allow_blank=True)
    checkpoint = serializers.CharField(source="end", allow_null=True)


class AuditFilters(ByPlan):
    email = django_filters.CharFilter("by__person__email", "iexact")
    verb = django_filters.CharFilter(
        lookup_expr="startswith", help_text="A verb or its start, such as `sanction.`."
    )
    about = django_filters.CharFilter(lookup_expr="icontains")
    member_level = django_filters.BooleanFilter(method="by_level")
    since = django_filters.IsoDateTimeFilter("at", "gte")
    before = django_filters.IsoDateTimeFilter("at", "lt")
    after_number = django_filters.NumberFilter(
        "link__number", "gt", help_text="For a copy that keeps up: the highest number it has."
    )

    def by_level(self, rows: QuerySet[AuditEvent], name: str, wanted: bool) -> QuerySet[AuditEvent]:
        return rows.filter(wording.MEMBER_LEVEL if wanted else ~wording.MEMBER_LEVEL)


class AuditEventViewSet(ScopedViewSet):
    """The state's audit trail, newest first. Plans cannot read it."""

    model = AuditEvent
    related = ("state", *lists.RELATED)
    serializer_class = AuditEventSerializer
    filterset_class = AuditFilters

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        if not self.detail:  # one event is a 404 to a plan, like any row that it may not see
            self.membership.require(Permission.READ_AUDIT_TRAIL)

    @extend_schema(responses=CheckpointSerializer)
    @action(detail=False)
    def checkpoint(self, request: Request) -> Response:
        """Where the chain ends now. Keep it outside Planwatch."""
        end = chain.checkpoint_of(self.membership.state)
        return Response(CheckpointSerializer({"checkpoint": end}).data)

    @extend_schema(request=KeptCheckpointSerializer, responses=TrailVerdictSerializer)
    @action(detail=False, methods=["post"])
    def check(self, request: Request) -> Response:
        """Work the whole chain out again."""
        kept = self.valid(KeptCheckpointSerializer).get("checkpoint")
        verdict = chain_check.check_as(by=self.membership, kept=kept)
        return Response(TrailVerdictSerializer(verdict).data)
