from typing import Any

from django.urls import reverse
from rest_framework import serializers

from portal.accounts.api import PlanOwnedSerializer
from portal.activity.notifications.api import TodoSerializer
from portal.attachments.api import AttachmentSerializer
from portal.web.api import PeriodOutput
from portal.web.api_shapes import any_object, texts
from sanctions.corrective_actions import models
from sanctions.corrective_actions.api.inputs import CapTarget, CapTerms

_OWNED = ["id", "state", "plan"]


class FindingSerializer(PlanOwnedSerializer):
    documents = AttachmentSerializer(many=True)

    class Meta:
        model = models.Finding
        fields = [
            *_OWNED,
            *"title description measure period stratum result latest_result status".split(),
            *"raised_on notice_due clearance dismissal_reason notice cap documents section".split(),
            "source",
        ]


class MatterSerializer(PlanOwnedSerializer):
    turn = serializers.IntegerField(source="case.turn")

    SHARED = (*_OWNED, "number", "case", "turn", "status", "due")


class AnswerSerializer(serializers.ModelSerializer[models.Answer]):
    documents = AttachmentSerializer(many=True)

    class Meta:
        model = models.Answer
        fields = ["at", "kind", "circumstance", "text", "starts_on", "resolved_by", "documents"]


class NoticeSerializer(MatterSerializer):
    answers = AnswerSerializer(many=True)
    cap = serializers.IntegerField(source="case.cap.pk", allow_null=True)

    class Meta:
        model = models.Notice
        fields = [
            *MatterSerializer.SHARED,
            *"area severity recommended_solution sent_at findings answers cap".split(),
        ]


class MilestoneSerializer(serializers.ModelSerializer[models.Milestone]):
    plan = serializers.CharField(source="cap.plan.code")
    documents = AttachmentSerializer(many=True)

    class Meta:
        model = models.Milestone
        fields = "id plan cap title due evidence done_on reopened_on documents".split()


class CapVersionSerializer(serializers.ModelSerializer[models.CapVersion]):
    terms = CapTerms()
    by_state = serializers.BooleanField(source="by.is_state")

    class Meta:
        model = models.CapVersion
        fields = ["number", "by_state", "at", "note", "terms", "agreed_at", "imposed"]


class CapSerializer(MatterSerializer):
    notice = serializers.IntegerField(source="case.notice.pk")
    offered = serializers.IntegerField(source="offered.number", allow_null=True)
    agreed = serializers.IntegerField(source="agreed.number", allow_null=True)
    on_time = serializers.SerializerMethodField(help_text="Null unless it is in force.")
    versions = CapVersionSerializer(many=True)
    milestones = MilestoneSerializer(many=True)

    class Meta:
        model = models.Cap
        fields = [
            *MatterSerializer.SHARED,
            *"notice findings opened_on offered agreed on_time versions milestones".split(),
            *"closed_on closing_reason".split(),
        ]

    def get_on_time(self, cap: models.Cap) -> bool | None:
        return not cap.lapses(cap.plan.state.today()) if cap.in_force else None


class CapReadingSerializer(serializers.Serializer[Any]):
    result = serializers.IntegerField(source="result.pk")
    period = PeriodOutput(source="result.period")
    stratum = serializers.CharField(source="result.stratum")
    value = serializers.CharField(source="result.value")
    settled = serializers.BooleanField(source="result.settled")
    on_target = serializers.BooleanField(allow_null=True)


class CapProgressSerializer(serializers.Serializer[Any]):
    target = CapTarget()
    readings = CapReadingSerializer(many=True)


class ExceptionSerializer(MatterSerializer):
    measures = texts()
    claim_ids = texts()

    class Meta:
        model = models.ExceptionRequest
        fields = [
            *MatterSerializer.SHARED,
            *"circumstance explanation requested_at".split(),
            *models.ExceptionRequest.SCOPE,
        ]


class CaseSerializer(PlanOwnedSerializer):
    notice = serializers.IntegerField(source="notice.pk", allow_null=True)
    cap = serializers.IntegerField(source="cap.pk", allow_null=True)
    exception = serializers.IntegerField(source="exception.pk", allow_null=True)

    class Meta:
        model = models.Case
        fields = [*_OWNED, "title", "open", "turn", "notice", "cap", "exception"]


class CaseEntrySerializer(serializers.ModelSerializer[models.Entry]):
    plan = serializers.CharField(source="case.plan.code")
    facts = serializers.ListField(child=texts())
    by = serializers.CharField(allow_null=True)
    documents = AttachmentSerializer(many=True)
    letter = serializers.SerializerMethodField(help_text="Where to download it.")

    class Meta:
        model = models.Entry
        fields = "id plan case at by event title facts text due state_only documents letter".split()

    def get_letter(self, entry: models.Entry) -> str | None:
        return reverse("api-case_entries-letter", args=[entry.pk]) if entry.letter_source else None


class CaseDraftSerializer(serializers.ModelSerializer[models.Draft]):
    values = any_object()
    files = serializers.SerializerMethodField()

    class Meta:
        model = models.Draft
        fields = ["values", "files", "at"]

    def get_files(self, draft: models.Draft) -> list[str]:
        return [file["name"] for file in draft.files]


class QueuedSerializer(TodoSerializer):
    reviewer = serializers.EmailField(source="assignee.person.email", allow_null=True)

    class Meta(TodoSerializer.Meta):
        fields = [*TodoSerializer.Meta.fields, "reviewer"]
