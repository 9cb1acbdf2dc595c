import json
from http import HTTPStatus
from typing import Any

import django_filters
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.web.api import ScopedViewSet
from portal.web.api_shapes import Shape
from portal.webhooks import actions
from portal.webhooks.models import Delivery, Endpoint, EventType

_EVENTS = [choice for choice in EventType.choices if choice[0] != EventType.TEST]


class WebhookSerializer(serializers.ModelSerializer[Endpoint]):
    state = serializers.CharField(source="state.slug")
    plan = serializers.CharField(
        source="plan.code", allow_null=True, help_text="Null for one of the state's own."
    )
    events = serializers.ListField(child=serializers.ChoiceField(_EVENTS))

    class Meta:
        model = Endpoint
        fields = [
            "id", "state", "plan", "name", "url", "events", "enabled", "disabled_reason",
            "created_at", "last_delivered_at",
        ]  # fmt: skip


class WebhookWithSecretSerializer(WebhookSerializer):
    secret = serializers.SerializerMethodField(help_text="It is never shown again.")

    class Meta(WebhookSerializer.Meta):
        fields = [*WebhookSerializer.Meta.fields, "secret"]

    def get_secret(self, endpoint: Endpoint) -> str:
        return self.context["secret"]


class NewWebhookSerializer(serializers.Serializer[None]):
    name = serializers.CharField(max_length=100, default="Webhook", help_text="What receives it.")
    url = serializers.CharField(max_length=2000, help_text="A public HTTPS address.")
    events = serializers.ListField(
        child=serializers.ChoiceField(_EVENTS), required=False, help_text="Without it, all of them."
    )


class WebhookChangeSerializer(serializers.Serializer[None]):
    name = serializers.CharField(max_length=100, required=False)
    url = serializers.CharField(max_length=2000, required=False)
    events = serializers.ListField(child=serializers.ChoiceField(_EVENTS), required=False)
    enabled = serializers.BooleanField(required=False, allow_null=True)


class WebhookTrySerializer(serializers.Serializer[None]):
    at = serializers.DateTimeField()
    status = serializers.IntegerField(allow_null=True, help_text="The HTTP status of the answer.")
    error = serializers.CharField(allow_blank=True, help_text="Why there was no answer.")
    milliseconds = serializers.IntegerField()


class WebhookDataSerializer(Shape):
    """The fields that are not required come only with some events."""

    state = serializers.CharField()
    plan = serializers.CharField(allow_null=True)
    id = serializers.IntegerField()
    url = serializers.CharField()
    status = serializers.CharField(required=False)
    sha256 = serializers.CharField(required=False)
    dry_run = serializers.BooleanField(required=False)
    test = serializers.BooleanField(required=False)
    claims = serializers.IntegerField(required=False, allow_null=True)
    accepted = serializers.IntegerField(required=False, allow_null=True)
    pended = serializers.IntegerField(required=False, allow_null=True)
    rejected = serializers.IntegerField(required=False, allow_null=True)
    refused = serializers.IntegerField(required=False, allow_null=True)
    awaits_certification = serializers.BooleanField(required=False)
    kind = serializers.CharField(required=False)
    rows = serializers.IntegerField(required=False, allow_null=True)
    period = serializers.CharField(required=False)
    final_version = serializers.IntegerField(required=False, allow_null=True)
    step = serializers.CharField(required=False)
    due = serializers.DateField(required=False, allow_null=True)
    days_left = serializers.IntegerField(required=False)
    due_from = serializers.CharField(required=False)


class WebhookMessageSerializer(Shape):
    type = serializers.CharField()
    timestamp = serializers.DateTimeField()
    data = WebhookDataSerializer()  # type: ignore[assignment]


class WebhookDeliverySerializer(serializers.ModelSerializer[Delivery]):
    webhook = serializers.IntegerField(source="endpoint_id")
    plan = serializers.CharField(source="endpoint.plan.code", allow_null=True)
    message = serializers.SerializerMethodField()
    tries = WebhookTrySerializer(source="history", many=True)

    class Meta:
        model = Delivery
        fields = [
            "id", "webhook", "message_id", "event", "message", "status", "created_at",
            "next_try_at", "tries", "plan",
        ]  # fmt: skip

    @extend_schema_field(WebhookMessageSerializer)
    def get_message(self, delivery: Delivery) -> dict[str, Any]:
        return json.loads(delivery.body)


# Another tenant's object is a 404 before a role that falls short is a 403.
class ManagerViewSet(ScopedViewSet):
    def get_object(self) -> Any:
        found = super().get_object()
        actions.require_manager(self.membership)
        return found

    def list(self, request: Request, *args: Any, **options: Any) -> Response:
        actions.require_manager(self.membership)
        return super().list(request, *args, **options)


class WebhookViewSet(ManagerViewSet):
    """The addresses that hear of your plan's or your state's events."""

    model = Endpoint
    related = ("state", "plan")
    serializer_class = WebhookSerializer

    @extend_schema(request=NewWebhookSerializer, responses={201: WebhookWithSecretSerializer})
    def create(self, request: Request) -> Response:
        """Add a webhook. Keep the signing secret from the answer."""
        actions.require_manager(self.membership)
        fields = {"events": EventType.offered_to(self.membership)} | self.valid(
            NewWebhookSerializer
        )
        endpoint, secret = actions.add_endpoint(by=self.membership, **fields)
        return _with_secret(endpoint, secret, HTTPStatus.CREATED)

    @extend_schema(request=WebhookChangeSerializer)
    def partial_update(self, request: Request, pk: int) -> Response:
        """Change a webhook, or turn it on or off."""
        endpoint, given = self.get_object(), self.valid(WebhookChangeSerializer)
        changes = {name: value for name, value in given.items() if value is not None}
        actions.change_endpoint(endpoint=endpoint, by=self.membership, **changes)
        return self.show(pk)

    @extend_schema(request=None, responses={204: None})
    @action(["post"], detail=True)
    def remove(self, request: Request, pk: int) -> Response:
        """Remove a webhook, with its delivery log."""
        actions.remove_endpoint(endpoint=self.get_object(), by=self.membership)
        return Response(status=HTTPStatus.NO_CONTENT)

    @extend_schema(request=None, responses=WebhookWithSecretSerializer)
    @action(["post"], detail=True, url_path="replace-secret")
    def replace_secret(self, request: Request, pk: int) -> Response:
        """Make a new signing secret. The old one also signs for 24 hours."""
        endpoint = self.get_object()
        return _with_secret(endpoint, actions.replace_secret(endpoint=endpoint, by=self.membership))

    @extend_schema(request=None, responses={202: WebhookDeliverySerializer})
    @action(["post"], detail=True)
    def test(self, request: Request, pk: int) -> Response:
        """Queue a `webhook.test` event. Its delivery shows how the endpoint answered."""
        queued = actions.send_test(endpoint=self.get_object(), by=self.membership)
        return Response(WebhookDeliverySerializer(queued).data, HTTPStatus.ACCEPTED)

    @extend_schema(request=None, responses={202: WebhookSerializer})
    @action(["post"], detail=True, url_path="send-failed-again")
    def send_failed_again(self, request: Request, pk: int) -> Response:
        """Try every failed delivery once more."""
        actions.send_failed_again(endpoint=self.get_object(), by=self.membership)
        return self.show(pk, HTTPStatus.ACCEPTED)


def _with_secret(endpoint: Endpoint, secret: str, status: int = HTTPStatus.OK) -> Response:
    return Response(WebhookWithSecretSerializer(endpoint, context={"secret": secret}).data, status)


class DeliveryFilters(django_filters.FilterSet):
    webhook = django_filters.NumberFilter("endpoint", max_value=10**18, help_text="Its id.")
    event = django_filters.ChoiceFilter(choices=EventType.choices)
    status = django_filters.ChoiceFilter(choices=Delivery.Status.choices)


class WebhookDeliveryViewSet(ManagerViewSet):
    """The delivery log of the last 30 days."""

    model = Delivery
    related = ("endpoint__plan",)
    serializer_class = WebhookDeliverySerializer
    filterset_class = DeliveryFilters

    @extend_schema(request=None, responses={202: WebhookDeliverySerializer})
    @action(["post"], detail=True, url_path="send-again")
    def send_again(self, request: Request, pk: int) -> Response:
        """Send the message again now, with the same `webhook-id`."""
        actions.send_again(delivery=self.get_object(), by=self.membership)
        return self.show(pk, HTTPStatus.ACCEPTED)
