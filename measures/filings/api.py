from http import HTTPStatus
from typing import Any

import django_filters
from django.http import HttpResponse, HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from measures.api import period_in
from measures.filings import sample_serializers as samples
from measures.filings import serializers as shapes
from measures.filings.actions import claims_audit, claims_files, claims_filings, figures
from measures.filings.actions.figures import Figure
from measures.filings.days import HalfYear
from measures.filings.downloads import care_gap_download, pdf_of
from measures.filings.models import ClaimsFile, ClaimsFiling, RiskAdjustment
from measures.models import Result
from portal.accounts.api import ByPlan
from portal.accounts.models import Membership
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.reference_data.models import ReportedFigure
from portal.web.api import MembershipViewSet, ScopedViewSet, plan_in
from portal.web.uploads import Upload


class ByPeriod(ByPlan):
    period = django_filters.CharFilter()


class ByMeasure(ByPeriod):
    measure = django_filters.CharFilter()


def _about(membership: Membership, fields: dict[str, Any]) -> dict[str, Any]:
    """Return the fields with their plan, period and figure as the actions take them."""
    fields["period"] = period_in(fields["period"], membership.state)
    if "plan" in fields or not membership.plan:
        fields["plan"] = plan_in(membership, fields.get("plan", ""))
    else:
        fields["plan"] = membership.plan
    if "value" in fields:
        fields["figure"] = Figure(*map(fields.pop, ("numerator", "denominator", "value")))
    return fields | {"by": membership}


def _half_in(text: str) -> HalfYear:
    try:
        return HalfYear.parse(text)
    except ValueError as error:
        raise serializers.ValidationError({"period": [str(error)]}) from error


class FigureViewSet(ScopedViewSet):
    """Newest first. The newest for a plan, measure and period is the one in force."""

    model = ReportedFigure
    related = ("plan__state", "entry")
    serializer_class = shapes.FigureSerializer
    filterset_class = ByMeasure

    @extend_schema(request=shapes.FigureReport, responses={201: shapes.FigureSerializer})
    def create(self, request: Request) -> Response:
        """Report your plan's rate or, for a measure that counts for itself, its denominator."""
        self.membership.require(Permission.UPLOAD)
        row = figures.report(**_about(self.membership, self.valid(shapes.FigureReport)))
        return self.show(row.pk, HTTPStatus.CREATED)

    @extend_schema(request=shapes.FigureDesignation, responses={201: shapes.FigureSerializer})
    @action(["post"], detail=False)
    def designate(self, request: Request) -> Response:
        self.membership.require(Permission.RECORD_STUDIES)
        row = figures.designate(**_about(self.membership, self.valid(shapes.FigureDesignation)))
        return self.show(row.pk, HTTPStatus.CREATED)

    @extend_schema(request=shapes.BaselineEntry, responses={201: shapes.FigureSerializer})
    @action(["post"], detail=False)
    def baseline(self, request: Request) -> Response:
        """Enter an earlier year's rate, from which later targets are set."""
        self.membership.require(Permission.RUN_MEASURES)
        row = figures.enter_baseline(**_about(self.membership, self.valid(shapes.BaselineEntry)))
        return self.show(row.pk, HTTPStatus.CREATED)


class RiskAdjustmentViewSet(ScopedViewSet):
    model = RiskAdjustment
    related = ("plan__state",)
    serializer_class = shapes.RiskAdjustmentSerializer
    filterset_class = ByMeasure

    @extend_schema(request=shapes.RiskEntry, responses={201: shapes.RiskAdjustmentSerializer})
    def create(self, request: Request) -> Response:
        self.membership.require(Permission.REVIEW_CASES)
        row = figures.adjust_for_risk(**_about(self.membership, self.valid(shapes.RiskEntry)))
        return self.show(row.pk, HTTPStatus.CREATED)


class ClaimsFileViewSet(ScopedViewSet):
    model = ClaimsFile
    related = ("plan__state",)
    serializer_class = shapes.ClaimsFileSerializer
    filterset_class = ByPeriod

    @extend_schema(
        request={"multipart/form-data": shapes.ClaimsFileUpload},
        responses={202: shapes.ClaimsFileSerializer},
    )
    def create(self, request: Request) -> Response:
        """Upload a half-year's claims. It is safe to retry. Poll the file for its status."""
        self.membership.require(Permission.UPLOAD)
        fields = self.valid(shapes.ClaimsFileUpload)
        half, upload = _half_in(fields["period"]), Upload.posted(fields["file"])
        file = claims_files.receive(
            plan=self.membership.plan, half=half, upload=upload, by=self.membership
        )
        return self.show(file.pk, HTTPStatus.ACCEPTED)

    def _audit_of(self, file: ClaimsFile) -> Response:
        audit.record("claims_sample.viewed", by=self.membership, about=file)
        return Response(samples.ClaimsAudit(file).data)

    @extend_schema(responses=samples.ClaimsAudit)
    @action(["get"], detail=True)
    def sample(self, request: Request, pk: int) -> Response:
        """The auditor's checks of the file, the sampled paper claims, and their documents."""
        return self._audit_of(self.get_object())

    @extend_schema(request=None, responses=samples.ClaimsAudit)
    @action(["post"], detail=True, url_path="draw-sample")
    def draw_sample(self, request: Request, pk: int) -> Response:
        """The auditor draws the sample, once. The plan is asked for its documents."""
        file = self.get_object()
        claims_audit.draw_sample(file=file, by=self.membership)
        return self._audit_of(file)

    @extend_schema(
        request={"multipart/form-data": samples.SampleDocuments}, responses=samples.ClaimsAudit
    )
    @action(["post"], detail=True)
    def documents(self, request: Request, pk: int) -> Response:
        """The plan sends the sampled claims' stamped forms and remittance advices."""
        file = self.permitted(Permission.UPLOAD)
        claims_audit.add_documents(
            file=file, by=self.membership, **self.valid(samples.SampleDocuments)
        )
        return self._audit_of(file)

    @extend_schema(request=samples.SampleReadings, responses=samples.ClaimsAudit)
    @action(["post"], detail=True, url_path="check-sample")
    def check_sample(self, request: Request, pk: int) -> Response:
        """The auditor records what the documents show, for the claims that are given."""
        file = self.permitted(Permission.RECORD_STUDIES)
        claims = samples.as_read(file, self.valid(samples.SampleReadings)["claims"])
        claims_audit.record_sample(file=file, claims=claims, by=self.membership)
        return self._audit_of(file)


class FilingRevision(serializers.Serializer[None]):
    revision = serializers.IntegerField(help_text="The revision that you last read.")


class ClaimsFilingViewSet(ScopedViewSet):
    model = ClaimsFiling
    related = ("plan__state",)
    filterset_class = ByPeriod

    def get_serializer_class(self) -> type[shapes.ClaimsFilingSerializer]:
        return shapes.ClaimsFilingSerializer if self.action == "list" else shapes.ClaimsFilingDetail

    @extend_schema(request=shapes.HalfYearChoice, responses={200: shapes.ClaimsFilingDetail})
    def create(self, request: Request) -> Response:
        """Get the half-year's draft: the one in hand, a new one, or an amendment."""
        self.membership.require(Permission.UPLOAD)
        half = _half_in(self.valid(shapes.HalfYearChoice)["period"])
        return self.show(
            claims_filings.begin(plan=self.membership.plan, half=half, by=self.membership).pk
        )

    @extend_schema(request=shapes.FilingLines)
    @action(["post"], detail=True)
    def save(self, request: Request, pk: int) -> Response:
        """Change the lines that are given."""
        filing, fields = self.get_object(), self.valid(shapes.FilingLines)
        revision = fields.pop("revision")
        claims_filings.save(filing=filing, answers=fields, revision=revision, by=self.membership)
        return self.show(pk)

    @extend_schema(request=FilingRevision)
    @action(["post"], detail=True)
    def refill(self, request: Request, pk: int) -> Response:
        """Put the claims file's figures on the lines that it can fill."""
        filing = self.permitted(Permission.UPLOAD)
        claims_filings.refill(filing=filing, by=self.membership, **self.valid(FilingRevision))
        return self.show(pk)

    @extend_schema(request=shapes.FilingSignature)
    @action(["post"], detail=True)
    def sign(self, request: Request, pk: int) -> Response:
        filing = self.get_object()
        claims_filings.sign(filing=filing, by=self.membership, **self.valid(shapes.FilingSignature))
        return self.show(pk)

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(["get"], detail=True)
    def pdf(self, request: Request, pk: int) -> HttpResponse:
        return pdf_of(self.get_object(), self.membership)


class CareGapViewSet(MembershipViewSet):
    @extend_schema(
        parameters=[OpenApiParameter("id", int, "path", description="The id of a result.")],
        responses={(200, "text/csv"): OpenApiTypes.STR},
    )
    def retrieve(self, request: Request, pk: int) -> HttpResponseBase:
        """The members who still lack a visit or screening measure's care."""
        return care_gap_download(Result.find(self.membership, pk), self.membership)
