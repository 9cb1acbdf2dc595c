from http import HTTPStatus

from django.http import Http404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers as fields
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts.roles import Permission
from portal.web.api import MembershipViewSet
from sanctions.corrective_actions.actions.data_quality import raise_finding
from sanctions.corrective_actions.api.inputs import WithDocuments
from sanctions.corrective_actions.api.outputs import FindingSerializer


class RaisedFinding(WithDocuments):
    source = fields.CharField(  # type: ignore[assignment]
        max_length=250,
        help_text="The `finding_source` of a drift alert, a federal check or a month's volume.",
    )
    title = fields.CharField(max_length=200, required=False, help_text="By default, the source's.")
    description = fields.CharField(
        max_length=20_000, required=False, help_text="By default, the source's evidence."
    )
    section = fields.CharField(
        max_length=300, required=False, help_text="The section of the contract that letters cite."
    )


class RaisedFindingViewSet(MembershipViewSet):
    serializer_class = FindingSerializer

    @extend_schema(request=RaisedFinding, responses={201: FindingSerializer})
    def create(self, request: Request) -> Response:
        """Raise a finding from a drift alert, a federal check or a month's volume."""
        self.membership.require(Permission.REVIEW_CASES)
        given = self.valid(RaisedFinding)
        try:
            finding = raise_finding(by=self.membership, **given)
        except Http404:
            raise fields.ValidationError({"source": ["There is no such source."]}) from None
        return Response(self.get_serializer(finding).data, HTTPStatus.CREATED)
