"""A submission's errors, each with the part of the file that it is about."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from portal.activity import audit
from portal.rejections.excerpts import excerpts_of
from portal.submissions.store.search import Edits
from portal.warehouse import open_warehouse
from portal.web.api import Pages, ScopedViewSet


class ErrorSearch(serializers.Serializer[None]):
    edit = serializers.CharField(default="", max_length=200, help_text="Only this edit's errors.")
    cursor = serializers.IntegerField(
        min_value=0, max_value=2**40, default=0, help_text="Take it from `next`."
    )
    limit = serializers.IntegerField(
        min_value=1, max_value=Pages.max_page_size, required=False, help_text="Errors to a page."
    )


class ExcerptCell(serializers.Serializer[Any]):
    heading = serializers.CharField(help_text="Its column. Empty for a segment or a record.")
    text = serializers.CharField(help_text="What the file has there.")


class FileError(serializers.Serializer[Any]):
    claim_id = serializers.CharField(allow_null=True, help_text="The plan's own id for the claim.")
    control_number = serializers.CharField(help_text="The state's number. Empty for a check.")
    outcome = serializers.CharField(help_text="accepted, pended or rejected.")
    edit = serializers.CharField(help_text="The key of the edit.")
    critical = serializers.BooleanField(help_text="False for a note, which fails no claim.")
    message = serializers.CharField(allow_null=True, help_text="What is wrong.")
    where = serializers.CharField(source="place", allow_null=True, help_text="Where in the file.")
    excerpt = ExcerptCell(
        many=True, help_text="The segments, the record, or the row's filled cells."
    )


class FileErrors(serializers.Serializer[Any]):
    next = serializers.CharField(allow_null=True, help_text="The address of the next page.")
    excerpts_pending = serializers.BooleanField(
        help_text="A large file's excerpts are still being copied out. Ask again shortly."
    )
    results = FileError(many=True, help_text="Failures first, and then notes.")


class ErrorActions(ScopedViewSet):
    @extend_schema(parameters=[ErrorSearch], responses=FileErrors)
    @action(["get"], detail=True, filter_backends=[], pagination_class=None)
    def errors(self, request: Request, pk: int) -> Response:
        """The file's errors, each with its segment or row. Every read is audited."""
        submission, asked = self.get_object(), self.asked(ErrorSearch)
        start, rows, onward = asked["cursor"], [], None
        stop = start + asked.get("limit", Pages.page_size)
        if submission.causes:
            audit.record("submission.claims_viewed", by=self.membership, about=submission)
            with open_warehouse() as warehouse:
                rows = Edits(warehouse, submission, asked["edit"])[start : stop + 1]
        if len(rows) > stop - start:
            rows.pop()
            onward = replace_query_param(request.build_absolute_uri(), "cursor", stop)
        found = excerpts_of(submission, [row["place"] for row in rows])
        for row in rows:
            cells = found.by_place.get(row["place"], [])
            row["excerpt"] = [{"heading": heading, "text": text} for heading, text in cells]
        page = {"next": onward, "excerpts_pending": found.is_pending, "results": rows}
        return Response(FileErrors(page).data)
