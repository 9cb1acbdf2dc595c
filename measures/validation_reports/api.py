from http import HTTPStatus
from typing import Any, get_args

import django_filters
from django.core.validators import URLValidator
from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from measures.validation_reports import actions, audits, content, downloads
from measures.validation_reports.models import EncounterAudit, ValidationReport
from portal.accounts.api import ByPlan, PlanOwnedSerializer
from portal.accounts.models import Plan
from portal.accounts.roles import Permission
from portal.attachments.api import AttachmentSerializer, DocumentsInput
from portal.web.api import FILE, OnePage, PeriodInput, PlanInput, ScopedViewSet, whole_list
from portal.web.api_shapes import Shape, Stored, texts

_KINDS = "validation, timeliness (EPS1 and EPS2) or mcpar."
_WEB_ADDRESS: dict[str, Any] = {"max_length": 500, "validators": [URLValidator(["http", "https"])]}


class ValidationReportSerializer(serializers.ModelSerializer[ValidationReport]):
    plan = serializers.CharField(
        source="plan.code", allow_null=True, help_text="Null for all plans."
    )
    kind = serializers.CharField(help_text=_KINDS)
    status = serializers.CharField(help_text="preparing, ready or failed.")

    class Meta:
        model = ValidationReport
        fields = ["id", "kind", "plan", "period", "status", "requested_at"]


class ReportColumnSerializer(Shape):
    key = serializers.CharField()
    heading = serializers.CharField()
    kind = serializers.ChoiceField(get_args(content.Kind))
    blank = serializers.CharField()


class ReportSectionSerializer(Shape):
    key = serializers.CharField()
    title = serializers.CharField()
    text = texts()
    columns = ReportColumnSerializer(many=True)
    rows = serializers.ListField(
        child=serializers.DictField(
            child=Stored(serializers.CharField(), serializers.IntegerField(), allow_null=True)
        )
    )
    empty = serializers.CharField()


class ReportContentSerializer(Shape):
    format = serializers.IntegerField()
    as_of = serializers.DateField()
    basis = serializers.CharField()
    sections = ReportSectionSerializer(many=True)


class WholeValidationReportSerializer(ValidationReportSerializer):
    content = serializers.SerializerMethodField(
        help_text="Once it is ready: `as_of`, `basis` and `sections`. Each section has a `key`, "
        "`title`, `text`, `columns`, and `rows` whose keys are those of the columns."
    )

    class Meta(ValidationReportSerializer.Meta):
        fields = [*ValidationReportSerializer.Meta.fields, "content"]

    @extend_schema_field(ReportContentSerializer(allow_null=True))
    def get_content(self, report: ValidationReport) -> Any:
        return report.stored


class NewValidationReport(serializers.Serializer[None]):
    kind = serializers.RegexField(f"^({'|'.join(ValidationReport.Kind.values)})$", help_text=_KINDS)
    period = PeriodInput(help_text="A year, quarter or month, such as 2016 or 2016Q3.")
    plan = PlanInput(required=False, help_text="The plan's code. Without it, all that you may see.")


class ByPlanAndKind(ByPlan):
    kind = django_filters.CharFilter()


class ValidationReportViewSet(ScopedViewSet):
    """Reports on encounter data, each as it was prepared on one day."""

    model = ValidationReport
    related = ("plan",)
    filterset_class = ByPlanAndKind

    def get_serializer_class(self) -> type[ValidationReportSerializer]:
        return (
            ValidationReportSerializer if self.action == "list" else WholeValidationReportSerializer
        )

    @extend_schema(request=NewValidationReport, responses={202: WholeValidationReportSerializer})
    def create(self, request: Request) -> Response:
        """Ask for a report. Poll until its status is no longer `preparing`."""
        report = actions.request_report(by=self.membership, **self.valid(NewValidationReport))
        return self.show(report.pk, HTTPStatus.ACCEPTED)

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(["get"], detail=True)
    def pdf(self, request: Request, pk: int) -> HttpResponseBase:
        """The report as a PDF."""
        return downloads.download(self.get_object(), "pdf", self.membership)

    @extend_schema(responses=FILE)
    @action(["get"], detail=True)
    def xlsx(self, request: Request, pk: int) -> HttpResponseBase:
        """The report as a workbook."""
        return downloads.download(self.get_object(), "xlsx", self.membership)


class EncounterAuditSerializer(PlanOwnedSerializer):
    documents = AttachmentSerializer(many=True)
    posted_at = serializers.CharField(allow_blank=True, help_text="Where its results are posted.")

    class Meta:
        model = EncounterAudit
        fields = [
            *("id", "state", "plan", "auditor", "completed_on", "covers_from", "covers_to"),
            *("posted_at", "documents", "withdrawn_at"),
        ]


class AuditPosting(serializers.Serializer[None]):
    posted_at = serializers.CharField(**_WEB_ADDRESS)


class NewEncounterAudit(serializers.Serializer[None]):
    plan = PlanInput()
    auditor = serializers.CharField(max_length=200)
    completed_on = serializers.DateField()
    covers_from = serializers.DateField()
    covers_to = serializers.DateField()
    posted_at = serializers.CharField(required=False, **_WEB_ADDRESS)
    documents = DocumentsInput(required=False)


class AuditDueSerializer(serializers.Serializer[audits.AuditSchedule]):
    plan = serializers.CharField(source="plan.code")
    due_on = serializers.DateField(allow_null=True, help_text="Null if it is not known.")
    basis = serializers.CharField()


class EncounterAuditViewSet(ScopedViewSet):
    """Independent audits of plans' encounter data (42 CFR 438.602(e))."""

    model = EncounterAudit
    related = ("plan__state",)
    prefetched = ("documents",)
    serializer_class = EncounterAuditSerializer
    filterset_class = ByPlan

    @extend_schema(request=NewEncounterAudit, responses={201: EncounterAuditSerializer})
    def create(self, request: Request) -> Response:
        """Record an audit that is complete."""
        self.membership.require(Permission.RUN_MEASURES)
        recorded = actions.record_audit(by=self.membership, **self.valid(NewEncounterAudit))
        return self.show(recorded.pk, HTTPStatus.CREATED)

    @extend_schema(responses=AuditDueSerializer(many=True))
    @action(["get"], detail=False, filter_backends=[], pagination_class=OnePage)
    def due(self, request: Request) -> Response:
        """When each plan's next audit is due."""
        plans = Plan.visible_to(self.membership).order_by("pk")
        schedules = audits.schedules_of(plans, self.membership.state.today())
        return whole_list([AuditDueSerializer(schedule).data for schedule in schedules])

    @extend_schema(request=AuditPosting)
    @action(["post"], detail=True)
    def posted(self, request: Request, pk: int) -> Response:
        """Say where the audit's results are posted."""
        recorded = self.permitted(Permission.RUN_MEASURES)
        actions.note_posting(recorded=recorded, by=self.membership, **self.valid(AuditPosting))
        return self.show(pk)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def withdraw(self, request: Request, pk: int) -> Response:
        """Take back an audit that was recorded by mistake."""
        actions.withdraw_audit(recorded=self.get_object(), by=self.membership)
        return self.show(pk)
