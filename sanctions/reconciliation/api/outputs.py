"""What the API shows. Ratios are rounded to six places, and `in_range` uses the exact ones."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from portal.accounts.api import PlanOwnedSerializer
from portal.attachments.api import AttachmentSerializer
from portal.rounding import half_up
from portal.web.api import ProblemSerializer
from sanctions.reconciliation import outcomes
from sanctions.reconciliation.api.inputs import AnswersEntry, ReportedRow
from sanctions.reconciliation.calculation.tables import MEASURES, Compared, Comparison
from sanctions.reconciliation.models import CostReport, Cycle, Outcome, Remark, Version, Worksheet
from sanctions.reconciliation.rules import Range
from sanctions.reconciliation.worksheet_state import WorksheetState


class Exact(serializers.DecimalField):
    def __init__(self, places: int, **options: Any) -> None:
        super().__init__(None, places, allow_null=True, read_only=True, **options)
        self.places = places

    def to_representation(self, value: Any) -> str:
        return f"{half_up(value, self.places):f}"


class Shown(serializers.Serializer[Any]):
    pass


class ComparedSerializer(Shown):
    encounter = Exact(3)
    cost_report = Exact(3)
    difference = Exact(3)
    ratio = Exact(6)
    in_range = serializers.BooleanField()

    def to_representation(self, instance: Compared) -> Any:
        shown = super().to_representation(instance)
        for name in ("encounter", "cost_report", "difference"):
            if instance.measure != "units" and (value := getattr(instance, name)) is not None:
                shown[name] = f"{half_up(value, 2):f}"
        return shown


class TableARowSerializer(Shown):
    category = serializers.CharField()
    title = serializers.CharField()
    unit = serializers.CharField()
    claims = serializers.IntegerField()
    member_months = serializers.IntegerField()
    share_of_dollars = Exact(4)
    share_of_units = Exact(4)
    dollars = ComparedSerializer()
    units = ComparedSerializer()
    unit_cost = ComparedSerializer()


def table_a(comparison: Comparison, allowed: Range) -> Any:
    rows = [
        {
            "category": row.key,
            **row.model_dump(include={"title", "unit", "claims", "member_months"}),
            "share_of_dollars": comparison.share(row, "dollars"),
            "share_of_units": comparison.share(row, "units"),
            **{measure: Compared(row, measure, allowed) for measure in MEASURES},
        }
        for row in comparison.rows
    ]
    return TableARowSerializer(rows, many=True).data


class WorksheetRemarkSerializer(serializers.ModelSerializer[Remark]):
    class Meta:
        model = Remark
        fields = ["kind", "text", "at"]


class VarianceSerializer(Shown):
    key = serializers.CharField(source="variance.key")
    title = serializers.CharField(source="variance.title")
    released = ComparedSerializer(source="variance.released")
    adjusted = ComparedSerializer(source="variance.adjusted")
    explanation = serializers.CharField(source="variance.response.explanation")
    documents = AttachmentSerializer(many=True)
    lacks = serializers.ListField(child=serializers.CharField(), source="variance.lacks")
    status = serializers.CharField(help_text="undecided, accept, reject, ask, reply or changed.")
    remarks = WorksheetRemarkSerializer(many=True)


class LateDaySerializer(Shown):
    day = serializers.DateField()
    days_late = serializers.IntegerField()
    percent_lost = Exact(2, help_text="Of the timeliness part.")
    lost = Exact(2)


class AtStakeSerializer(Shown):
    withheld = Exact(2)
    returned = Exact(2)
    forfeited = Exact(2)
    steps = serializers.ListField(child=serializers.CharField())


class StandingSerializer(Shown):
    """Of the latest version that the caller may see."""

    version = serializers.IntegerField(source="number")
    answers = AnswersEntry(source="assessment.answers")
    complete = serializers.BooleanField(source="assessment.complete")
    faults = serializers.ListField(child=serializers.CharField(), source="assessment.faults")
    variances = serializers.SerializerMethodField()
    clock = serializers.CharField(source="rules.clock")
    clock_stopped_on = serializers.DateField(source="stopped_on", allow_null=True)
    days_late = serializers.IntegerField(allow_null=True)
    lateness = LateDaySerializer(many=True)
    at_stake = AtStakeSerializer(allow_null=True)

    @extend_schema_field(VarianceSerializer(many=True))
    def get_variances(self, worksheet_state: WorksheetState) -> Any:
        return VarianceSerializer(
            worksheet_state.reviewed(worksheet_state.assessment).values(), many=True
        ).data


class WorksheetCycleSerializer(serializers.ModelSerializer[Cycle]):
    state = serializers.CharField(source="state.slug")

    class Meta:
        model = Cycle
        fields = "id state kind year title start end cutoff cost_reports_due release_on review_due".split()


class PartSerializer(serializers.ModelSerializer):
    state = serializers.CharField(source="worksheet.plan.state.slug")
    plan = serializers.CharField(source="worksheet.plan.code")


_PART = ["id", "state", "plan", "worksheet", "at"]


class CostReportSerializer(PartSerializer):
    rows = ReportedRow(many=True, source="filing.rows")
    notes = ProblemSerializer(many=True)

    class Meta:
        model = CostReport
        fields = [*_PART, "original_name", "rows", "notes"]


class WorksheetVersionSerializer(PartSerializer):
    answers = AnswersEntry()
    notes = ProblemSerializer(many=True)

    class Meta:
        model = Version
        fields = [*_PART, "number", "complete", "submitted_at", "workbook_name", "notes", "answers"]


class CountedRatioSerializer(Shown):
    key = serializers.CharField(source="released.key")
    released = Exact(6, source="released.ratio")
    counted = Exact(6, source="counted.ratio")
    adjusted = serializers.BooleanField()
    in_range = serializers.BooleanField(source="counted.in_range")


class VarianceOutcomeSerializer(Shown):
    accepted = serializers.BooleanField()
    comment = serializers.CharField()


class WorksheetOutcomeSerializer(PartSerializer):
    decisions = serializers.DictField(child=VarianceOutcomeSerializer())
    variances_accepted = serializers.IntegerField(source="accepted_count")
    days_late = serializers.IntegerField(allow_null=True)
    premium = Exact(2)
    steps = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = Outcome
        fields = [
            *_PART,
            *"number decides version variances variances_accepted decisions days_late".split(),
            *"quality_share timeliness_share composite line_of_business premium blocked".split(),
            *"withheld quality_returned timeliness_returned returned penalty steps".split(),
        ]


class WorksheetOutcomeDetailSerializer(WorksheetOutcomeSerializer):
    ratios = serializers.SerializerMethodField()
    warnings = serializers.SerializerMethodField()

    class Meta(WorksheetOutcomeSerializer.Meta):
        fields = [*WorksheetOutcomeSerializer.Meta.fields, "ratios", "warnings"]

    def get_warnings(self, outcome: Outcome) -> list[str]:
        return outcomes.warnings_of(outcome)

    @extend_schema_field(CountedRatioSerializer(many=True))
    def get_ratios(self, outcome: Outcome) -> Any:
        return CountedRatioSerializer(outcomes.ratios_of(outcome).values(), many=True).data


class WorksheetSerializer(PlanOwnedSerializer):
    title = serializers.CharField(source="cycle.title")
    year = serializers.IntegerField(source="cycle.year")
    line_of_business = serializers.CharField(source="plan.line_of_business")

    class Meta:
        model = Worksheet
        fields = "id state plan line_of_business cycle title year status released_on due".split()


class WorksheetDetailSerializer(WorksheetSerializer):
    table_a = serializers.SerializerMethodField()
    standing = serializers.SerializerMethodField()
    outcome = WorksheetOutcomeSerializer(allow_null=True)

    class Meta(WorksheetSerializer.Meta):
        fields = [*WorksheetSerializer.Meta.fields, "failure", "table_a", "standing", "outcome"]

    @extend_schema_field(TableARowSerializer(many=True, allow_null=True))
    def get_table_a(self, worksheet: Worksheet) -> Any:
        return worksheet.table_a and table_a(worksheet.comparison, worksheet.cycle.rules.range)

    @extend_schema_field(StandingSerializer(allow_null=True))
    def get_standing(self, worksheet: Worksheet) -> Any:
        membership = self.context["request"].auth
        return worksheet.table_a and StandingSerializer(WorksheetState(worksheet, membership)).data
