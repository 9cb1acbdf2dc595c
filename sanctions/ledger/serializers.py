from collections.abc import Collection
from decimal import Decimal
from functools import cached_property
from typing import Any, get_args

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from portal.accounts.api import PlanOwnedSerializer
from portal.attachments.api import AttachmentSerializer, DocumentsInput
from portal.periods import Period
from portal.web.api import year_starts_in
from portal.web.api_shapes import Stored
from sanctions.ledger.actions.disputes import DECISIONS
from sanctions.ledger.models import (
    DIGITS,
    Assessment,
    CmsNotice,
    Entry,
    Estimate,
    Event,
    Relief,
    Sanction,
    Trial,
)
from sanctions.ledger.rules.base import Intervention, Issue
from sanctions.ledger.rules.calculation import CHARGES, ZERO, Calculation
from sanctions.ledger.what_if_fields import WhatIfReportSerializer


def _money(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(max_digits=DIGITS + 5, decimal_places=2, **options)


def _dollars(**options: Any) -> serializers.DecimalField:
    least = Decimal("0.01")
    return serializers.DecimalField(max_digits=DIGITS, decimal_places=2, min_value=least, **options)


def _text(**options: Any) -> serializers.CharField:
    return serializers.CharField(max_length=20_000, **options)


def _parts(row: Any, name: str) -> list[Any]:
    """Return the related rows that SanctionViewSet has listed, or else fetch them."""
    listed = getattr(row, f"listed_{name}", None)
    return list(getattr(row, name).all()) if listed is None else listed


class _Listed(serializers.ListSerializer[Any]):
    def get_attribute(self, instance: Any) -> list[Any]:
        return _parts(instance, str(self.field_name))


class _Total(serializers.DecimalField):
    """The sum of a sanction's ledger entries of these kinds."""

    def __init__(self, kinds: Collection[str], help_text: str) -> None:
        super().__init__(max_digits=DIGITS + 5, decimal_places=2, help_text=help_text)
        self.kinds = kinds

    def get_attribute(self, instance: Sanction) -> Decimal:
        return sum((e.amount for e in _parts(instance, "entries") if e.kind in self.kinds), ZERO)


class PeriodInput(serializers.CharField):
    def run_validation(self, data: Any = serializers.empty) -> Period:
        try:
            return Period.parse(super().run_validation(data), year_starts_in(self.context))
        except ValueError as error:
            raise serializers.ValidationError(str(error)) from error


class WorkingLineSerializer(serializers.Serializer[Any]):
    kind = serializers.ChoiceField(CHARGES)
    label = serializers.CharField()  # type: ignore[assignment]
    amount = _money()


class WorkingSourceSerializer(serializers.Serializer[Any]):
    label = serializers.CharField()  # type: ignore[assignment]
    value = serializers.CharField()
    url = serializers.CharField()
    rows_url = serializers.CharField()


class RemedySerializer(serializers.Serializer[Any]):
    text = serializers.CharField()
    saves = _money(allow_null=True)
    url = serializers.CharField()


class WorkingSerializer(serializers.Serializer[Any]):
    lines = WorkingLineSerializer(many=True)
    steps = serializers.ListField(child=serializers.CharField())
    instances = serializers.IntegerField()
    restriction = serializers.CharField()
    warnings = serializers.ListField(child=serializers.CharField())
    terms = WorkingSourceSerializer(many=True)
    results = WorkingSourceSerializer(many=True)
    remedies = RemedySerializer(many=True)
    state_steps = serializers.SerializerMethodField(
        help_text="Every plan's part in a statewide total. Only the state sees these."
    )

    def get_state_steps(self, calculation: Calculation) -> list[str]:
        return calculation.state_steps if self.context["request"].auth.is_state else []


class AssessmentSerializer(serializers.ModelSerializer[Assessment]):
    amount = _money(source="calculation.amount")
    working = WorkingSerializer(source="calculation")

    class Meta:
        model = Assessment
        fields = "id at amount reason working notified_on respond_by responded_on".split()


class ReliefSerializer(serializers.ModelSerializer[Relief]):
    class Meta:
        model = Relief
        fields = ["id", "at", "decision", "amount", "reason", "due"]


class CmsNoticeSerializer(serializers.ModelSerializer[CmsNotice]):
    class Meta:
        model = CmsNotice
        fields = ["id", "at", "action", "due", "sent_on", "not_required"]


class LedgerEntrySerializer(serializers.ModelSerializer[Entry]):
    class Meta:
        model = Entry
        fields = "id sanction booked_on kind cause amount paid_on reference cancels".split()


class SanctionEventSerializer(serializers.ModelSerializer[Event]):
    documents = _Listed(child=AttachmentSerializer())
    has_letter = serializers.BooleanField(source="letter")

    class Meta:
        model = Event
        fields = ["id", "at", "verb", "title", "text", "documents", "has_letter", "state_only"]


class SanctionSerializer(PlanOwnedSerializer):
    amount = _Total(Entry.CHARGES, "What it costs the plan, as posted. Negative is a cost.")
    balance = _Total(Entry.Kind.values, "Still to change hands. Negative is owed by the plan.")
    assessment = AssessmentSerializer(allow_null=True)
    proposal = serializers.SerializerMethodField(
        help_text="The plan sees it once it has had a notice of intent."
    )
    proposed_relief = serializers.SerializerMethodField(help_text="Only the state sees this.")
    cms_notices = serializers.SerializerMethodField(help_text="Only the state sees these.")
    compliance_warnings = serializers.ListField(
        child=serializers.CharField(), help_text="On the results that earn a refund or a lifting."
    )
    entries = _Listed(child=LedgerEntrySerializer())
    events = serializers.SerializerMethodField()

    class Meta:
        model = Sanction
        fields = (
            "id state plan rule period title clause nature status amount balance cap assessed_on"
            " dispute_by decision_due remediated_on assessment proposal entries events"
            " notified_on proposed_relief cms_notices compliance_warnings number is_incentive pay_by"
        ).split()

    @property
    def _for_state(self) -> bool:
        return self.context["request"].auth.is_state

    @extend_schema_field(AssessmentSerializer(allow_null=True))
    def get_proposal(self, sanction: Sanction) -> Any:
        shown = sanction.pending if self._for_state else sanction.noticed_proposal
        return shown and self.fields["assessment"].to_representation(shown)

    @extend_schema_field(ReliefSerializer(allow_null=True))
    def get_proposed_relief(self, sanction: Sanction) -> Any:
        shown = sanction.relief if self._for_state else None
        return shown and ReliefSerializer(shown).data

    @extend_schema_field(CmsNoticeSerializer(many=True))
    def get_cms_notices(self, sanction: Sanction) -> Any:
        shown = _parts(sanction, "cms_notices") if self._for_state else []
        return self._cms_notices.to_representation(shown)

    @cached_property
    def _cms_notices(self) -> Any:
        return CmsNoticeSerializer(many=True)

    @extend_schema_field(SanctionEventSerializer(many=True))
    def get_events(self, sanction: Sanction) -> Any:
        shown = [e for e in _parts(sanction, "events") if self._for_state or not e.state_only]
        return self._events.to_representation(shown)

    @cached_property
    def _events(self) -> Any:
        """Made once for a whole list, since making it takes longer than using it."""
        return SanctionEventSerializer(many=True)


class EstimateSerializer(PlanOwnedSerializer):
    working = WorkingSerializer(source="calculation")

    class Meta:
        model = Estimate
        fields = (
            "id state plan rule period title as_of amount blocked running obstacle working".split()
        )


class StatementSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(source="plan.pk")
    state = serializers.CharField(source="plan.state.slug")
    plan = serializers.CharField(source="plan.code")
    start = serializers.DateField(allow_null=True)
    end = serializers.DateField(allow_null=True)
    opening_balance = _money()
    balance = _money(help_text="Negative is owed by the plan.")
    totals = serializers.DictField(child=_money(), help_text="By kind of entry.")
    entries = LedgerEntrySerializer(many=True)


class TrialSerializer(serializers.ModelSerializer[Trial]):
    report = Stored(WhatIfReportSerializer(), allow_null=True)

    class Meta:
        model = Trial
        fields = ["id", "period", "status", "at", "report"]


class StatementDatesSerializer(serializers.Serializer[Any]):
    start = serializers.DateField(required=False)
    end = serializers.DateField(required=False)

    def validate(self, given: dict[str, Any]) -> dict[str, Any]:
        if len(given) == 2 and given["end"] < given["start"]:
            raise serializers.ValidationError({"end": "This is before the start."})
        return given


class NewSanctionSerializer(serializers.Serializer[Any]):
    plan = serializers.CharField()
    rule = serializers.CharField()
    period = PeriodInput()
    reason = _text(default="", allow_blank=True)


class OtherSanctionSerializer(serializers.Serializer[Any]):
    plan = serializers.CharField()
    title = serializers.CharField(max_length=150)
    clause = serializers.CharField(max_length=300)
    reason = _text()
    amount = _dollars(required=False)
    restriction = serializers.CharField(max_length=500, required=False)
    intervention = serializers.ChoiceField(get_args(Intervention), required=False)
    issue = serializers.ChoiceField(get_args(Issue), required=False)
    instances = serializers.IntegerField(min_value=1, max_value=10**9, required=False)
    cap = serializers.IntegerField(min_value=1, max_value=10**18, required=False)


class ProposalSeenSerializer(serializers.Serializer[Any]):
    proposal = serializers.IntegerField(required=False, help_text="The proposal that you reviewed.")


class IntentsSerializer(serializers.Serializer[Any]):
    sanctions = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=10**18),
        allow_empty=False,
        max_length=200,
        help_text="Their ids.",
    )


class ConfirmationSerializer(serializers.Serializer[Any]):
    confirm_warnings = serializers.BooleanField(
        required=False, help_text="True once you have reviewed the warnings on the results."
    )


class SanctionApprovalSerializer(ProposalSeenSerializer, ConfirmationSerializer):
    pass


class IntentResponseSerializer(serializers.Serializer[Any]):
    response = _text()
    documents = DocumentsInput(required=False)


class CmsNoticeRecordSerializer(serializers.Serializer[Any]):
    sent_on = serializers.DateField(required=False)
    not_required = _text(required=False, help_text="In place of a date: why none is required.")


class SanctionReasonSerializer(serializers.Serializer[Any]):
    reason = _text()


class DisputeSerializer(serializers.Serializer[Any]):
    grounds = _text()
    documents = DocumentsInput(required=False)


class DisputeDecisionSerializer(SanctionReasonSerializer):
    decision = serializers.ChoiceField(list(DECISIONS))
    amount = _dollars(required=False, help_text="What a reduced sanction is to cost.")


class PaymentSerializer(serializers.Serializer[Any]):
    kind = serializers.ChoiceField([Entry.Kind.COLLECTION.value, Entry.Kind.PAYOUT.value])
    amount = _dollars()
    paid_on = serializers.DateField()
    reference = serializers.CharField(max_length=100)


class CancelPaymentSerializer(SanctionReasonSerializer):
    entry = serializers.IntegerField()


class ReinvestmentSerializer(serializers.Serializer[Any]):
    amount = _dollars()
    purpose = _text()


class RemediationSerializer(serializers.Serializer[Any]):
    remediated_on = serializers.DateField()


class NewTrialSerializer(serializers.Serializer[Any]):
    text = serializers.CharField(help_text="The draft rulebook, as YAML.")
    period = PeriodInput()
