from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from http import HTTPStatus
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework import serializers as fields
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from measures.data_quality import actions, check_rows, lists, selectors, serializers, statewide
from measures.data_quality.models import DriftAlert, DriftAnalysis
from measures.federal_checks import selectors as federal
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.formats.tables.writer import csv_chunks
from portal.periods import Period
from portal.submissions.api.paging import OfOnePlan
from portal.submissions.store.rows import Rows
from portal.web.api import (
    CSV,
    MembershipViewSet,
    OnePage,
    PeriodInput,
    PlanInput,
    ScopedViewSet,
    whole_list,
)
from portal.web.responses import csv_attachment


def _as_csv(
    rows: Rows | tuple[()], columns: Mapping[str, str], name: str, held: ExitStack
) -> HttpResponseBase:
    """Send the rows as they are read. The response takes over the stack that holds them open."""
    kept = held.pop_all()

    def plain(value: object) -> object:
        return " ".join(map(str, value)) if isinstance(value, list) else value

    def chunks() -> Iterator[str]:
        with kept:
            cells = ([plain(row[column]) for column in columns] for row in rows)
            yield from csv_chunks(list(columns.values()), cells)

    return csv_attachment(chunks(), f"{name}.csv")


class AlertDismissal(fields.Serializer[None]):
    reason = fields.CharField(max_length=20_000, help_text="The plan sees this.")


class DriftAlertViewSet(ScopedViewSet):
    """Changes in a plan's data that its own history and the other plans do not account for."""

    model = DriftAlert
    related = ("plan__state",)
    serializer_class = serializers.DriftAlertSerializer

    @extend_schema(responses=CSV)
    @action(["get"], detail=True)
    def rows(self, request: Request, pk: int) -> HttpResponseBase:
        """The claims still at fault, for a doubled file or a blank field. They are patient data."""
        alert = self.get_object()
        columns = {str(each.value): each.heading for each in lists.AlertRowList.columns_for(alert)}
        with ExitStack() as held:
            rows = held.enter_context(selectors.open_rows(alert))
            audit.record("drift_alert.rows_downloaded", by=self.membership, about=alert)
            return _as_csv(rows, columns, f"alert-{alert.pk}-rows", held)

    @extend_schema(request=AlertDismissal)
    @action(["post"], detail=True)
    def dismiss(self, request: Request, pk: int) -> Response:
        """Record that the change has a good reason. The alert opens again if the change grows."""
        alert = self.permitted(Permission.REVIEW_CASES)
        actions.dismiss_alert(alert=alert, by=self.membership, **self.valid(AlertDismissal))
        return self.show(alert.pk)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def reopen(self, request: Request, pk: int) -> Response:
        """Take back a dismissal."""
        alert = self.get_object()
        actions.reopen_alert(alert=alert, by=self.membership)
        return self.show(alert.pk)


class DriftAnalysisViewSet(ScopedViewSet):
    """Each plan's latest analysis. Its detail has every series by month, with its lag triangle."""

    model = DriftAnalysis
    related = ("plan__state",)

    def get_serializer_class(self) -> Any:
        if self.action == "retrieve":
            return serializers.DriftAnalysisDetailSerializer
        return serializers.DriftAnalysisSerializer

    def get_queryset(self) -> QuerySet[DriftAnalysis]:
        if self.action != "list" or getattr(self, "swagger_fake_view", False):
            return super().get_queryset()
        latest = selectors.analyses_for(self.membership).select_related(*self.related)
        return latest.defer("counts", "verdicts", "inputs")

    @extend_schema(request=None, responses={202: None})
    def create(self, request: Request) -> Response:
        """Analyze drift now, without waiting for the next day."""
        actions.request_analysis(by=self.membership)
        return Response(status=HTTPStatus.ACCEPTED)


class MonthInput(PeriodInput):
    def to_internal_value(self, data: Any) -> Any:
        if (period := super().to_internal_value(data)).cadence != "month":
            raise fields.ValidationError("Give a month, such as 2016-07.")
        return period


class CheckMonthQuery(fields.Serializer[None]):
    month = MonthInput(required=False, help_text="Of receipt. Without it, the last that has ended.")


class FederalCheckQuery(CheckMonthQuery):
    plan = PlanInput(required=False)
    check = fields.CharField(
        required=False, help_text="A check's key. With no month, all its months."
    )
    within_range = fields.BooleanField(required=False)


class CheckRowsQuery(OfOnePlan):
    month = MonthInput()
    check = fields.CharField(help_text="The check's key.")


class FederalCheckViewSet(MembershipViewSet):
    """Approximations of CMS's T-MSIS checks, for each plan and month of receipt."""

    pagination_class = OnePage
    serializer_class = serializers.FederalCheckSerializer

    def _months(self, asked: dict[str, Any]) -> list[Period]:
        if "month" in asked:
            return [asked["month"]]
        current = Period.containing(self.membership.state.today(), "month")
        month = statewide.month_to_show(federal.months_for(self.membership), "", current)
        return [month] if month else []

    @extend_schema(parameters=[FederalCheckQuery])
    def list(self, request: Request) -> Response:
        """The results, worst first."""
        asked = self.asked(FederalCheckQuery)
        results = federal.results_for(
            self.membership,
            plan=asked.get("plan"),
            months=None if "check" in asked and "month" not in asked else self._months(asked),
            keys=[asked["check"]] if "check" in asked else None,
        )
        if "within_range" in asked:
            results = [each for each in results if each.within_range is asked["within_range"]]
        return whole_list(self.get_serializer(statewide.worst_first(results), many=True).data)

    @extend_schema(
        parameters=[CheckMonthQuery], responses=serializers.StatewideCheckSerializer(many=True)
    )
    @action(["get"], detail=False)
    def statewide(self, request: Request) -> Response:
        """Each check on all plans together, worst first, with each plan's share. State only."""
        statewide.require_state(self.membership)
        months = self._months(self.asked(CheckMonthQuery))
        checks = statewide.checks_for(self.membership, months[0]) if months else []
        return whole_list(serializers.StatewideCheckSerializer(checks, many=True).data)

    @extend_schema(parameters=[CheckRowsQuery], responses=CSV)
    @action(["get"], detail=False, pagination_class=None)
    def rows(self, request: Request) -> HttpResponseBase:
        """The rows to fix for one check, plan and month. They are patient data."""
        asked, member = self.asked(CheckRowsQuery), self.membership
        result = federal.find_result(member, asked["plan"].pk, asked["month"], asked["check"])
        with ExitStack() as held:
            found = held.enter_context(check_rows.open_errors(result))
            columns = found[0].columns if found else {"control_number": "Control number"}
            audit.record(
                "check.rows_downloaded", by=member, about=result.record, check=result.check.id
            )
            name = f"{result.check.key}-{result.month}"
            return _as_csv(found[1] if found else (), columns, name, held)
