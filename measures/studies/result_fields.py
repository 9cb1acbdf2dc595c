"""For the API's schema: the shapes of what a study stores. Nothing is serialized with them."""

from rest_framework import serializers

from portal.web.api_shapes import Figure, Shape, texts


class ClaimsAgreementFields(Shape):
    agreeing = serializers.IntegerField()
    agreement_rate = Figure(allow_null=True)
    omissions = serializers.IntegerField()
    omission_rate = Figure(allow_null=True)
    surplus = serializers.IntegerField()
    surplus_rate = Figure(allow_null=True)
    payment_differences = serializers.IntegerField()
    payment_difference_rate = Figure(allow_null=True)
    provider_differences = serializers.IntegerField()
    provider_difference_rate = Figure(allow_null=True)


class ComparisonTotalsSerializer(ClaimsAgreementFields):
    claim_type = serializers.CharField(allow_null=True)
    claims = serializers.IntegerField()
    in_extract = serializers.IntegerField()
    in_encounters = serializers.IntegerField()
    matched = serializers.IntegerField()
    extract_paid = Figure()
    encounters_paid = Figure()
    omissions_paid = Figure()
    surplus_paid = Figure()
    net_difference = Figure()
    lines_in_extract = serializers.IntegerField(required=False, allow_null=True)
    lines_in_encounters = serializers.IntegerField(required=False, allow_null=True)
    lines_matched = serializers.IntegerField(required=False, allow_null=True)
    line_omissions = serializers.IntegerField(required=False, allow_null=True)
    line_omission_rate = Figure(required=False, allow_null=True)
    line_surplus = serializers.IntegerField(required=False, allow_null=True)
    line_surplus_rate = Figure(required=False, allow_null=True)
    line_payment_differences = serializers.IntegerField(required=False, allow_null=True)
    line_payment_difference_rate = Figure(required=False, allow_null=True)


class ComparisonResultsSerializer(Shape):
    total = ComparisonTotalsSerializer()
    by_claim_type = ComparisonTotalsSerializer(many=True)
    submissions = serializers.ListField(child=serializers.IntegerField())


class ExtrapolationFields(Shape):
    population = serializers.IntegerField()
    confidence = Figure(required=False)
    rate_low = Figure(required=False)
    rate_high = Figure(required=False)
    design_effect = Figure(required=False)
    tolerance = Figure(required=False)
    estimate_low = serializers.IntegerField(required=False)
    estimate_high = serializers.IntegerField(required=False)


class SampleResultSerializer(ExtrapolationFields):
    errors = serializers.IntegerField()  # type: ignore[assignment]
    observed = serializers.IntegerField()
    rate = Figure(allow_null=True)
    estimate = serializers.IntegerField(required=False)


class ReviewResultsSerializer(Shape):
    omission = SampleResultSerializer()
    missing_records = SampleResultSerializer()
    accuracy = SampleResultSerializer()


class StudyPopulationSerializer(Shape):
    enrolled = serializers.IntegerField()
    reported = serializers.IntegerField()
    accepted = serializers.IntegerField()


class ReviewedServiceSerializer(Shape):
    date = serializers.DateField()
    provider = serializers.CharField()
    procedure = serializers.CharField()
    tooth = serializers.CharField()
    surface = serializers.CharField()
    units = Figure(allow_null=True)
    charge = Figure(allow_null=True)
    control_number = serializers.CharField()


class ReportedEncounterSerializer(Shape):
    encounter = serializers.IntegerField()
    control_number = serializers.CharField()
    claim_id = serializers.CharField(allow_null=True)
    member_name = serializers.CharField()
    for_accuracy = serializers.BooleanField()
    lines = ReviewedServiceSerializer(many=True)


class AuditorEntrySerializer(Shape):
    format = serializers.IntegerField()
    services = ReviewedServiceSerializer(many=True)
    member_differs = serializers.BooleanField()
    note = serializers.CharField()


class RecordReviewSerializer(Shape):
    entry = AuditorEntrySerializer()
    differences = serializers.DictField(child=texts())
    omitted = serializers.IntegerField()
