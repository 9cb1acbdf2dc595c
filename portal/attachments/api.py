from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request

from portal.accounts.api import ByPlan
from portal.attachments.downloads import download_of
from portal.attachments.models import Attachment
from portal.web.api import ScopedViewSet
from portal.web.uploads import Upload


class AttachmentSerializer(serializers.ModelSerializer[Attachment]):
    class Meta:
        model = Attachment
        fields = ["id", "name", "size", "sha256", "at"]


class PlanAttachmentSerializer(AttachmentSerializer):
    plan = serializers.CharField(source="plan.code")

    class Meta(AttachmentSerializer.Meta):
        fields = [*AttachmentSerializer.Meta.fields, "plan"]


class DocumentsInput(serializers.ListField):
    """Files sent as multipart parts of one name. Validates to a list of uploads."""

    child = serializers.FileField()

    def to_internal_value(self, data: Any) -> list[Upload]:
        return [Upload.posted(file) for file in super().to_internal_value(data)]


class AttachmentViewSet(ScopedViewSet):
    model = Attachment
    related = ("plan",)
    serializer_class = PlanAttachmentSerializer
    filterset_class = ByPlan

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(["get"], detail=True)
    def download(self, request: Request, pk: int) -> HttpResponseBase:
        return download_of(self.get_object(), self.membership)
