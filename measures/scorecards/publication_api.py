from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from measures.models import PublishedExport
from measures.scorecards import earlier_exports
from portal.web.api import ScopedViewSet


class PublishedExportSerializer(serializers.ModelSerializer[PublishedExport]):
    class Meta:
        model = PublishedExport
        fields = ["id", "period", "at", "discarded_at"]


class PublishedExportViewSet(ScopedViewSet):
    """The state's exports for publication. A later one hides what differs from them by 1 to 10."""

    model = PublishedExport
    serializer_class = PublishedExportSerializer

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def discard(self, request: Request, pk: int) -> Response:
        """Record that this export was never made public."""
        earlier_exports.discard(export=self.get_object(), by=self.membership)
        return self.show(pk)
