from http import HTTPStatus

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.problems import Conflict
from portal.sftp import actions, selectors
from portal.sftp.models import SftpKey
from portal.web.api import ScopedViewSet


class SftpKeySerializer(serializers.ModelSerializer[SftpKey]):
    holder = serializers.IntegerField(source="membership_id", help_text="Its id under `people`.")
    plan = serializers.CharField(
        source="membership.plan.code", allow_null=True, help_text="Null for the state's staff."
    )
    fingerprint = serializers.CharField(help_text="As `ssh-keygen -l` prints it.")
    expires_at = serializers.DateTimeField(
        allow_null=True, help_text="That of the API token that registered it, if one did."
    )
    usable = serializers.BooleanField()

    class Meta:
        model = SftpKey
        fields = [
            "id", "name", "holder", "algorithm", "fingerprint", "usable", "created_at",
            "last_used_at", "expires_at", "revoked_at", "plan",
        ]  # fmt: skip


class NewSftpKeySerializer(serializers.Serializer[None]):
    name = serializers.CharField(max_length=100, help_text="What will use it.")
    public_key = serializers.CharField(max_length=20_000, help_text="The text of the .pub file.")


class HostKeySerializer(serializers.Serializer[None]):
    algorithm = serializers.CharField()
    fingerprint = serializers.CharField()
    known_hosts = serializers.CharField(help_text="Its line for a client's known_hosts file.")


class SftpServerSerializer(serializers.Serializer[selectors.Address]):
    host = serializers.CharField()
    port = serializers.IntegerField()
    host_keys = HostKeySerializer(many=True)


class SftpKeyViewSet(ScopedViewSet):
    """Your SFTP keys, and those of the people whom you manage."""

    model = SftpKey
    serializer_class = SftpKeySerializer

    def get_queryset(self) -> QuerySet[SftpKey]:
        if getattr(self, "swagger_fake_view", False):
            return super().get_queryset()
        return selectors.keys_for(self.membership)

    @extend_schema(request=NewSftpKeySerializer, responses={201: SftpKeySerializer})
    def create(self, request: Request) -> Response:
        """Register a key. It stops working when the token that registers it does."""
        actions.require_sender(self.membership)
        key = actions.register_key(by=self.membership, **self.valid(NewSftpKeySerializer))
        return self.show(key.pk, HTTPStatus.CREATED)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def revoke(self, request: Request, pk: int) -> Response:
        """Revoke a key, and end any connection that it opened."""
        actions.revoke_key(key=self.get_object(), by=self.membership)
        return self.show(pk)

    @extend_schema(responses=SftpServerSerializer)
    @action(["get"], detail=False, filter_backends=[])
    def server(self, request: Request) -> Response:
        """Where to connect, and the host keys to expect. It is a 409 until SFTP has been started."""
        if not (address := selectors.server_address()):
            raise Conflict("SFTP has not been turned on. Ask the system operator.")
        return Response(SftpServerSerializer(address).data)
