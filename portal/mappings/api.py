from http import HTTPStatus
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts.roles import Permission
from portal.activity import audit
from portal.formats.tables.mapping_files import MappingFile
from portal.formats.tables.mappings import LONGEST_HEADING, MOST_HEADINGS, Mapping
from portal.mappings import actions
from portal.mappings.models import ColumnMapping, TableSample
from portal.mappings.preview import preview_of
from portal.problems import BadInput
from portal.web.api import ScopedViewSet


class MappedColumnSerializer(serializers.Serializer[None]):
    heading = serializers.CharField(max_length=LONGEST_HEADING)
    column = serializers.CharField(
        max_length=100, allow_blank=True, help_text="A column of the template, or blank for none."
    )


class ColumnMappingSerializer(serializers.ModelSerializer[ColumnMapping]):
    plan = serializers.CharField(source="plan.code", allow_null=True, read_only=True)
    columns = MappedColumnSerializer(many=True)

    class Meta:
        model = ColumnMapping
        fields = ["id", "plan", "table", "name", "columns", "saved_at", "retired_at"]


class MappedColumnsSerializer(serializers.Serializer[None]):
    columns = serializers.ListField(
        child=MappedColumnSerializer(),
        max_length=MOST_HEADINGS,
        help_text="Every heading of the header row, with those that are not to be read.",
    )


class NewColumnMappingSerializer(MappedColumnsSerializer):
    name = serializers.CharField(max_length=200)
    table = serializers.CharField(
        default="encounters", help_text="encounters, or the kind of a reference file."
    )


class TableSampleSerializer(serializers.ModelSerializer[TableSample]):
    plan = serializers.CharField(source="plan.code", allow_null=True)
    columns = MappedColumnSerializer(many=True)

    class Meta:
        model = TableSample
        fields = ["id", "plan", "submission", "reference_file", "table", "place", "columns"]


class PreviewCellSerializer(serializers.Serializer[None]):
    value = serializers.CharField(allow_null=True)
    fault = serializers.CharField()


class MappingPreviewSerializer(serializers.Serializer[Any]):
    columns = serializers.ListField(child=serializers.CharField())
    rows = serializers.ListField(child=PreviewCellSerializer(many=True))
    warnings = serializers.ListField(child=serializers.CharField())


def _mapping(fields: dict[str, Any]) -> Mapping:
    return MappingFile.model_validate(fields).mapping


class ColumnMappingViewSet(ScopedViewSet):
    """Saved mappings. One that is in use reads every upload that has exactly its headings."""

    model = ColumnMapping
    related = ("plan",)
    serializer_class = ColumnMappingSerializer

    @extend_schema(request=NewColumnMappingSerializer, responses={201: ColumnMappingSerializer})
    def create(self, request: Request) -> Response:
        """Save a mapping, in place of any other for the same headings."""
        membership = self.membership
        membership.require(Permission.MANAGE_STATE if membership.is_state else Permission.UPLOAD)
        mapping = _mapping(self.valid(NewColumnMappingSerializer))
        actions.check_mapping(mapping)
        saved = actions.save_mapping(
            state=membership.state, plan=membership.plan, mapping=mapping, by=membership
        )
        return self.show(saved.pk, HTTPStatus.CREATED)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def retire(self, request: Request, pk: int) -> Response:
        """Stop using the mapping for new files."""
        actions.retire_mapping(mapping=self.get_object(), by=self.membership)
        return self.show(pk)


class TableSampleViewSet(ScopedViewSet):
    """The headings of uploaded tables that are not in a template's layout, as they were read."""

    model = TableSample
    related = ("plan", "submission__plan", "reference_file")
    serializer_class = TableSampleSerializer

    def get_serializer(self, *args: Any, **options: Any) -> Any:
        """In a table with no header row, the headings are the first member's cells."""
        if args:
            shown = args[0] if options.get("many") else args[:1]
            uploads = {sample.submission or sample.reference_file for sample in shown}
            audit.record_each("table_sample.viewed", by=self.membership, about=uploads)
        return super().get_serializer(*args, **options)

    @extend_schema(request=MappedColumnsSerializer, responses=MappingPreviewSerializer)
    @action(["post"], detail=True)
    def preview(self, request: Request, pk: int) -> Response:
        """Show the table's first rows as a mapping would read them. Nothing is saved."""
        sample = self.get_object()
        self.membership.require(actions.permission_for(sample.table), sample)
        mapping = _mapping({"table": sample.table, **self.valid(MappedColumnsSerializer)})
        actions.check_mapping(mapping)
        if mapping.names_in(sample.headings) is None:
            raise BadInput.at("columns", "bad_mapping", "Give each of the table's headings once.")
        preview = preview_of(sample, mapping, actions.layouts()[sample.table])
        upload = sample.submission or sample.reference_file
        audit.record("table_sample.viewed", by=self.membership, about=upload)
        return Response(MappingPreviewSerializer(preview).data)
