from http import HTTPStatus
from typing import Any

import django_filters
from django.db.models import Q, QuerySet
from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from measures.actions import exclusions, finalizing
from measures.actions.runs import request_run
from measures.engine import scoring
from measures.models import Exclusion, Result, Scorecard
from measures.scorecards import changes, downloads, publication, trends
from measures.scorecards.downloads import evidence_download
from measures.scorecards.finalizing_api import FinalizingActions
from measures.scorecards.reproduction.folder import download_folder
from measures.selectors import run_of
from measures.serializers import (
    ExclusionSerializer,
    FinalVersionSerializer,
    PlanResultSerializer,
    ScorecardDetailSerializer,
    ScorecardSerializer,
    TrendSerializer,
)
from portal.accounts.api import ByPlan
from portal.accounts.models import Plan, State
from portal.accounts.roles import Permission
from portal.periods import Period
from portal.rulebooks.models import rules_of
from portal.web.api import OnePage, ScopedViewSet, plan_in
from portal.web.responses import XLSX


def period_in(text: str, state: State | None = None) -> Period:
    try:
        return Period.parse(text, state and rules_of(state).calendar.year_starts)
    except ValueError as error:
        raise serializers.ValidationError({"period": [str(error)]}) from error


class ByPlanAndPeriod(ByPlan):
    period = django_filters.CharFilter(method="of_period", help_text="2016, FY2017 or 2016Q3.")

    def of_period(self, rows: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        card = scoring.card_of(period_in(text, self.request.auth.state))
        return rows.filter(period=str(card))


class RunRequest(serializers.Serializer[None]):
    period = serializers.CharField()
    plan = serializers.CharField(required=False, help_text="Without it, every plan.")


class FinalizeRequest(serializers.Serializer[None]):
    run = serializers.IntegerField(
        required=False, help_text="The run that you reviewed. A newer one refuses the request."
    )


class RestateRequest(FinalizeRequest):
    reason = serializers.CharField(max_length=20_000)


class ScorecardVersionQuery(serializers.Serializer[None]):
    version = serializers.IntegerField(
        min_value=1,
        required=False,
        help_text="A final version. Without it, the results that stand.",
    )


class ScorecardFileQuery(ScorecardVersionQuery):
    format = serializers.ChoiceField(downloads.SCORECARD_FORMATS, required=False, default="csv")


class PublicationQuery(serializers.Serializer[None]):
    period = serializers.CharField(help_text="2016, FY2017 or 2016Q3.")
    format = serializers.ChoiceField(downloads.PUBLICATION_FORMATS, required=False, default="csv")


def _asked(request: Request, query: type[serializers.Serializer[None]]) -> dict[str, Any]:
    checked = query(data=request.query_params)
    checked.is_valid(raise_exception=True)
    return checked.validated_data


_TABLES = {(200, "text/csv"): OpenApiTypes.STR, (200, XLSX): OpenApiTypes.BINARY}


class ScorecardViewSet(FinalizingActions):
    model = Scorecard
    related = ("plan__state", "run")
    # Joined, a rulebook's text would come once for each row.
    prefetched = ("run__rulebook",)
    filterset_class = ByPlanAndPeriod

    def get_serializer_class(self) -> type[ScorecardSerializer]:
        return ScorecardSerializer if self.action == "list" else ScorecardDetailSerializer

    @extend_schema(request=RunRequest, responses={202: None})
    @action(["post"], detail=False)
    def run(self, request: Request) -> Response:
        """Queue a run of the period's scorecards."""
        fields = self.valid(RunRequest)
        plans = Plan.visible_to(self.membership)
        if "plan" in fields:
            plans = plans.filter(pk=plan_in(self.membership, fields["plan"]).pk)
        request_run(
            plans=plans,
            period=period_in(fields["period"], self.membership.state),
            by=self.membership,
        )
        return Response(status=HTTPStatus.ACCEPTED)

    @extend_schema(request=FinalizeRequest)
    @action(["post"], detail=True)
    def finalize(self, request: Request, pk: int) -> Response:
        """Make the latest results final."""
        card = self.get_object()
        reviewed = self.valid(FinalizeRequest).get("run")
        finalizing.finalize(scorecard=card, reviewed=reviewed, by=self.membership)
        return self.show(card.pk)

    @extend_schema(request=RestateRequest)
    @action(["post"], detail=True)
    def restate(self, request: Request, pk: int) -> Response:
        """Make the latest results the next final version."""
        card, fields = self.get_object(), self.valid(RestateRequest)
        finalizing.restate(
            scorecard=card, reviewed=fields.get("run"), reason=fields["reason"], by=self.membership
        )
        return self.show(card.pk)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def keep(self, request: Request, pk: int) -> Response:
        """Leave the final results as they are, though later data would move them."""
        finalizing.keep_final(scorecard=self.get_object(), by=self.membership)
        return self.show(pk)

    @extend_schema(
        parameters=[ScorecardFileQuery],
        responses=_TABLES | {(200, "application/pdf"): OpenApiTypes.BINARY},
    )
    @action(["get"], detail=True, filter_backends=[])
    def download(self, request: Request, pk: int) -> HttpResponseBase:
        """The scorecard as a file."""
        card, asked = self.get_object(), _asked(request, ScorecardFileQuery)
        run = run_of(card, str(asked.get("version", "")))
        return downloads.scorecard_file(run, asked["format"], self.membership)

    @extend_schema(
        parameters=[ScorecardVersionQuery],
        responses={(200, "application/zip"): OpenApiTypes.BINARY},
    )
    @action(["get"], detail=True, filter_backends=[])
    def folder(self, request: Request, pk: int) -> HttpResponseBase:
        """The folder on which `planwatch score` reproduces the scorecard. It holds patient data."""
        card, asked = self.get_object(), _asked(request, ScorecardVersionQuery)
        return download_folder(run_of(card, str(asked.get("version", ""))), self.membership)

    @extend_schema(responses=TrendSerializer(many=True))
    @action(["get"], detail=True, filter_backends=[], pagination_class=OnePage)
    def trends(self, request: Request, pk: int) -> Response:
        """Each measure and stratum over up to 12 periods, with the state average."""
        results = list(run_of(self.get_object(), None).results.all())
        drawn = TrendSerializer(trends.trends_of(results, self.membership), many=True)
        return Response({"next": None, "results": drawn.data})

    @extend_schema(parameters=[PublicationQuery], responses=_TABLES)
    @action(["get"], detail=False, filter_backends=[], pagination_class=None)
    def publication(self, request: Request) -> HttpResponseBase:
        """Every plan's results, with counts of 1 to 10 and what reveals them hidden. State only."""
        publication.require_state(self.membership)
        asked = _asked(request, PublicationQuery)
        return downloads.publication_file(
            period_in(asked["period"], self.membership.state), asked["format"], self.membership
        )

    @extend_schema(responses=FinalVersionSerializer(many=True))
    @action(["get"], detail=True, filter_backends=[], pagination_class=OnePage)
    def versions(self, request: Request, pk: int) -> Response:
        """Each final version with what moved, newest first, after any that could be restated."""
        versions = changes.versions_of(self.get_object())
        return Response({"next": None, "results": FinalVersionSerializer(versions, many=True).data})


class OutageRequest(serializers.Serializer[None]):
    first_day = serializers.DateField()
    last_day = serializers.DateField()
    reason = serializers.CharField(max_length=20_000)
    plan = serializers.CharField(required=False, help_text="Without it, every plan.")
    measures = serializers.ListField(child=serializers.CharField(), required=False)


class ExclusionFilter(django_filters.FilterSet):
    plan = django_filters.CharFilter(
        method="covering", help_text="A plan's code. Those that cover every plan are listed too."
    )

    def covering(self, rows: QuerySet[Any], name: str, code: str) -> QuerySet[Any]:
        return rows.filter(Q(plan__code__iexact=code) | Q(plan=None))


class ExclusionViewSet(ScopedViewSet):
    """The outages and approved exceptions that leave claims out of measures."""

    model = Exclusion
    related = ("plan",)
    serializer_class = ExclusionSerializer
    filterset_class = ExclusionFilter

    @extend_schema(request=OutageRequest, responses={201: ExclusionSerializer})
    def create(self, request: Request) -> Response:
        """Declare an outage of the state's system."""
        self.membership.require(Permission.RUN_MEASURES)
        fields = self.valid(OutageRequest)
        if "plan" in fields:
            fields["plan"] = plan_in(self.membership, fields["plan"])
        outage = exclusions.declare_outage(by=self.membership, **fields)
        return self.show(outage.pk, HTTPStatus.CREATED)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def withdraw(self, request: Request, pk: int) -> Response:
        outage = self.get_object()
        exclusions.withdraw_outage(outage=outage, by=self.membership)
        return self.show(outage.pk)


class ResultFilter(django_filters.FilterSet):
    plan = django_filters.CharFilter(
        "run__scorecard__plan__code", "iexact", help_text="The plan's code."
    )
    scorecard = django_filters.NumberFilter(
        "run__scorecard", min_value=1, max_value=10**18, help_text="A scorecard's id."
    )
    measure = django_filters.CharFilter()
    period = django_filters.CharFilter()
    status = django_filters.CharFilter()


class ResultViewSet(ScopedViewSet):
    """The list has the results that stand. A result of any run can be fetched by its id."""

    model = Result
    prefetched = ("run__rulebook", "run__scorecard__plan__state")
    serializer_class = PlanResultSerializer
    filterset_class = ResultFilter

    def get_queryset(self) -> QuerySet[Result]:
        results = super().get_queryset()
        return results.filter(Result.CURRENT) if self.action == "list" else results

    @extend_schema(responses={(200, "text/csv"): OpenApiTypes.STR})
    @action(["get"], detail=True, url_path=r"rows/(?P<key>[\w-]+)")
    def rows(self, request: Request, pk: int, key: str) -> HttpResponseBase:
        """The rows behind the result, under the key that its page's download link has."""
        return evidence_download(self.get_object(), key, self.membership)
