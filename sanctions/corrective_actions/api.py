from rest_framework import serializers

from portal.accounts.api import ByPlanAndStatus, PlanOwnedSerializer
from portal.web.api import ScopedViewSet
from sanctions.corrective_actions.models import Finding, Notice


class FindingSerializer(PlanOwnedSerializer):
    class Meta:
        model = Finding
        fields = [
            "id",
            "state",
            "plan",
            "measure",
            "period",
            "stratum",
            "result",
            "status",
            "raised_on",
            "notice",
        ]


class NoticeSerializer(PlanOwnedSerializer):
    findings = serializers.PrimaryKeyRelatedField(many=True, read_only=True)  # type: ignore[var-annotated]

    class Meta:
        model = Notice
        fields = [
            "id",
            "state",
            "plan",
            "area",
            "severity",
            "recommended_solution",
            "sent_at",
            "due",
            "status",
            "findings",
        ]


class Findings(ScopedViewSet):
    model = Finding
    related = ("plan__state",)
    serializer_class = FindingSerializer
    filterset_class = ByPlanAndStatus


class Notices(ScopedViewSet):
    model = Notice
    related = ("plan__state",)
    prefetched = ("findings",)
    serializer_class = NoticeSerializer
    filterset_class = ByPlanAndStatus
