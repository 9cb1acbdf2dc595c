"""For the API's schema: the fields that a kind of measure adds to a result.

Nothing is serialized with these classes. engine/outputs.py checks the values when they are stored.
"""

from typing import Any, get_args

from rest_framework import serializers

from measures.engine.outputs import Band
from measures.studies.result_fields import ClaimsAgreementFields, ExtrapolationFields
from portal.web.api_shapes import Figure, Shape, Stored, texts


class ResultWeekSerializer(Shape):
    start = serializers.DateField()
    end = serializers.DateField()
    numerator = serializers.IntegerField(allow_null=True)
    denominator = serializers.IntegerField(allow_null=True)
    value = Figure(allow_null=True)


class EarlierRateSerializer(Shape):
    role = serializers.CharField()
    year = serializers.IntegerField()
    rate = Figure()
    origin = serializers.CharField()
    risk_factor = Figure(required=False)
    adjusted_rate = Figure(required=False)


class EstimatedRateSerializer(Shape):
    numerator = serializers.IntegerField(allow_null=True)
    denominator = serializers.IntegerField(allow_null=True)
    value = Figure(allow_null=True)


class KindFields(ClaimsAgreementFields, ExtrapolationFields):
    applies = serializers.BooleanField()
    raises_finding = serializers.BooleanField()
    left_out = serializers.IntegerField()
    blocked = serializers.BooleanField()
    exact_numerator = serializers.CharField()
    exact_denominator = serializers.CharField()

    share_earned = Figure(allow_null=True)
    share_exact = serializers.CharField(allow_null=True)
    eliminated = serializers.BooleanField()
    no_encounters = serializers.BooleanField()
    compared_with = EarlierRateSerializer(many=True)
    steps = texts()
    gain = Figure()
    required_gain = Figure()
    reduction_percent = Figure()
    total_reduction_percent = Figure()

    band = serializers.ChoiceField(get_args(Band))
    better = serializers.ChoiceField(["higher", "lower"])
    disincentive_target = Figure()
    incentive_target = Figure(allow_null=True)
    designation = serializers.CharField()
    estimate = Stored(EstimatedRateSerializer(), serializers.IntegerField())
    claims_file = serializers.IntegerField()
    study = serializers.IntegerField()

    errors: Any = serializers.IntegerField()
    weeks = ResultWeekSerializer(many=True)
    pmpm = Figure(allow_null=True)
    previous_pmpm = Figure(allow_null=True)
    statewide_pmpm = Figure(allow_null=True)
