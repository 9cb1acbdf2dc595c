from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts.models import Plan
from portal.web.api import FILE, MembershipViewSet, OnePage, whole_list
from sanctions.ledger.reports.exposure import Exposure
from sanctions.oversight import serializers
from sanctions.oversight.attention import Attention
from sanctions.oversight.report import document


class ExposureViewSet(MembershipViewSet):
    """What each plan may have to pay, by stage, under the plan's id. Costs are positive."""

    serializer_class = serializers.ExposureSerializer
    pagination_class = OnePage
    queryset = Plan._default_manager.none()

    def list(self, request: Request) -> Response:
        totals = Exposure(self.membership).by_plan.values()
        return whole_list(self.get_serializer(totals, many=True).data)

    @extend_schema(responses=serializers.ItemizedExposureSerializer)
    def retrieve(self, request: Request, pk: int) -> Response:
        """One plan's totals, with every item behind them."""
        totals = Exposure(self.membership, Plan.find(self.membership, pk)).totals
        return Response(serializers.ItemizedExposureSerializer(totals).data)


class AttentionViewSet(MembershipViewSet):
    """What needs the attention of the token's holder, in the order of the home page."""

    serializer_class = serializers.ConcernSerializer
    pagination_class = OnePage

    def list(self, request: Request) -> Response:
        concerns = Attention(Exposure(self.membership)).with_restrictions
        return whole_list(self.get_serializer(concerns, many=True).data)


class DirectorReportViewSet(MembershipViewSet):
    pagination_class = None

    @extend_schema(parameters=[serializers.DirectorReportQuerySerializer], responses=FILE)
    def list(self, request: Request) -> HttpResponse:
        """The director's report on a quarter or a year, as a PDF. It is for state staff."""
        document.require_state(self.membership)
        asked = self.asked(serializers.DirectorReportQuerySerializer)
        return document.download(by=self.membership, **asked)
