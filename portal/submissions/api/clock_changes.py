from http import HTTPStatus

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts.api import PlanOwnedSerializer
from portal.accounts.roles import Permission
from portal.submissions.actions import clock_changes
from portal.submissions.api.correction_orders import EncountersAndReason
from portal.submissions.models import ClockChange
from portal.web.api import ScopedViewSet


class ClockChangeSerializer(PlanOwnedSerializer):
    class Meta:
        model = ClockChange
        fields = [
            "id", "state", "plan", "control_number", "action", "reason", "changed_on", "failed_on",
        ]  # fmt: skip


class NewClockChanges(EncountersAndReason):
    action = serializers.ChoiceField(
        ClockChange.Action.choices,
        help_text="`hold` lifts the deadline, `restart` gives the full time again from today, and "
        "`undo` brings back the first deadline.",
    )


class ChangedClocks(serializers.Serializer[object]):
    changes = ClockChangeSerializer(many=True)


class ClockChangeViewSet(ScopedViewSet):
    """The state's changes to the time to correct a claim. The latest for a claim is in force."""

    model = ClockChange
    related = ("plan__state",)
    serializer_class = ClockChangeSerializer

    @extend_schema(request=NewClockChanges, responses={201: ChangedClocks})
    def create(self, request: Request) -> Response:
        """Hold or restart the clock on claims that are listed under `pends`, or undo that."""
        self.membership.require(Permission.OVERSEE_INTAKE)
        changes = clock_changes.change_clocks(by=self.membership, **self.valid(NewClockChanges))
        return Response(ChangedClocks({"changes": changes}).data, HTTPStatus.CREATED)
