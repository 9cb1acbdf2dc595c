"""The actions on several scorecards at once."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from measures.actions import finalizing
from measures.scorecards import finalizable
from portal.accounts.roles import Permission
from portal.web.api import PeriodOutput, ScopedViewSet


class ReviewedScorecard(serializers.Serializer[None]):
    id = serializers.IntegerField(min_value=1, max_value=2**63 - 1)
    run = serializers.IntegerField(
        min_value=1, help_text="The run that you reviewed. It must still be the latest."
    )


class BatchFinalization(serializers.Serializer[None]):
    scorecards = serializers.ListField(
        child=ReviewedScorecard(),
        min_length=1,
        max_length=finalizable.MOST_AT_ONCE,
        help_text="The scorecards to finalize.",
    )


class ScorecardOutcome(serializers.Serializer[Any]):
    id = serializers.IntegerField(source="scorecard_id")
    name = serializers.CharField(help_text="The plan and the period.")
    problem = serializers.CharField(help_text="Why it was not finalized. Empty if it was.")


class ScorecardOutcomes(serializers.Serializer[Any]):
    outcomes = ScorecardOutcome(many=True, help_text="One for each scorecard.")


class OpenScorecard(serializers.Serializer[Any]):
    id = serializers.IntegerField(source="card.pk")
    plan = serializers.CharField(source="card.plan.code")
    period = PeriodOutput(source="card.period", help_text="The scorecard's period.")
    run = serializers.IntegerField(source="card.run_id", help_text="The id of its current run.")
    missed = serializers.IntegerField(source="card.missed", help_text="Standards missed.")
    warnings = serializers.ListField(
        child=serializers.CharField(), help_text="What to weigh before finalizing it."
    )
    obstacle = serializers.CharField(help_text="Why it cannot be finalized yet. Empty if it can.")


class OpenScorecards(serializers.Serializer[Any]):
    scorecards = OpenScorecard(many=True, help_text=f"The oldest {finalizable.MOST_AT_ONCE}.")


class FinalizingActions(ScopedViewSet):
    @extend_schema(responses=OpenScorecards)
    @action(["get"], detail=False, url_path="not-final", pagination_class=None)
    def not_final(self, request: Request) -> Response:
        """The scorecards that are not final, each with its warnings."""
        self.membership.require(Permission.RUN_MEASURES)
        cards = self.filter_queryset(finalizable.not_final(self.membership)).reverse()
        rows = finalizable.candidates(list(cards[: finalizable.MOST_AT_ONCE]), self.membership)
        return Response(OpenScorecards({"scorecards": rows}).data)

    @extend_schema(request=BatchFinalization, responses=ScorecardOutcomes)
    @action(["post"], detail=False, url_path="finalize-batch")
    def finalize_batch(self, request: Request) -> Response:
        """Finalize several scorecards. One that cannot be finalized does not stop the others."""
        self.membership.require(Permission.RUN_MEASURES)
        chosen = {each["id"]: each["run"] for each in self.valid(BatchFinalization)["scorecards"]}
        outcomes = finalizing.finalize_each(reviewed=chosen, by=self.membership)
        return Response(ScorecardOutcomes({"outcomes": outcomes}).data)
