from http import HTTPStatus

import django_filters
from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts.roles import Permission
from portal.reference_data.api import ReferenceFileSerializer
from portal.reference_data.code_lists import actions, downloads
from portal.reference_data.code_lists.editions import Edition
from portal.reference_data.code_lists.forms import LIST_CHOICES
from portal.reference_data.models import CodeListEdition
from portal.web import responses
from portal.web.api import CSV, ScopedViewSet
from portal.web.api_filters import OneOfFilter
from portal.web.uploads import Upload


class CodeListEditionSerializer(serializers.ModelSerializer[CodeListEdition]):
    title = serializers.CharField()
    status = serializers.CharField(help_text="in_force, replaced or withdrawn.")

    class Meta:
        model = CodeListEdition
        fields = ["id", "code_list", "title", "first_day", "last_day", "codes", "layout", "status"]


class CodeListUpload(serializers.Serializer[None]):
    file = serializers.FileField()
    code_list = serializers.ChoiceField(
        LIST_CHOICES, required=False, help_text="Without it, the one that the file shows."
    )
    first_day = serializers.DateField(required=False, help_text="The first date of service.")
    last_day = serializers.DateField(required=False, help_text="The last date of service.")


class ByList(django_filters.FilterSet):
    code_list = OneOfFilter(choices=LIST_CHOICES)
    status = OneOfFilter(choices=CodeListEdition.Status.choices)


class CodeListViewSet(ScopedViewSet):
    """The editions of the state's code lists."""

    model = CodeListEdition
    serializer_class = CodeListEditionSerializer
    filterset_class = ByList

    @extend_schema(
        request={"multipart/form-data": CodeListUpload}, responses={202: ReferenceFileSerializer}
    )
    def create(self, request: Request) -> Response:
        """Upload a code list. Poll its reference file until the status is no longer `queued`."""
        self.membership.require(Permission.MANAGE_STATE)
        fields = self.valid(CodeListUpload)
        upload = Upload.posted(fields.pop("file"))
        source = actions.upload_code_list(upload=upload, by=self.membership, **fields)
        return Response(ReferenceFileSerializer(source).data, HTTPStatus.ACCEPTED)

    @extend_schema(request=None, responses={202: ReferenceFileSerializer})
    @action(["post"], detail=False)
    def included(self, request: Request) -> Response:
        """Load the release of ICD-10-CM that comes with Planwatch."""
        source = actions.load_included_list(by=self.membership)
        return Response(ReferenceFileSerializer(source).data, HTTPStatus.ACCEPTED)

    @extend_schema(responses=CSV)
    @action(["get"], detail=True)
    def download(self, request: Request, pk: int) -> HttpResponseBase:
        """The edition's codes, with their dates."""
        edition = Edition.of(self.get_object())
        return responses.csv_attachment(downloads.csv_of(edition), downloads.name_of(edition))

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def withdraw(self, request: Request, pk: int) -> Response:
        """Stop using the edition."""
        actions.withdraw_edition(edition=self.get_object(), by=self.membership)
        return self.show(pk)
