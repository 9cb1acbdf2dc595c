"""Data quality as the API gives it."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers as fields

from measures.data_quality import selectors, sources, statewide, volumes
from measures.data_quality.drift.volume import Verdict
from measures.data_quality.models import DriftAlert, DriftAnalysis
from measures.federal_checks.results import CheckResult
from portal.accounts.api import PlanOwnedSerializer

Shape = fields.Serializer[Any]
_SOURCE = "Give it to `POST /findings/raise/` to raise a finding from this."


def _decimal(places: int, **options: Any) -> fields.DecimalField:
    return fields.DecimalField(None, places, allow_null=True, **options)


class DriftMonthSerializer(Shape):
    month = fields.CharField()
    observed = fields.IntegerField()
    expected = fields.IntegerField(help_text="From the plan's own history alone.")
    lag = fields.IntegerField(allow_null=True, help_text="For a volume, in calendar months.")
    total = fields.IntegerField(allow_null=True, help_text="For a rate, its denominator.")


class DriftProviderSerializer(Shape):
    npi = fields.CharField()
    name = fields.CharField(allow_null=True)
    expected = fields.IntegerField(allow_null=True)
    observed = fields.IntegerField()
    last_served = fields.DateField(allow_null=True)
    last_received = fields.DateField(allow_null=True)


class DriftFileSerializer(Shape):
    submission = fields.IntegerField()
    received_on = fields.DateField()
    affected = fields.IntegerField()


def _days(help_text: str) -> fields.ListField:
    day = fields.DateField(allow_null=True)
    return fields.ListField(child=day, allow_null=True, help_text=help_text)


class DriftExplanationSerializer(Shape):
    months = DriftMonthSerializer(many=True)
    providers = DriftProviderSerializer(many=True, help_text="The 25 that changed the most.")
    provider_count = fields.IntegerField()
    served = _days("The first and last date of service.")
    received = _days("The first and last day of receipt.")
    silence = _days("The last delivery before an unusual wait, and the next, if one has come.")
    files = DriftFileSerializer(many=True)
    accepted = fields.IntegerField()
    failed = fields.IntegerField()


class DriftAlertSerializer(PlanOwnedSerializer):
    title = fields.CharField()
    summary = fields.CharField()
    explanation = DriftExplanationSerializer()
    peer_change = fields.SerializerMethodField(
        help_text="The other plans' median change, in percent or points. A plan always gets null."
    )
    finding_source = fields.CharField(source="source", help_text=_SOURCE)

    class Meta:
        model = DriftAlert
        fields = [
            *"id state plan kind subject title summary first_month last_month encounters".split(),
            *"status raised_on closed_on dismissal_reason explanation peer_change".split(),
            "finding_source",
        ]

    def get_peer_change(self, alert: DriftAlert) -> str | None:
        is_shown = self.context["request"].auth.is_state and alert.peer_change is not None
        return f"{alert.peer_change:.1f}" if is_shown else None


class DriftAnalysisSerializer(PlanOwnedSerializer):
    coverage = fields.SerializerMethodField()

    class Meta:
        model = DriftAnalysis
        fields = "id state plan as_of encounters is_covered coverage".split()

    def get_coverage(self, analysis: DriftAnalysis) -> str:
        return selectors.coverage_of(analysis)


class MonthVolumeSerializer(Shape):
    month = fields.CharField()
    members = fields.IntegerField()
    encounters = fields.IntegerField(help_text="All that have arrived.")
    lag = fields.IntegerField(source="reading.lag")
    observed = fields.IntegerField(source="reading.observed", help_text="Those that came by `lag`.")
    expected = fields.IntegerField(allow_null=True, help_text="From the plan's own history alone.")
    change = _decimal(1, help_text="In percent.")
    verdict = fields.ChoiceField([each.value for each in Verdict], source="reading.verdict.value")
    finding_source = fields.CharField(source="source", help_text=_SOURCE)


class VolumeSerializer(Shape):
    series = fields.CharField(source="series.key")
    title = fields.CharField(source="series.label")
    months = MonthVolumeSerializer(many=True)
    triangle = fields.SerializerMethodField(
        help_text="By month of service, the encounters first accepted 0, 1, 2... calendar months later."
    )

    def get_triangle(self, volume: volumes.Volume) -> dict[str, list[int]]:
        rows = zip(volume.analysis.history.months, volume.series.arrivals, strict=True)
        return {str(month): row for month, row in list(rows)[volume.first :]}


class DriftAnalysisDetailSerializer(DriftAnalysisSerializer):
    volumes = fields.SerializerMethodField()

    class Meta(DriftAnalysisSerializer.Meta):
        fields = [*DriftAnalysisSerializer.Meta.fields, "volumes"]

    @extend_schema_field(VolumeSerializer(many=True))
    def get_volumes(self, analysis: DriftAnalysis) -> Any:
        return VolumeSerializer(volumes.volumes_of(analysis), many=True).data


class _OfCheck(Shape):
    check = fields.CharField(source="check.key")
    cms_id = fields.CharField(source="check.id")
    title = fields.CharField(source="check.title")
    priority = fields.CharField(source="check.priority", help_text="critical, high or medium.")
    range = fields.DictField(source="check.bounds", child=fields.CharField())
    within_range = fields.BooleanField(allow_null=True, help_text="Null if it does not apply.")


class FederalCheckSerializer(_OfCheck):
    plan = fields.CharField(source="plan.code")
    month = fields.CharField(help_text="The month of receipt.")
    numerator = fields.IntegerField(allow_null=True)
    denominator = fields.IntegerField(allow_null=True)
    value = fields.CharField()
    reason = fields.CharField()
    note = fields.CharField(help_text="What qualifies the result, such as a missing code list.")
    rows_to_fix = fields.IntegerField(source="errors")
    is_settled = fields.BooleanField()
    is_enforced = fields.BooleanField()
    finding_source = fields.SerializerMethodField(help_text=_SOURCE)

    def get_finding_source(self, result: CheckResult) -> str:
        return sources.of_check(result)


class PlanShareSerializer(Shape):
    plan = fields.CharField()
    rows_to_fix = fields.IntegerField()
    share = _decimal(1, help_text="The plan's percentage of the state's rows to fix.")


class StatewideCheckSerializer(_OfCheck):
    value = fields.CharField(allow_null=True)
    rows_to_fix = fields.IntegerField(source="errors")
    plans = fields.SerializerMethodField()

    @extend_schema_field(PlanShareSerializer(many=True))
    def get_plans(self, check: statewide.StatewideCheck) -> Any:
        rows = [{"plan": r.plan.code, "rows_to_fix": r.errors, "share": s} for r, s in check.shares]
        return PlanShareSerializer(rows, many=True).data
