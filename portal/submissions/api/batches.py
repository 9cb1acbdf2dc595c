"""The actions on several files at once."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts.roles import Permission
from portal.submissions import actions, selectors
from portal.submissions.actions import batches
from portal.submissions.file_totals import totals_of
from portal.web.api import ScopedViewSet
from portal.web.uploads import Upload


class BatchUpload(serializers.Serializer[None]):
    files = serializers.ListField(
        child=serializers.FileField(allow_empty_file=True),
        min_length=1,
        max_length=batches.MOST_FILES,
        help_text="They are judged in the order in which they are sent.",
    )
    dry_run = serializers.BooleanField(default=False, help_text="Check them and store nothing.")
    test = serializers.BooleanField(default=False, help_text="Keep them out of the measures.")


class AttestedFile(serializers.Serializer[None]):
    id = serializers.IntegerField(min_value=1, max_value=2**63 - 1)
    sha256 = serializers.CharField(help_text="The digest of the bytes that you attest to.")


class BatchCertification(serializers.Serializer[None]):
    files = serializers.ListField(
        child=AttestedFile(), min_length=1, max_length=batches.MOST_FILES, help_text="The files."
    )
    title = serializers.CharField(max_length=200, help_text="Your job title.")


class FileOutcome(serializers.Serializer[Any]):
    name = serializers.CharField(help_text="The file's name.")
    submission = serializers.IntegerField(
        source="submission.pk", allow_null=True, help_text="Its id. Null if it was not stored."
    )
    changed = serializers.BooleanField(
        source="is_new",
        help_text="Whether this request took or certified it. False for bytes already taken.",
    )
    problem = serializers.CharField(help_text="Why it could not be done. Empty if it could.")


class FileOutcomes(serializers.Serializer[Any]):
    outcomes = FileOutcome(many=True, help_text="One for each file, in the order handled.")


class UncertifiedFile(serializers.Serializer[Any]):
    id = serializers.IntegerField(source="file.pk")
    name = serializers.CharField(source="file.name", help_text="The file's name.")
    sha256 = serializers.CharField(source="file.sha256", help_text="The digest of its bytes.")
    claims = serializers.IntegerField(source="file.claims", help_text="Every claim in it.")
    paid = serializers.DecimalField(
        None,
        2,
        source="totals.paid",
        allow_null=True,
        help_text="Dollars paid, without voids. Null if none is reported.",
    )
    served_from = serializers.DateField(
        source="totals.served_from", allow_null=True, help_text="Its first date of service."
    )
    served_to = serializers.DateField(
        source="totals.served_to", allow_null=True, help_text="Its last date of service."
    )
    statement = serializers.CharField(help_text="What the certifier attests to.")


class UncertifiedFiles(serializers.Serializer[Any]):
    files = UncertifiedFile(many=True, help_text=f"The oldest {batches.MOST_FILES}.")


class BatchActions(ScopedViewSet):
    @extend_schema(request={"multipart/form-data": BatchUpload}, responses=FileOutcomes)
    @action(["post"], detail=False)
    def batch(self, request: Request) -> Response:
        """Upload several files. One that is turned away does not stop the others."""
        by = self.membership
        by.require(Permission.UPLOAD)
        fields = self.valid(BatchUpload)
        uploads = [Upload.posted(file) for file in fields.pop("files")]
        outcomes = batches.receive_each(plan=by.plan, uploads=uploads, by=by, **fields)
        return Response(FileOutcomes({"outcomes": outcomes}).data)

    @extend_schema(responses=UncertifiedFiles)
    @action(["get"], detail=False, filter_backends=[], pagination_class=None)
    def uncertified(self, request: Request) -> Response:
        """The files that are waiting for you to certify them, with their totals."""
        self.membership.require(Permission.CERTIFY)
        waiting = selectors.awaiting_certification(self.membership).select_related("rulebook")
        files = list(waiting[: batches.MOST_FILES])
        totals = totals_of(files)
        rows = [
            {"file": file, "totals": totals.get(file.pk), "statement": actions.statement_for(file)}
            for file in files
        ]
        return Response(UncertifiedFiles({"files": rows}).data)

    @extend_schema(request=BatchCertification, responses=FileOutcomes)
    @action(["post"], detail=False, url_path="certify-batch")
    def certify_batch(self, request: Request) -> Response:
        """Certify exactly these files. One that cannot be certified does not stop the others."""
        self.membership.require(Permission.CERTIFY)
        fields = self.valid(BatchCertification)
        files = {each["id"]: each["sha256"] for each in fields["files"]}
        outcomes = batches.certify_each(files=files, title=fields["title"], by=self.membership)
        return Response(FileOutcomes({"outcomes": outcomes}).data)
