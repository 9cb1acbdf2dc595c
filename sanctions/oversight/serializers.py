from typing import Any

from rest_framework import serializers

from portal.web.api import PeriodInput, PeriodOutput
from sanctions.ledger.reports.stages import Stage
from sanctions.oversight.report.scope import Edition


def _money(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(max_digits=None, decimal_places=2, **options)


class ExposureItemSerializer(serializers.Serializer[Any]):
    stage = serializers.CharField(help_text=f"One of: {', '.join(Stage.values)}.")
    title = serializers.CharField()
    period = PeriodOutput()
    cost = _money(allow_null=True, help_text="To the plan. Null if it cannot be calculated.")
    restriction = serializers.CharField(help_text="What it imposes other than money.")
    blocked = serializers.CharField(help_text="Why it cannot be calculated.")
    note = serializers.CharField()
    disputed = serializers.BooleanField()
    due = serializers.DateField(allow_null=True)
    estimate = serializers.IntegerField(source="estimate_id", allow_null=True)
    sanction = serializers.IntegerField(source="sanction_id", allow_null=True)
    worksheet = serializers.IntegerField(source="worksheet_id", allow_null=True)


class ExposureSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(source="plan.pk")
    plan = serializers.CharField(source="plan.code")
    owed = _money(source="owed.amount")
    pending_assessment = _money(source="pending_assessment.amount")
    under_review = _money(source="under_review.amount")
    projected = _money(source="projected.amount")
    total = _money(source="total.amount", help_text="The sum of the four stages.")
    not_calculated = serializers.ListField(
        source="total.unknown",
        child=serializers.CharField(),
        help_text="The amounts that the total lacks, because they cannot be calculated.",
    )
    owed_to_plan = _money(help_text="It is not subtracted from the total.")
    restrictions = serializers.ListField(
        child=serializers.CharField(), help_text="The non-monetary sanctions in force."
    )


class ItemizedExposureSerializer(ExposureSerializer):
    items = ExposureItemSerializer(many=True)


class ConcernSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField()
    title = serializers.CharField()
    detail = serializers.CharField()
    plan = serializers.CharField(
        source="plan.code", allow_null=True, help_text="Null if it sums up several plans."
    )
    amount = _money(allow_null=True)
    due = serializers.DateField(allow_null=True)
    url = serializers.CharField(help_text="The page on which to act.")


class DirectorReportQuerySerializer(serializers.Serializer[None]):
    period = PeriodInput(help_text="A quarter or a year.")
    edition = serializers.ChoiceField(Edition.choices)
