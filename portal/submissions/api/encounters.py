"""A search is posted, so that no member id is ever in a URL. Every read is audited."""

import base64
from typing import Any

from django.http import Http404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts.models import Plan
from portal.activity import audit
from portal.submissions import selectors, store
from portal.submissions.api.paging import OfOnePlan, page_of
from portal.submissions.models import Submission
from portal.submissions.store import search
from portal.web.api import MembershipViewSet, PlanInput

_KEYS = {standing: key for key, standing in search.STANDINGS.items()}
_CLAIM_TYPES = ["professional", "institutional", "dental", "pharmacy"]


# A claim that failed its edits is stored too, so any of its fields can be missing.
def _text(**options: Any) -> serializers.CharField:
    return serializers.CharField(allow_null=True, allow_blank=True, **options)


def _day() -> serializers.DateField:
    return serializers.DateField(allow_null=True)


def _amount(places: int = 2) -> serializers.DecimalField:
    return serializers.DecimalField(None, places, allow_null=True)


def _codes() -> serializers.ListField:
    return serializers.ListField(child=_text(), allow_null=True)


class _StandingField(serializers.ChoiceField):
    def to_representation(self, value: Any) -> str:
        return _KEYS[value]


class EncounterSerializer(serializers.Serializer[Any]):
    control_number = serializers.CharField()
    submission = serializers.IntegerField(source="submission.pk")
    received_on = serializers.DateField()
    standing = _StandingField(list(search.STANDINGS))
    claim_id = _text()
    member_id = _text()
    claim_type = _text()
    frequency = _text(help_text="1 is an original, 7 a replacement and 8 a void.")
    start_date = _day()
    paid = _amount()


class EncounterLine(serializers.Serializer[Any]):
    line = serializers.IntegerField()
    start_date = _day()
    end_date = _day()
    hcpcs = _text()
    modifiers = _codes()
    revenue_code = _text()
    place_of_service = _text()
    teeth = _codes()
    surfaces = _codes()
    quadrants = _codes()
    ndc = _text()
    rx_number = _text()
    rendering_npi = _text()
    units = _amount(3)
    charge = _amount()
    paid = _amount()


class EncounterEdit(serializers.Serializer[Any]):
    edit = serializers.CharField()
    title = serializers.CharField(source="cause")
    critical = serializers.BooleanField()
    where = _text(source="place")
    message = _text()
    mend = _text()


class EncounterOrder(serializers.Serializer[Any]):
    ordered_on = serializers.DateField(source="order.ordered_on")
    reason = serializers.CharField(source="order.reason")
    due = serializers.DateField()
    resolved_on = _day()
    withdrawn_on = serializers.DateField(source="order.withdrawn_on", allow_null=True)


class WholeEncounterSerializer(EncounterSerializer):
    plan = serializers.CharField()
    last_name = _text()
    first_name = _text()
    end_date = _day()
    bill_type = _text()
    billing_npi = _text()
    billing_name = _text()
    diagnosis_version = serializers.IntegerField(allow_null=True)
    primary_diagnosis = _text()
    other_diagnoses = _codes()
    procedures = _codes()
    charge = _amount()
    status = _text(help_text="The plan's decision: paid, denied or capitated.")
    paid_date = _day()
    first_pended_on = _day()
    lines = EncounterLine(many=True)
    edits = EncounterEdit(many=True)
    history = EncounterSerializer(many=True, help_text="Every sending of it, oldest first.")
    orders = EncounterOrder(many=True, help_text="The state's orders to correct it.")


class EncounterSearch(OfOnePlan):
    identifier = serializers.CharField(
        max_length=100,
        required=False,
        help_text="A member id, claim id, control number or billing NPI.",
    )
    served_from = serializers.DateField(required=False)
    served_to = serializers.DateField(required=False)
    claim_type = serializers.ChoiceField(_CLAIM_TYPES, required=False)
    standing = serializers.ChoiceField(list(search.STANDINGS), required=False)


class EncounterOwner(serializers.Serializer[None]):
    plan = PlanInput(required=False, help_text="Only if two plans sent the very same file.")


class EncounterViewSet(MembershipViewSet):
    serializer_class = EncounterSerializer
    lookup_field = "control_number"
    lookup_value_regex = "[A-Za-z0-9]+"
    only_reads = True

    @extend_schema(request=EncounterSearch, responses=EncounterSerializer(many=True))
    @action(["post"], detail=False)
    def search(self, request: Request) -> Response:
        """Find a plan's encounters, newest first. Post the same body to `next` for more."""
        wanted = self.valid(EncounterSearch)
        plan = wanted.pop("plan")
        audit.record("encounters.searched", by=self.membership, about=plan)
        with store.open_store(plan) as stored:
            found = search.search(stored, **wanted)
            return page_of(request, found, EncounterSerializer, newest_first=True)

    @extend_schema(
        parameters=[OpenApiParameter("control_number", str, "path"), EncounterOwner],
        responses=WholeEncounterSerializer,
    )
    def retrieve(self, request: Request, control_number: str) -> Response:
        """One claim, with its lines, what the edits found, and its history."""
        plan = self.asked(EncounterOwner).get("plan") or self._sender_of(control_number)
        with store.open_store(plan) as stored:
            number = stored.encounter_of(control_number)
            history = search.history_of(stored, number) if number else []
            sendings = {row["encounter"]: row for row in history}
            if number is None or number not in sendings:
                raise Http404
            claim, place = sendings[number], number % store.CLAIMS_PER_SUBMISSION
            edits = list(search.Edits(stored.warehouse, claim["judged_in"], n=place))
            orders = selectors.orders_on(stored, plan, history)
            query = "FROM received_lines WHERE encounter = $number ORDER BY line"
            lines = stored.warehouse.rows(query, number=number)
        audit.record(
            "encounter.viewed",
            by=self.membership,
            about=plan,
            control_number=claim["control_number"],
        )
        parts = {"plan": plan.code, "lines": lines, "edits": edits, "history": history}
        return Response(WholeEncounterSerializer(claim | parts | {"orders": orders}).data)

    def _sender_of(self, control_number: str) -> Plan:
        """A control number begins with the first 55 bits of its file's digest."""
        if not (match := store.CONTROL_NUMBER.fullmatch(control_number.upper())):
            raise Http404
        digest = base64.b32decode(match[1][1:].ljust(16, "A")).hex()[:13]
        files = Submission.visible_to(self.membership).filter(sha256__startswith=digest)
        plans = {file.plan for file in files if file.stores_encounters}
        if len(plans) > 1:
            message = "More than one plan sent this file. Give the code of one."
            raise serializers.ValidationError({"plan": [message]})
        if not plans:
            raise Http404
        return plans.pop()
