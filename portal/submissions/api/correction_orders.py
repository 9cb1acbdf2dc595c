from collections.abc import Callable
from http import HTTPStatus

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts.api import PlanOwnedSerializer
from portal.accounts.roles import Permission
from portal.submissions.actions import correction_orders
from portal.submissions.models import CorrectionOrder
from portal.web.api import PlanInput, ScopedViewSet


class CorrectionOrderSerializer(PlanOwnedSerializer):
    class Meta:
        model = CorrectionOrder
        fields = [
            "id", "state", "plan", "control_number", "reason", "ordered_on", "withdrawn_on",
            "withdrawal_reason",
        ]  # fmt: skip


class EncountersAndReason(serializers.Serializer[None]):
    plan = PlanInput(help_text="The plan's code.")
    control_numbers = serializers.ListField(
        child=serializers.CharField(max_length=30),
        min_length=1,
        max_length=correction_orders.MOST_AT_ONCE,
    )
    reason = serializers.CharField(max_length=20_000, help_text="The plan sees this.")


class ChangedOrders(serializers.Serializer[object]):
    orders = CorrectionOrderSerializer(many=True)


class CorrectionOrderViewSet(ScopedViewSet):
    """The state's orders to correct accepted encounters. Open ones are also listed under `pends`."""

    model = CorrectionOrder
    related = ("plan__state",)
    serializer_class = CorrectionOrderSerializer

    @extend_schema(request=EncountersAndReason, responses={201: ChangedOrders})
    def create(self, request: Request) -> Response:
        """Order live encounters corrected. The plan's time runs from today."""
        return self._change(correction_orders.order_corrections, HTTPStatus.CREATED)

    @extend_schema(request=EncountersAndReason, responses=ChangedOrders)
    @action(["post"], detail=False)
    def withdraw(self, request: Request) -> Response:
        """Withdraw the orders on these encounters. They then count as never given."""
        return self._change(correction_orders.withdraw_orders, HTTPStatus.OK)

    def _change(self, change: Callable[..., list[CorrectionOrder]], status: int) -> Response:
        self.membership.require(Permission.OVERSEE_INTAKE)
        fields = self.valid(EncountersAndReason)
        orders = change(by=self.membership, **fields)
        for order in orders:
            order.plan = fields["plan"]
        return Response(ChangedOrders({"orders": orders}).data, status)
