"""Results as JSON, for the API and for `score`."""

from typing import Any

from drf_spectacular.extensions import OpenApiSerializerExtension
from drf_spectacular.utils import extend_schema_field, extend_schema_serializer
from rest_framework import serializers

from measures.models import Exclusion, Result, Scorecard
from measures.result_fields import KindFields
from measures.scorecards import wording
from measures.selectors import run_of
from portal.accounts.api import PlanOwnedSerializer
from portal.web.api import PeriodOutput
from portal.web.api_shapes import Figure, Shape, Stored


class BlankAsNull(serializers.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_null=True, read_only=True, **options)

    def to_representation(self, value: str) -> Any:
        return value or None


class BoundsSerializer(Shape):
    at_least = Figure(required=False)
    above = Figure(required=False)
    at_most = Figure(required=False)
    below = Figure(required=False)


class ResultSerializer(serializers.ModelSerializer[Result]):
    """A result within its scorecard, as `score` prints it."""

    title = serializers.CharField(source="rule.title")
    stratum = BlankAsNull()
    value = BlankAsNull()
    standard = BlankAsNull()
    bounds = Stored(BoundsSerializer())
    reason = BlankAsNull()
    note = BlankAsNull()
    too_early = serializers.BooleanField(
        help_text="True while `status` is only that of the figures so far. Nothing rests on it yet."
    )
    settles_on = serializers.SerializerMethodField(help_text="It is judged after this day.")
    pace = BlankAsNull(help_text="`on_pace` or `behind`, while it is too early to tell.")
    projected = BlankAsNull(help_text="The rate that it is heading for, if claims add to the rate.")
    projection_basis = BlankAsNull()
    warnings = serializers.ListField(
        child=serializers.CharField(),
        help_text="Signs of incomplete or padded data, which a reviewer confirms before money moves.",
    )

    class Meta:
        model = Result
        fields = [
            "id", "measure", "title", "period", "stratum", "numerator", "denominator", "value",
            "standard", "bounds", "status", "reason", "note", "settled", "warnings", "too_early",
            "settles_on", "pace", "projected", "projection_basis",
        ]  # fmt: skip

    @extend_schema_field(serializers.DateField())
    def get_settles_on(self, result: Result) -> str:
        return wording.settles_on(result).isoformat()

    def to_representation(self, instance: Result) -> dict[str, Any]:
        # A count is an integer, and a sum with decimals is a decimal string, as money is.
        sums = {
            side: f"{getattr(instance, f'shown_{side}'):f}"
            for side in ("numerator", "denominator")
            if f"exact_{side}" in instance.extra
        }
        return super().to_representation(instance) | instance.extra | sums


@extend_schema_serializer(component_name="Result")
class PlanResultSerializer(ResultSerializer):
    """One measure's result. Only some kinds of measure give the fields after `projection_basis`."""

    state = serializers.CharField(source="run.scorecard.plan.state.slug")
    plan = serializers.CharField(source="run.scorecard.plan.code")
    scorecard = serializers.IntegerField(source="run.scorecard_id")

    class Meta(ResultSerializer.Meta):
        fields = ["id", "state", "plan", "scorecard", "run", *ResultSerializer.Meta.fields[1:]]


class PlanResultSchema(OpenApiSerializerExtension):
    """Gives the schema what `to_representation` adds to the declared fields."""

    target_class = PlanResultSerializer

    def map_serializer(self, auto_schema: Any, direction: Any) -> dict[str, Any]:
        schema = auto_schema._map_serializer(self.target, direction, bypass_extensions=True)
        schema["properties"] |= auto_schema._map_serializer(KindFields, direction)["properties"]
        for side in ("numerator", "denominator"):
            count_or_sum = Stored(serializers.IntegerField(), Figure(), allow_null=True)
            schema["properties"][side] = auto_schema._map_serializer_field(count_or_sum, direction)
        return schema


class ScorecardSerializer(PlanOwnedSerializer):
    run = serializers.IntegerField(source="run_id", help_text="The run whose results stand.")
    as_of = serializers.DateField(source="run.as_of")
    computed_at = serializers.DateTimeField(source="run.computed_at")
    rulebook_version = serializers.IntegerField(source="run.rulebook.number")
    final_version = serializers.IntegerField(
        source="run.final_version", allow_null=True, help_text="Null while results are provisional."
    )

    class Meta:
        model = Scorecard
        fields = [
            "id", "state", "plan", "period", "run", "as_of", "computed_at", "rulebook_version",
            "final_version",
        ]  # fmt: skip


class ScorecardDetailSerializer(ScorecardSerializer):
    results = serializers.SerializerMethodField()

    class Meta(ScorecardSerializer.Meta):
        fields = [*ScorecardSerializer.Meta.fields, "results"]

    @extend_schema_field(PlanResultSerializer(many=True))
    def get_results(self, scorecard: Scorecard) -> Any:
        return PlanResultSerializer(run_of(scorecard, None).results.all(), many=True).data


class TrendPointSerializer(serializers.Serializer[Any]):
    result = serializers.IntegerField(source="result.pk")
    period = PeriodOutput(source="result.period")
    value = BlankAsNull(source="result.value")
    bounds = Stored(BoundsSerializer(), source="result.bounds")
    status = serializers.CharField(source="result.status")
    too_early = serializers.BooleanField(source="result.too_early")
    state_average = serializers.CharField(
        source="average",
        allow_null=True,
        help_text="Null where it could reveal another plan's rate.",
    )


class TrendSerializer(serializers.Serializer[Any]):
    measure = serializers.CharField(source="subject.measure")
    stratum = BlankAsNull(source="subject.stratum")
    points = TrendPointSerializer(many=True)


class MovedBySerializer(serializers.Serializer[None]):
    text = serializers.CharField()
    submission = serializers.IntegerField(allow_null=True)


class ResultChangeSerializer(serializers.Serializer[None]):
    before = PlanResultSerializer(allow_null=True)
    after = PlanResultSerializer(allow_null=True)
    causes = MovedBySerializer(many=True)


class FinalVersionSerializer(serializers.Serializer[Any]):
    run = serializers.IntegerField(source="run.pk")
    final_version = serializers.IntegerField(
        source="run.final_version", allow_null=True, help_text="Null for what could be restated."
    )
    finalized_at = serializers.DateTimeField(source="run.finalized_at", allow_null=True)
    reason = BlankAsNull(source="run.restatement_reason")
    changes = ResultChangeSerializer(many=True)


class ExclusionSerializer(serializers.ModelSerializer[Exclusion]):
    plan = serializers.CharField(source="plan.code", allow_null=True)
    measures = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = Exclusion
        fields = [
            "id", "plan", "label", "outage", "reason", "measures", "claim_type", "served_from",
            "served_to", "received_from", "received_to", "at", "withdrawn_at",
        ]  # fmt: skip
