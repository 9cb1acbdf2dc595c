from collections.abc import Callable
from datetime import date
from http import HTTPStatus
from typing import Any

import django_filters
from django.db.models import Prefetch, QuerySet
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts.api import ByPlan, ByPlanAndStatus
from portal.accounts.models import Plan
from portal.accounts.roles import Permission
from portal.accounts.selectors import plan_by_code, state_only
from portal.problems import BadInput
from portal.rulebooks.letter_api import previewable
from portal.rulebooks.models import rules_of
from portal.web.api import OnePage, ScopedViewSet, whole_list
from sanctions.corrective_actions.api.inputs import CaseMessage
from sanctions.corrective_actions.models import Cap
from sanctions.ledger import serializers, what_if
from sanctions.ledger.actions import assessing, disputes, intent, messages, settling
from sanctions.ledger.actions.what_ifs import start_what_if
from sanctions.ledger.letters import letter_of
from sanctions.ledger.models import Estimate, Event, Sanction, Trial
from sanctions.ledger.reports import mcpar, statements

_FILE = {(200, "application/octet-stream"): OpenApiTypes.BINARY}
_DATES = [serializers.StatementDatesSerializer]


def _dates(request: Request) -> dict[str, date]:
    given = serializers.StatementDatesSerializer(data=request.query_params)
    given.is_valid(raise_exception=True)
    return given.validated_data


class SanctionFilter(ByPlanAndStatus):
    period = django_filters.CharFilter(lookup_expr="iexact")
    rule = django_filters.CharFilter()


def _step(name: str, act: Callable[..., None], body: Any, summary: str) -> Any:
    """A route that takes one step on a sanction, and answers with the sanction."""

    def take(self: "SanctionViewSet", request: Request, pk: int) -> Response:
        sanction = self.get_object()
        act(sanction=sanction, by=self.membership, **(self.valid(body) if body else {}))
        return self.show(pk)

    take.__name__, take.__doc__ = name, summary
    routed = action(["post"], detail=True, url_path=name.replace("_", "-"))(previewable(take))
    return extend_schema(request=body)(routed)


class SanctionViewSet(ScopedViewSet):
    model = Sanction
    related = ("plan__state", "assessment", "pending", "relief")
    serializer_class = serializers.SanctionSerializer
    filterset_class = SanctionFilter

    def get_queryset(self) -> QuerySet[Sanction]:
        """Fetch each part as a plain list. A queryset for every row would take most of the time."""
        parts = ("entries", "events", "cms_notices")
        return (
            super()
            .get_queryset()
            .prefetch_related(
                *(Prefetch(part, to_attr=f"listed_{part}") for part in parts),
                Prefetch("listed_events__documents", to_attr="listed_documents"),
            )
        )

    def _proposal(self, body: Any) -> dict[str, Any]:
        self.membership.require(Permission.REVIEW_CASES)
        fields = self.valid(body)
        plan = plan_by_code(self.membership, fields["plan"])
        if plan is None:
            raise BadInput.at("plan", "unknown_plan", "The state has no plan with this code.")
        return fields | {"plan": plan, "by": self.membership}

    @extend_schema(request=serializers.NewSanctionSerializer)
    def create(self, request: Request) -> Response:
        """Propose what a money rule gives on a plan's final results."""
        sanction = assessing.propose(**self._proposal(serializers.NewSanctionSerializer))
        return self.show(sanction.pk, HTTPStatus.CREATED)

    @extend_schema(
        request=serializers.OtherSanctionSerializer, responses={201: serializers.SanctionSerializer}
    )
    @action(["post"], detail=False)
    def other(self, request: Request) -> Response:
        """Propose a sum or a restriction that the contract leaves to the state's judgment."""
        fields = self._proposal(serializers.OtherSanctionSerializer)
        if "cap" in fields:
            fields["cap"] = Cap.visible_to(self.membership).filter(pk=fields["cap"]).first()
            if fields["cap"] is None:
                raise BadInput.at("cap", "unknown_cap", "The state has no CAP with this id.")
        return self.show(assessing.propose_other(**fields).pk, HTTPStatus.CREATED)

    @extend_schema(request=None, responses=serializers.SanctionSerializer(many=True))
    @action(
        ["post"], detail=False, url_path="propose-all", filter_backends=[], pagination_class=OnePage
    )
    def propose_all(self, request: Request) -> Response:
        """Propose every amount that is ready to be proposed, and list them."""
        proposed = [sanction.pk for sanction in assessing.propose_all(by=self.membership)]
        rows = self.get_queryset().filter(pk__in=proposed).order_by("-pk")
        return whole_list(self.get_serializer(rows, many=True).data)

    @extend_schema(
        request=serializers.IntentsSerializer, responses=serializers.SanctionSerializer(many=True)
    )
    @action(
        ["post"],
        detail=False,
        url_path="send-intents",
        filter_backends=[],
        pagination_class=OnePage,
    )
    @previewable
    def send_intents(self, request: Request) -> Response:
        """Send several notices of intent. Either all are sent or none is."""
        self.membership.require(Permission.REVIEW_CASES)
        ids = set(self.valid(serializers.IntentsSerializer)["sanctions"])
        chosen = list(Sanction.visible_to(self.membership).filter(pk__in=ids))
        for missing in ids - {sanction.pk for sanction in chosen}:
            raise BadInput.at(
                "sanctions", "unknown", f"The state has no sanction with id {missing}."
            )
        intent.send_notices_of_intent(proposals=dict.fromkeys(chosen), by=self.membership)
        rows = self.get_queryset().filter(pk__in=ids).order_by("pk")
        return whole_list(self.get_serializer(rows, many=True).data)

    @extend_schema(request=CaseMessage, responses={201: serializers.SanctionEventSerializer})
    @action(["post"], detail=True, url_path="messages", url_name="messages")
    def post_message(self, request: Request, pk: int) -> Response:
        """Write to the other side, or add a note that only state staff see."""
        sanction = self.get_object()
        event = messages.post_message(
            sanction=sanction, by=self.membership, **self.valid(CaseMessage)
        )
        return Response(serializers.SanctionEventSerializer(event).data, HTTPStatus.CREATED)

    send_intent = _step(
        "send_intent",
        intent.send_notice_of_intent,
        serializers.ProposalSeenSerializer,
        "Send the plan the notice of intent that must come before approval.",
    )
    respond = _step(
        "respond",
        intent.respond,
        serializers.IntentResponseSerializer,
        "The plan responds to a notice of intent.",
    )
    approve = _step(
        "approve",
        assessing.approve,
        serializers.SanctionApprovalSerializer,
        "A second reviewer approves the proposal, which posts it.",
    )
    decline = _step(
        "decline", assessing.decline, serializers.SanctionReasonSerializer, "Decline the proposal."
    )
    accept = _step("accept", disputes.accept, None, "The plan gives up its right to dispute.")
    dispute = _step(
        "dispute", disputes.dispute, serializers.DisputeSerializer, "The plan disputes it, in time."
    )
    add_to_dispute = _step(
        "add_to_dispute",
        disputes.add_to_dispute,
        serializers.DisputeSerializer,
        "The plan adds grounds or documents to its open dispute.",
    )
    decide = _step(
        "decide",
        disputes.decide,
        serializers.DisputeDecisionSerializer,
        "The state upholds, reduces, waives or reverses it. Relief may need a second reviewer.",
    )
    approve_relief = _step(
        "approve_relief",
        disputes.approve_relief,
        serializers.ProposalSeenSerializer,
        "A second reviewer approves a reduction, waiver, reversal or lifting.",
    )
    decline_relief = _step(
        "decline_relief",
        disputes.decline_relief,
        serializers.SanctionReasonSerializer,
        "Decline the relief that was proposed.",
    )
    cms_notice = _step(
        "cms_notice",
        settling.record_cms_notice,
        serializers.CmsNoticeRecordSerializer,
        "Record that the notice to CMS was sent, or why none is required.",
    )
    payments = _step(
        "payments",
        settling.record_payment,
        serializers.PaymentSerializer,
        "Record a collection or a payout.",
    )
    cancel_payment = _step(
        "cancel_payment",
        settling.cancel_payment,
        serializers.CancelPaymentSerializer,
        "Post an entry that offsets a payment that was recorded in error.",
    )
    reinvest = _step(
        "reinvest",
        settling.reinvest,
        serializers.ReinvestmentSerializer,
        "Have the plan spend the amount on care instead of paying it.",
    )
    refund = _step(
        "refund",
        settling.refund,
        serializers.ConfirmationSerializer,
        "Refund a fine once the plan complies.",
    )
    lift = _step(
        "lift", settling.lift, serializers.SanctionReasonSerializer, "End a non-monetary sanction."
    )
    remediation = _step(
        "remediation",
        settling.record_remediation,
        serializers.RemediationSerializer,
        "Record when the plan corrected the noncompliance.",
    )

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(["get"], detail=True, url_path=r"letters/(?P<event>\d{1,18})")
    def letter(self, request: Request, pk: int, event: str) -> HttpResponseBase:
        events = Event.visible_to(self.membership).filter(sanction=self.get_object())
        return letter_of(get_object_or_404(events, pk=event), self.membership)

    @extend_schema(parameters=_DATES, responses=_FILE)
    @action(["get"], detail=False, url_path="mcpar", url_name="mcpar")
    def federal_report(self, request: Request) -> HttpResponseBase:
        """Section D3.VIII of the federal annual report, as CSV. Without dates, this year's."""
        state_only(self.membership)
        state = self.membership.state
        year = rules_of(state).calendar.period_on(state.today(), "year")
        dates = {"start": year.start, "end": year.end} | _dates(request)
        return mcpar.download(self.membership, "csv", **dates)


class StatementFilter(django_filters.FilterSet):
    plan = django_filters.CharFilter("code", "iexact", help_text="The plan's code.")


@extend_schema_view(
    list=extend_schema(parameters=_DATES), retrieve=extend_schema(parameters=_DATES)
)
class StatementViewSet(ScopedViewSet):
    """One for each plan, under the plan's id."""

    model = Plan
    serializer_class = serializers.StatementSerializer
    filterset_class = StatementFilter

    def get_queryset(self) -> QuerySet[Plan]:
        return statements.with_entries(super().get_queryset(), and_sanctions=self.detail)

    def get_serializer(self, *args: Any, **options: Any) -> Any:
        if args:
            dates = _dates(self.request)
            plans = args[0] if options.get("many") else args[:1]
            shown = [statements.Statement(plan, **dates) for plan in plans]
            args = (shown if options.get("many") else shown[0],)
        return super().get_serializer(*args, **options)

    def _download(self, form: str) -> HttpResponseBase:
        statement = statements.Statement(self.get_object(), **_dates(self.request))
        return statements.download(statement, form, self.membership)

    @extend_schema(parameters=_DATES, responses=_FILE)
    @action(["get"], detail=True)
    def pdf(self, request: Request, pk: int) -> HttpResponseBase:
        return self._download("pdf")

    @extend_schema(parameters=_DATES, responses=_FILE)
    @action(["get"], detail=True)
    def xlsx(self, request: Request, pk: int) -> HttpResponseBase:
        return self._download("xlsx")

    @extend_schema(parameters=_DATES, responses=_FILE)
    @action(["get"], detail=False)
    def export(self, request: Request) -> HttpResponseBase:
        """Every plan's entries, as CSV for finance."""
        state_only(self.membership)
        return statements.finance_export(self.membership, "csv", **_dates(request))


class EstimateFilter(ByPlan):
    period = django_filters.CharFilter(lookup_expr="iexact")
    rule = django_filters.CharFilter()
    running = django_filters.BooleanFilter(help_text="True gives the money at risk.")


class EstimateViewSet(ScopedViewSet):
    """What each money rule gives on the results that stand. Nothing here is posted."""

    model = Estimate
    related = ("plan__state",)
    serializer_class = serializers.EstimateSerializer
    filterset_class = EstimateFilter


class WhatIfViewSet(ScopedViewSet):
    model = Trial
    serializer_class = serializers.TrialSerializer

    def get_serializer(self, *args: Any, **kwargs: Any) -> Any:
        if args:
            what_if.record_views(args[0] if kwargs.get("many") else [args[0]], self.membership)
        return super().get_serializer(*args, **kwargs)

    @extend_schema(request=serializers.NewTrialSerializer, responses={202: serializer_class})
    def create(self, request: Request) -> Response:
        """Try a draft rulebook on a past period, in the background. Nothing is posted."""
        self.membership.require(Permission.RUN_MEASURES)
        trial = start_what_if(by=self.membership, **self.valid(serializers.NewTrialSerializer))
        return self.show(trial.pk, HTTPStatus.ACCEPTED)
