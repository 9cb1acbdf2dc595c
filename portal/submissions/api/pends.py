from http import HTTPStatus
from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts.api import PlanOwnedSerializer
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.submissions import pends, recent_pend_pages, store
from portal.submissions.actions import pend_deletions
from portal.submissions.api.paging import OfOnePlan, page_of
from portal.submissions.models import PendDeletion, PendNotice
from portal.web import responses
from portal.web.api import FILE, MembershipViewSet, ScopedViewSet


class PendSerializer(serializers.Serializer[Any]):
    control_number = serializers.CharField()
    claim_id = serializers.CharField(allow_null=True)
    member_id = serializers.CharField(allow_null=True)
    start_date = serializers.DateField(allow_null=True)
    first_pended_on = serializers.DateField()
    due = serializers.DateField(
        allow_null=True, help_text="The last day on which to correct it. Null while `is_held`."
    )
    days_left = serializers.IntegerField(allow_null=True, help_text="In calendar days.")
    rejected = serializers.BooleanField(
        help_text="Whether it is a rejected claim. `first_pended_on` is then its first rejection."
    )
    is_held = serializers.BooleanField(help_text="Whether the state has put its clock on hold.")
    restarted_on = serializers.DateField(allow_null=True, help_text="When the state restarted it.")
    failed_edits = serializers.ListField(child=serializers.CharField())
    reasons = serializers.CharField()
    ordered = serializers.BooleanField(
        help_text="Whether it is an accepted encounter that the state ordered corrected. "
        "`first_pended_on` is then the day of the order."
    )


class PendSearch(OfOnePlan):
    overdue = serializers.BooleanField(required=False)


class PendViewSet(MembershipViewSet):
    """A plan's claims to correct, in order of receipt. Every read is audited."""

    serializer_class = PendSerializer

    @extend_schema(parameters=[PendSearch])
    def list(self, request: Request) -> Response:
        wanted = self.asked(PendSearch)
        audit.record("pends.viewed", by=self.membership, about=wanted["plan"])

        def work_out() -> Any:
            with store.open_store(wanted["plan"]) as stored:
                rows = pends.WorkList(stored, wanted["plan"])
                if "overdue" in wanted:
                    rows = rows.by_deadline(past=wanted["overdue"])
                return page_of(request, rows, PendSerializer, newest_first=False).data

        address = request.build_absolute_uri()
        return Response(recent_pend_pages.remembered(wanted["plan"], address, work_out))


class PendNoticeSerializer(PlanOwnedSerializer):
    class Meta:
        model = PendNotice
        fields = ["id", "state", "plan", "sent_on", "pends", "overdue"]


class PendNoticeViewSet(ScopedViewSet):
    """The weekly notices of claims that are still pended."""

    model = PendNotice
    related = ("plan__state",)
    serializer_class = PendNoticeSerializer

    @extend_schema(responses=FILE)
    @action(["get"], detail=True)
    def download(self, request: Request, pk: int) -> HttpResponseBase:
        """The list as it was sent, as CSV."""
        notice = self.get_object()
        audit.record("pend_notice.downloaded", by=self.membership, about=notice)
        return responses.download(notice.file, f"pend-notice-{notice.sent_on}.csv")


class PendDeletionSerializer(PlanOwnedSerializer):
    class Meta:
        model = PendDeletion
        fields = [
            "id", "state", "plan", "control_number", "reason", "requested_at", "status",
            "decided_on", "decision_reason",
        ]  # fmt: skip


class NewPendDeletion(serializers.Serializer[None]):
    control_number = serializers.CharField(max_length=20)
    reason = serializers.CharField(max_length=20_000, help_text="Why it cannot be corrected.")


class PendDeletionDecision(serializers.Serializer[None]):
    approve = serializers.BooleanField()
    reason = serializers.CharField(max_length=20_000)


class PendDeletionViewSet(ScopedViewSet):
    """A pended claim is deleted only with the state's consent. Its clock runs until then."""

    model = PendDeletion
    related = ("plan__state",)
    serializer_class = PendDeletionSerializer

    @extend_schema(request=NewPendDeletion, responses={201: PendDeletionSerializer})
    def create(self, request: Request) -> Response:
        """Ask the state to delete one of your plan's pends."""
        self.membership.require(Permission.UPLOAD)
        fields = self.valid(NewPendDeletion)
        asked = pend_deletions.request_deletion(
            plan=self.membership.plan, by=self.membership, **fields
        )
        return self.show(asked.pk, HTTPStatus.CREATED)

    @extend_schema(request=PendDeletionDecision)
    @action(["post"], detail=True)
    def decide(self, request: Request, pk: int) -> Response:
        """Consent to the deletion, or decline it."""
        asked = self.permitted(Permission.OVERSEE_INTAKE)
        pend_deletions.decide_deletion(
            deletion=asked, by=self.membership, **self.valid(PendDeletionDecision)
        )
        return self.show(pk)
