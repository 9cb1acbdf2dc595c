from http import HTTPStatus

import django_filters
from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts.api import PlanOwnedSerializer
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.reference_data import actions, validation
from portal.reference_data.actions import receive_reference
from portal.reference_data.models import Difference, EnrollmentValidation, ReferenceFile
from portal.reference_data.reference import KINDS
from portal.web import responses
from portal.web.api import CSV, FILE, PlanInput, ProblemSerializer, QuarterInput, ScopedViewSet
from portal.web.api_filters import OneOfFilter
from portal.web.uploads import Upload


class ReferenceFileSerializer(serializers.ModelSerializer[ReferenceFile]):
    plan = serializers.CharField(source="plan.code", allow_null=True)
    problems = ProblemSerializer(many=True)

    class Meta:
        model = ReferenceFile
        fields = [
            "id", "plan", "kind", "name", "sha256", "received_at", "status", "rows", "problems",
        ]  # fmt: skip


class ReferenceUpload(serializers.Serializer[None]):
    kind = serializers.ChoiceField(list(KINDS))
    file = serializers.FileField()
    replaces_all = serializers.BooleanField(default=False)
    plan = PlanInput(required=False, help_text="The plan's code, for an 834 that names none.")


class ByKind(django_filters.FilterSet):
    kind = OneOfFilter(choices=lambda: [(key, kind.layout.title) for key, kind in KINDS.items()])


class ReferenceFileViewSet(ScopedViewSet):
    model = ReferenceFile
    related = ("plan",)
    serializer_class = ReferenceFileSerializer
    filterset_class = ByKind
    parser_classes = [MultiPartParser]

    @extend_schema(request=ReferenceUpload)
    def create(self, request: Request) -> Response:
        """Upload one of the state's reference tables, or an 834."""
        fields = self.valid(ReferenceUpload)
        upload = Upload.posted(fields.pop("file"))
        source = receive_reference(
            state=self.membership.state, upload=upload, by=self.membership, **fields
        )
        return self.show(source.pk, HTTPStatus.CREATED)

    @extend_schema(responses=FILE)
    @action(["get"], detail=True)
    def download(self, request: Request, pk: int) -> HttpResponseBase:
        source = self.get_object()
        audit.record("reference_file.downloaded", by=self.membership, about=source)
        return responses.download(source.file, source.name)


class MemberListSerializer(PlanOwnedSerializer):
    problems = ProblemSerializer(many=True, help_text="Why the plan's own list was sent back.")

    class Meta:
        model = EnrollmentValidation
        fields = ["id", "state", "plan", "period", "sent_at", "due", "status", "problems"]


class MemberDifferenceSerializer(serializers.ModelSerializer[Difference]):
    class Meta:
        model = Difference
        fields = ["id", "member_id", "state_says", "plan_says", "resolution"]


class NewMemberList(serializers.Serializer[None]):
    plan = PlanInput()
    period = QuarterInput(source="quarter", help_text="A quarter, such as 2016Q3.")


class OwnMemberList(serializers.Serializer[None]):
    file = serializers.FileField(help_text="In the layout of the state's list.")


class DifferenceDecision(serializers.Serializer[None]):
    resolution = serializers.ChoiceField(Difference.Resolution.choices)
    differences = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=10**18),
        allow_empty=False,
        max_length=1000,
        required=False,
        help_text="Their ids. Without it, all that are open.",
    )


class MemberListViewSet(ScopedViewSet):
    """The state's list of a plan's members in a quarter, sent to the plan to check."""

    model = EnrollmentValidation
    related = ("plan__state",)
    serializer_class = MemberListSerializer

    @extend_schema(request=NewMemberList, responses={201: MemberListSerializer})
    def create(self, request: Request) -> Response:
        """Send a plan its list."""
        self.membership.require(Permission.OVERSEE_INTAKE)
        sent = actions.send_list(by=self.membership, **self.valid(NewMemberList))
        return self.show(sent.pk, HTTPStatus.CREATED)

    @extend_schema(responses=CSV)
    @action(["get"], detail=True)
    def download(self, request: Request, pk: int) -> HttpResponseBase:
        """The state's list, in the layout in which the plan sends its own."""
        sent = self.get_object()
        audit.record("member_list.downloaded", by=self.membership, about=sent)
        name = f"members-{sent.plan.code}-{sent.period}.csv"
        return responses.csv_attachment(validation.state_list_csv(sent), name)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def agree(self, request: Request, pk: int) -> Response:
        """The plan agrees with the state's list."""
        actions.answer(validation=self.get_object(), own_list=None, by=self.membership)
        return self.show(pk)

    @extend_schema(
        request={"multipart/form-data": OwnMemberList}, responses={202: MemberListSerializer}
    )
    @action(["post"], detail=True)
    def answer(self, request: Request, pk: int) -> Response:
        """The plan sends its own list. Poll until the status is no longer `comparing`."""
        sent = self.permitted(Permission.UPLOAD)
        own_list = Upload.posted(self.valid(OwnMemberList)["file"])
        actions.answer(validation=sent, own_list=own_list, by=self.membership)
        return self.show(pk, HTTPStatus.ACCEPTED)

    @extend_schema(responses=MemberDifferenceSerializer(many=True))
    @action(["get"], detail=True, filter_backends=[])
    def differences(self, request: Request, pk: int) -> Response:
        """The members whose months differ between the two lists."""
        sent = self.get_object()
        page = self.paginate_queryset(sent.differences.all())
        audit.record("member_list.viewed", by=self.membership, about=sent)
        return self.get_paginated_response(MemberDifferenceSerializer(page, many=True).data)

    @extend_schema(request=DifferenceDecision)
    @action(["post"], detail=True)
    def resolve(self, request: Request, pk: int) -> Response:
        """Decide whose list stands. The last decision corrects the enrollment."""
        sent = self.permitted(Permission.OVERSEE_INTAKE)
        decision = {"differences": None, **self.valid(DifferenceDecision)}
        actions.resolve(validation=sent, by=self.membership, **decision)
        return self.show(pk)
