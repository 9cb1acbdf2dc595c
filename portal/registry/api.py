from http import HTTPStatus

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from portal.registry.models import ReferenceFile
from portal.registry.reference import KINDS, receive_reference
from portal.web.api import ProblemSerializer, ScopedViewSet
from portal.web.uploads import Upload


class ReferenceFileSerializer(serializers.ModelSerializer[ReferenceFile]):
    problems = ProblemSerializer(many=True)

    class Meta:
        model = ReferenceFile
        fields = ["id", "kind", "name", "sha256", "received_at", "status", "rows", "problems"]


class ReferenceUpload(serializers.Serializer[None]):
    kind = serializers.ChoiceField(list(KINDS))
    file = serializers.FileField()
    replaces_all = serializers.BooleanField(default=False)


class ReferenceFiles(ScopedViewSet):
    model = ReferenceFile
    serializer_class = ReferenceFileSerializer
    parser_classes = [MultiPartParser]

    @extend_schema(request=ReferenceUpload)
    def create(self, request: Request) -> Response:
        """Upload one of the state's reference tables, or an 834."""
        fields = self.valid(ReferenceUpload)
        upload = Upload.posted(fields.pop("file"))
        source = receive_reference(state=self.member.state, upload=upload, by=self.member, **fields)
        return self.show(source.pk, HTTPStatus.CREATED)
