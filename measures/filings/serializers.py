from decimal import Decimal
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from measures.filings import filing_lines
from measures.filings.actions import claims_filings
from measures.filings.designations import Designation, designation_of
from measures.filings.forms import MOST
from measures.filings.models import ClaimsFile, ClaimsFiling, RiskAdjustment
from portal.accounts.api import PlanOwnedSerializer
from portal.reference_data.models import ReportedFigure
from portal.web.api import ProblemSerializer
from portal.web.api_shapes import Figure as WrittenFigure

_OPTIONAL: dict[str, Any] = {"allow_null": True, "default": None}


class FigureSerializer(PlanOwnedSerializer):
    comment = serializers.CharField(source="entry.comment", allow_null=True, read_only=True)

    class Meta:
        model = ReportedFigure
        fields = [
            "id", "state", "plan", "measure", "period", "numerator", "denominator", "value",
            "designation", "comment", "created_at",
        ]  # fmt: skip


class _OfMeasure(serializers.Serializer[None]):
    measure = serializers.CharField(max_length=100)
    period = serializers.CharField(
        help_text="One of the measure's own: 2016, FY2017, 2016Q3, 2016-07 or 2016-W27."
    )


class FigureReport(_OfMeasure):
    numerator = serializers.IntegerField(min_value=0, max_value=MOST, **_OPTIONAL)
    denominator = serializers.IntegerField(min_value=0, max_value=MOST, **_OPTIONAL)
    value = serializers.DecimalField(21, 6, min_value=0, **_OPTIONAL)
    comment = serializers.CharField(max_length=20_000, allow_blank=True, default="")


class BaselineEntry(FigureReport):
    plan = serializers.CharField()


class FigureDesignation(_OfMeasure):
    plan = serializers.CharField()
    designation = serializers.CharField(
        allow_null=True, help_text=f"{', '.join(Designation.labels)}; or null, to withdraw it."
    )
    comment = serializers.CharField(max_length=20_000, allow_blank=True, default="")
    seen = serializers.IntegerField(help_text="The id of the figure that you audited.", **_OPTIONAL)

    def validate_designation(self, written: str | None) -> Designation | None:
        if written is not None and not designation_of(written):
            raise serializers.ValidationError(f"Use one of {', '.join(Designation.labels)}.")
        return designation_of(written or "")


class RiskEntry(_OfMeasure):
    plan = serializers.CharField()
    baseline_factor = serializers.DecimalField(6, 4)
    previous_factor = serializers.DecimalField(6, 4, default=Decimal(1))
    reason = serializers.CharField(max_length=20_000)


class RiskAdjustmentSerializer(PlanOwnedSerializer):
    class Meta:
        model = RiskAdjustment
        fields = [
            "id", "state", "plan", "measure", "period", "baseline_factor", "previous_factor",
            "reason", "at",
        ]  # fmt: skip


class HalfYearChoice(serializers.Serializer[None]):
    period = serializers.CharField(help_text="2016H1 or 2016H2.")


class ClaimsFileUpload(HalfYearChoice):
    file = serializers.FileField(allow_empty_file=True)


class ClaimsFileSerializer(PlanOwnedSerializer):
    problems = ProblemSerializer(many=True)

    class Meta:
        model = ClaimsFile
        fields = [
            "id", "state", "plan", "period", "name", "sha256", "received_at", "status", "rows",
            "problems",
        ]  # fmt: skip


class ClaimsFilingSerializer(PlanOwnedSerializer):
    late = serializers.BooleanField()

    class Meta:
        model = ClaimsFiling
        fields = [
            "id", "state", "plan", "period", "version", "revision", "status", "due", "signature",
            "signed_on", "late",
        ]  # fmt: skip


class FilingLines(serializers.Serializer[None]):
    revision = serializers.IntegerField(help_text="The revision that you are changing.")

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        for name, line in filing_lines.LINES.items():
            shared: dict[str, Any] = {
                "required": False,
                "allow_null": True,
                "help_text": line.heading,
            }
            if line.kind == "count":
                fields[name] = serializers.IntegerField(min_value=0, max_value=MOST, **shared)
            elif line.kind == "money":
                fields[name] = serializers.DecimalField(17, 2, min_value=0, **shared)
            elif line.kind == "tick":
                fields[name] = serializers.BooleanField(**shared)
            else:
                longest = 200 if line.kind == "text" else 20_000
                fields[name] = serializers.CharField(max_length=longest, allow_blank=True, **shared)
        return fields


class FiledLines(FilingLines):
    """The form's lines. One that is blank is null."""

    revision = None  # type: ignore[assignment]
    ending = serializers.IntegerField(help_text="III.D. On hand at the end of the period")
    total_count = serializers.IntegerField(help_text="IV.D. All claims adjudicated")
    total_paid = WrittenFigure(help_text="IV.D. All dollars paid")
    total_interest = WrittenFigure(help_text="IV.D. All interest paid")


class ClaimsFilingDetail(ClaimsFilingSerializer):
    lines = serializers.SerializerMethodField()
    problems = serializers.SerializerMethodField()

    class Meta(ClaimsFilingSerializer.Meta):
        fields = [*ClaimsFilingSerializer.Meta.fields, "lines", "problems"]

    @extend_schema_field(FiledLines)
    def get_lines(self, filing: ClaimsFiling) -> dict[str, Any]:
        return filing_lines.with_totals({n: filing.answers.get(n) for n in filing_lines.LINES})

    @extend_schema_field(ProblemSerializer(many=True))
    def get_problems(self, filing: ClaimsFiling) -> Any:
        return ProblemSerializer(claims_filings.problems_of(filing), many=True).data  # type: ignore[arg-type]


class FilingSignature(serializers.Serializer[None]):
    signature = serializers.CharField(max_length=200, help_text="The signer's name.")
    revision = serializers.IntegerField(help_text="The revision that you attest to.")
