from functools import cached_property
from http import HTTPStatus
from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from portal.accounts.api import ByPlanAndStatus, PlanOwnedSerializer
from portal.accounts.roles import Permission
from portal.rejections.errors_api import ErrorActions
from portal.submissions import actions
from portal.submissions.actions import sending_again
from portal.submissions.api.batches import BatchActions
from portal.submissions.downloads import download_of
from portal.submissions.models import Submission
from portal.submissions.store import exports
from portal.web.api import ProblemSerializer
from portal.web.uploads import Upload


class CauseSerializer(serializers.Serializer[None]):
    edit = serializers.CharField()
    title = serializers.CharField()
    critical = serializers.BooleanField()
    claims = serializers.IntegerField()
    mend = serializers.CharField()


class SubmissionSerializer(PlanOwnedSerializer):
    problems = ProblemSerializer(many=True)
    causes = serializers.SerializerMethodField()
    counts = serializers.BooleanField(help_text="Whether the measures see this file.")
    awaits_certification = serializers.BooleanField()
    downloads = serializers.SerializerMethodField()

    class Meta:
        model = Submission
        fields = [
            "id", "state", "plan", "name", "sha256", "size", "received_at", "dry_run", "test",
            "status", "progress", "kind", "claims", "accepted", "pended", "rejected", "refused",
            "problems", "causes", "awaits_certification", "certified_at", "counts", "downloads",
            "again_of",
        ]  # fmt: skip

    @extend_schema_field(CauseSerializer(many=True))
    def get_causes(self, submission: Submission) -> object:
        return self._causes.to_representation(exports.causes_of(submission))

    @cached_property
    def _causes(self) -> Any:
        """Building a serializer costs more than using it, so a list builds one."""
        return CauseSerializer(many=True)

    def get_downloads(self, submission: Submission) -> dict[str, str]:
        parts = ["original", "receipt", *(response.kind for response in submission.responses.all())]
        if submission.edits_file:
            parts.append("edits")
        if submission.claims_file:
            parts.append("outcomes")
        own = reverse("api-submissions-detail", [submission.pk], request=self.context["request"])
        return {part: f"{own}downloads/{part}/" for part in parts}


class UploadSerializer(serializers.Serializer[None]):
    file = serializers.FileField(allow_empty_file=True)
    dry_run = serializers.BooleanField(default=False, help_text="Check it and store no encounters.")
    test = serializers.BooleanField(default=False, help_text="Keep it out of the measures.")


class CertificationSerializer(serializers.Serializer[None]):
    sha256 = serializers.CharField(help_text="The digest of the bytes that you attest to.")
    title = serializers.CharField(max_length=200)


_RECEIVED = {200: SubmissionSerializer, 201: SubmissionSerializer}


class SubmissionViewSet(BatchActions, ErrorActions):
    model = Submission
    related = ("plan__state",)
    prefetched = ("responses",)
    serializer_class = SubmissionSerializer
    filterset_class = ByPlanAndStatus

    @extend_schema(request={"multipart/form-data": UploadSerializer}, responses=_RECEIVED)
    def create(self, request: Request) -> Response:
        """Upload a file. It is safe to retry: bytes already taken give 200 and that submission."""
        self.membership.require(Permission.UPLOAD)
        fields = self.valid(UploadSerializer)
        upload = Upload.posted(fields.pop("file"))
        return self._received(
            *actions.receive(plan=self.membership.plan, upload=upload, by=self.membership, **fields)
        )

    def _received(self, submission: Submission, new: bool) -> Response:
        return self.show(submission.pk, HTTPStatus.CREATED if new else HTTPStatus.OK)

    @extend_schema(request=None, responses=_RECEIVED)
    @action(["post"], detail=True)
    def send(self, request: Request, pk: int) -> Response:
        """Send the bytes of a dry run for real, with no second upload."""
        return self._received(*actions.send_checked(check=self.get_object(), by=self.membership))

    @extend_schema(request=None, responses=_RECEIVED)
    @action(["post"], detail=True)
    def again(self, request: Request, pk: int) -> Response:
        """Send again the claims that failed only for enrollment, once their members are enrolled."""
        return self._received(
            *sending_again.send_again(submission=self.get_object(), by=self.membership)
        )

    @extend_schema(request=None, responses=_RECEIVED)
    @action(["post"], detail=True, url_path="try-again")
    def try_again(self, request: Request, pk: int) -> Response:
        """Try a file that was set aside once more. It keeps its time of receipt."""
        return self._received(*actions.try_again(submission=self.get_object(), by=self.membership))

    @extend_schema(request=CertificationSerializer)
    @action(["post"], detail=True)
    def certify(self, request: Request, pk: int) -> Response:
        submission = self.get_object()
        actions.certify(
            submission=submission, by=self.membership, **self.valid(CertificationSerializer)
        )
        return self.show(pk)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def withdraw(self, request: Request, pk: int) -> Response:
        actions.withdraw(submission=self.get_object(), by=self.membership)
        return self.show(pk)

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(["get"], detail=True, url_path=r"downloads/(?P<part>\w+)")
    def download(self, request: Request, pk: int, part: str) -> HttpResponseBase:
        return download_of(self.get_object(), part, self.membership)
