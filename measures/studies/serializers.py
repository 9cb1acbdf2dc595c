from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.reverse import reverse

from measures.studies import downloads, result_fields
from measures.studies.actions.records import assessment_of
from measures.studies.designs import MOST_SAMPLED
from measures.studies.forms import MOST_SERVICES
from measures.studies.models import SampledRecord, Step, Study
from portal.accounts.api import PlanOwnedSerializer
from portal.attachments.api import AttachmentSerializer, DocumentsInput
from portal.periods import Period
from portal.problems import Problem
from portal.web.api import ProblemSerializer, year_starts_in
from portal.web.api_shapes import Stored


class StudyStepSerializer(serializers.ModelSerializer[Step]):
    letter = serializers.SerializerMethodField()
    records = serializers.ListField(child=serializers.IntegerField())

    class Meta:
        model = Step
        fields = ["kind", "at", "due", "note", "records", "letter"]

    def get_letter(self, step: Step) -> str | None:
        if not step.is_letter:
            return None
        return reverse(
            "api-studies-letter", [step.study_id, step.pk], request=self.context["request"]
        )


class StudySerializer(PlanOwnedSerializer):
    title = serializers.CharField(source="design.title")
    kind = serializers.CharField(source="design.kind")
    rulebook_version = serializers.IntegerField(source="rulebook.number")
    population = Stored(result_fields.StudyPopulationSerializer(), allow_null=True)
    results = serializers.SerializerMethodField()
    problems = serializers.SerializerMethodField()
    steps = StudyStepSerializer(many=True)
    downloads = serializers.SerializerMethodField()

    class Meta:
        model = Study
        fields = [
            "id", "state", "plan", "key", "kind", "title", "period", "rulebook_version", "status",
            "due", "seed", "member_sample", "encounter_sample", "population", "problems", "results",
            "steps", "downloads",
        ]  # fmt: skip

    @extend_schema_field(
        Stored(
            result_fields.ComparisonResultsSerializer(),
            result_fields.ReviewResultsSerializer(),
            allow_null=True,
        )
    )
    def get_results(self, study: Study) -> dict[str, Any] | None:
        return (
            study.outcome.summary
            if study.outcome and study.status != study.Status.CANCELED
            else None
        )

    @extend_schema_field(ProblemSerializer(many=True))
    def get_problems(self, study: Study) -> Any:
        problems: Any = [Problem(**problem) for problem in study.problems]
        return ProblemSerializer(problems, many=True).data if problems else []

    def get_downloads(self, study: Study) -> dict[str, str]:
        # Finding a route is slow, and these differ only in their last step.
        route = reverse("api-studies-download", [study.pk, "part"], request=self.context["request"])
        return {part: f"{route.removesuffix('part/')}{part}/" for part in downloads.parts_of(study)}


class NewStudySerializer(serializers.Serializer[None]):
    plan = serializers.CharField(help_text="The plan's code.")
    key = serializers.CharField(help_text="The study's key in the rulebook.")
    period = serializers.CharField(help_text="Such as 2016, FY2017 or 2016Q3.")
    seed = serializers.CharField(required=False, allow_blank=True)
    member_sample = serializers.IntegerField(required=False, min_value=1, max_value=MOST_SAMPLED)
    encounter_sample = serializers.IntegerField(required=False, min_value=1, max_value=MOST_SAMPLED)

    def validate_period(self, text: str) -> Period:
        try:
            return Period.parse(text, year_starts_in(self.context))
        except ValueError as error:
            raise serializers.ValidationError(str(error)) from error


class StudyReasonSerializer(serializers.Serializer[None]):
    reason = serializers.CharField(max_length=20_000)


class ClaimsExtractSerializer(serializers.Serializer[None]):
    file = serializers.FileField()


class SampledRecordSerializer(serializers.ModelSerializer[SampledRecord]):
    plan = serializers.CharField(source="study.plan.code")
    name = serializers.CharField(source="label")
    reported = Stored(result_fields.ReportedEncounterSerializer(many=True))
    samples = serializers.ListField(child=serializers.CharField())
    documents = AttachmentSerializer(many=True)
    review = serializers.SerializerMethodField()

    class Meta:
        model = SampledRecord
        fields = [
            "id", "study", "number", "name", "member_id", "samples", "status", "due",
            "second_notice_on", "answer", "answered_on", "returned_because", "documents",
            "reported", "review", "plan",
        ]  # fmt: skip

    @extend_schema_field(result_fields.RecordReviewSerializer(allow_null=True))
    def get_review(self, record: SampledRecord) -> dict[str, Any] | None:
        if not record.entry_shown_to(self.context["request"].auth):
            return None
        found = assessment_of(record)
        return {
            "entry": record.entry,
            "differences": {
                each.reported.control_number: each.differences
                for each in found.checked
                if each.differences
            },
            "omitted": len(found.omitted),
        }


class RecordAnswerSerializer(serializers.Serializer[None]):
    answer = serializers.ChoiceField(SampledRecord.Answer.choices, default="documents")
    documents = DocumentsInput(default=list)


def _optional_text(most: int, **options: Any) -> serializers.CharField:
    return serializers.CharField(required=False, allow_blank=True, max_length=most, **options)


class RecordServiceSerializer(serializers.Serializer[None]):
    date = serializers.DateField()
    provider = serializers.CharField(max_length=80)
    procedure = serializers.CharField(max_length=48)
    tooth = _optional_text(100)
    surface = _optional_text(20)
    units = serializers.DecimalField(14, 3, required=False, allow_null=True)
    charge = serializers.DecimalField(14, 2, required=False, allow_null=True)
    control_number = _optional_text(
        30, help_text="The encounter that it belongs to. If blank, its date and provider decide."
    )


class RecordEntrySerializer(serializers.Serializer[None]):
    services = serializers.ListField(child=RecordServiceSerializer(), max_length=MOST_SERVICES)
    member_differs = serializers.BooleanField(default=False)
    note = _optional_text(20_000)
