from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import Any, get_args

from django import forms
from django.utils import timezone

from portal.accounts.fields import PlanField
from portal.accounts.models import Membership
from portal.attachments.forms import DocumentsField
from portal.formats import limits
from portal.formats.encodings import decoded
from portal.periods import JANUARY, Period
from portal.web.forms import DateField, LongText
from portal.wording import day, dollars
from sanctions.corrective_actions.models import Cap
from sanctions.ledger import procedure
from sanctions.ledger.actions.settling import payments_of
from sanctions.ledger.models import DIGITS, Sanction
from sanctions.ledger.rules.base import Intervention, Issue
from sanctions.step_form import StepForm as StepForm


class DollarsField(forms.DecimalField):
    """Takes $12,500.00 as people write it. A comma anywhere else is refused, not guessed at."""

    def __init__(self, **options: Any) -> None:
        widget = forms.TextInput({"inputmode": "decimal", "class": "narrow"})
        super().__init__(
            widget=widget, max_digits=DIGITS, decimal_places=2, min_value=Decimal("0.01"), **options
        )

    def to_python(self, value: Any) -> Any:
        text = str(value or "").strip().removeprefix("$")
        first, *groups = text.partition(".")[0].split(",")
        if 0 < len(first) <= 3 and all(len(group) == 3 for group in groups):
            text = text.replace(",", "", len(groups))
        return super().to_python(text)


def _ask_to_confirm(form: StepForm, sanction: Sanction) -> None:
    """Add a box to check, if there are warnings and the sanction's rule requires it."""
    if form.warnings(sanction) and procedure.must_confirm_warnings(sanction):
        form.fields["confirm_warnings"] = forms.BooleanField(
            label="I have reviewed the warnings, and the results can be relied on",
            error_messages={"required": "Confirm that you have reviewed the warnings."},
        )


class ProposalSeenForm(StepForm):
    proposal = forms.IntegerField(widget=forms.HiddenInput)

    def suit(self, sanction: Sanction) -> None:
        self.initial["proposal"] = sanction.pending_id

    def warnings(self, sanction: Sanction) -> list[str]:
        return sanction.pending.calculation.warnings if sanction.pending else []


class ApprovalForm(ProposalSeenForm):
    def suit(self, sanction: Sanction) -> None:
        super().suit(sanction)
        _ask_to_confirm(self, sanction)


class DeclineForm(ProposalSeenForm):
    reason = LongText(help_text="The plan does not see this.")


class ReliefSeenForm(StepForm):
    proposal = forms.IntegerField(widget=forms.HiddenInput)

    def suit(self, sanction: Sanction) -> None:
        self.initial["proposal"] = sanction.relief_id


class DeclineReliefForm(ReliefSeenForm):
    reason = LongText(help_text="The plan does not see this.")


class RefundForm(StepForm):
    def suit(self, sanction: Sanction) -> None:
        _ask_to_confirm(self, sanction)

    def warnings(self, sanction: Sanction) -> list[str]:
        return list(sanction.compliance_warnings)


class ResponseForm(StepForm):
    response = LongText(
        rows=7,
        help_text="Explain why the sanction should not be imposed, or state that you do not object.",
    )
    documents = DocumentsField()


class CmsNoticeForm(StepForm):
    sent_on = DateField(label="Date sent to CMS", required=False)
    not_required = LongText(
        rows=2,
        required=False,
        label="Or the reason that no notice is required",
        help_text="For a sanction that is not for a violation listed in 42 CFR 438.700.",
    )


class ReasonForm(StepForm):
    reason = LongText(help_text="The plan sees this.")


class DisputeForm(StepForm):
    grounds = LongText(
        rows=7, help_text="Identify the figure, term or result that you believe is incorrect."
    )
    documents = DocumentsField()


class DecisionForm(StepForm):
    decision = forms.ChoiceField(widget=forms.RadioSelect)
    amount = DollarsField(required=False, label="If reduced, the new amount in dollars")
    reason = LongText(help_text="This appears in the letter to the plan.")

    def suit(self, sanction: Sanction) -> None:
        choices = {
            "uphold": "Uphold: make no change",
            "reduce": f"Reduce: lower the amount from {dollars(abs(sanction.amount))}",
            "waive": "Waive: it was correct, but the state will not enforce it",
            "reverse": "Reverse: it was imposed in error",
        }
        if sanction.status != Sanction.Status.DISPUTED:
            del choices["uphold"]
        if not sanction.amount:
            del choices["reduce"], self.fields["amount"]
        self.fields["decision"].choices = choices  # type: ignore[attr-defined]


class PaymentForm(StepForm):
    amount = DollarsField(label="Amount in dollars")
    paid_on = DateField(label="Date paid")
    reference = forms.CharField(
        max_length=100, help_text="The number of the check, the transfer or the capitation run."
    )

    def suit(self, sanction: Sanction) -> None:
        self.initial.update(amount=abs(sanction.balance), paid_on=timezone.localdate())


class CancelPaymentForm(StepForm):
    entry = forms.TypedChoiceField(label="Payment", coerce=int, widget=forms.RadioSelect)
    reason = LongText(help_text="The plan sees this.")

    def suit(self, sanction: Sanction) -> None:
        self.fields["entry"].choices = {  # type: ignore[attr-defined]
            entry.pk: f"{entry.description} of {dollars(abs(entry.amount))}, "
            f"{day(entry.paid_on or entry.booked_on)} {entry.reference}"
            for entry in payments_of(sanction)
        }


class ReinvestForm(StepForm):
    amount = DollarsField(label="Amount in dollars")
    purpose = LongText(label="How the plan must invest it", help_text="This appears in the letter.")

    def suit(self, sanction: Sanction) -> None:
        self.initial["amount"] = abs(sanction.balance)


class RemediationForm(StepForm):
    remediated_on = DateField(label="Date the plan corrected the noncompliance")


class ProposalForm(forms.Form):
    reason = LongText(
        rows=2, required=False, label="Note (optional)", help_text="This appears in the letter."
    )


class CapField(forms.ModelChoiceField):
    def label_from_instance(self, cap: Any) -> str:
        return f"{cap}: {cap.plan}, {cap.case.title}"


class OtherSanctionForm(forms.Form):
    title = forms.CharField(max_length=150, help_text="Such as Enrollment freeze.")
    clause = forms.CharField(max_length=300, label="Contract section that authorizes it")
    reason = LongText(
        label="Description of the noncompliance", help_text="This appears in the letter."
    )
    amount = DollarsField(required=False, label="Amount in dollars, for a monetary sanction")
    restriction = forms.CharField(
        required=False,
        max_length=500,
        label="Restriction, for a non-monetary sanction",
        help_text="Such as: No new members are assigned to the plan.",
    )
    intervention = forms.ChoiceField(
        choices=[(name, name) for name in get_args(Intervention)],
        label="Type, for the federal report",
    )
    issue = forms.ChoiceField(
        choices=[(name, name) for name in get_args(Issue)], label="Issue, for the federal report"
    )
    instances = forms.IntegerField(
        min_value=1, max_value=10**9, initial=1, label="Instances of noncompliance"
    )

    def __init__(self, *arguments: Any, member: Membership, **options: Any) -> None:
        super().__init__(*arguments, **options)
        caps = Cap.visible_to(member).select_related("plan", "case").order_by("-pk")
        self.fields["plan"] = PlanField(member)
        self.fields["cap"] = CapField(caps, required=False, label="Related CAP", empty_label="None")
        self.order_fields(["plan", "cap"])


class IntentsForm(forms.Form):
    """Each choice names its proposal too, so that one that has changed since is not sent unseen."""

    sanctions = forms.MultipleChoiceField(
        label="Proposed sanctions",
        widget=forms.CheckboxSelectMultiple,
        error_messages={
            "required": "Choose at least one sanction.",
            "invalid_choice": "One of these has changed or was already sent. Review the list again.",
        },
    )

    def __init__(self, *arguments: Any, waiting: Iterable[Sanction], **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.waiting = {f"{each.pk}:{each.pending_id}": each for each in waiting}
        self.fields["sanctions"].choices = {  # type: ignore[attr-defined]
            key: self._label(each) for key, each in self.waiting.items()
        }

    @staticmethod
    def _label(sanction: Sanction) -> str:
        assert sanction.pending
        proposed = sanction.pending.calculation
        amount = f" ({dollars(-proposed.amount)})" if sanction.has_money else ""
        warning = ". Its results have warnings." if proposed.warnings else ""
        return f"{sanction.plan}, {sanction}: {sanction.subject}{amount}{warning}"

    def proposals(self) -> dict[Sanction, int | None]:
        chosen = (self.waiting[key] for key in self.cleaned_data["sanctions"])
        return {sanction: sanction.pending_id for sanction in chosen}


class SanctionFilter(forms.Form):
    def __init__(self, *arguments: Any, member: Membership, **options: Any) -> None:
        super().__init__(*arguments, **options)
        unseen = () if member.is_state else (Sanction.Status.PROPOSED, Sanction.Status.DECLINED)
        statuses = [choice for choice in Sanction.Status.choices if choice[0] not in unseen]
        if member.is_state:
            self.fields["plan"] = PlanField(member, required=False, empty_label="All plans")
        self.fields["status"] = forms.ChoiceField(choices=[("", "Any"), *statuses], required=False)


class DatesForm(forms.Form):
    start = DateField(label="From", required=False)
    end = DateField(label="To", required=False)

    def clean(self) -> None:
        start, end = self.cleaned_data.get("start"), self.cleaned_data.get("end")
        if start and end and end < start:
            self.add_error("end", "This is before the first date.")

    def dates(self) -> tuple[date | None, date | None]:
        """None for each if they are not valid."""
        given = self.cleaned_data if self.is_valid() else {}
        return given.get("start"), given.get("end")


class WhatIfForm(forms.Form):
    period = forms.TypedChoiceField(coerce=Period.parse)
    text = forms.CharField(
        label="Draft rulebook",
        required=False,
        help_text="This starts as the rulebook in force. Change a standard, a tier or a percent.",
        widget=forms.Textarea({"rows": 18, "spellcheck": "false", "class": "yaml", "wrap": "off"}),
    )
    file = forms.FileField(
        label="Or a YAML file", required=False, help_text="It is used in place of the text above."
    )

    def __init__(
        self, *arguments: Any, measured: set[Period], year_starts: int = JANUARY, **options: Any
    ) -> None:
        super().__init__(*arguments, **options)
        years = {period.holder("year", year_starts) for period in measured}
        periods = sorted(
            measured | years,
            key=lambda p: (p.holder("year", year_starts), p.cadence, p),
            reverse=True,
        )
        self.fields["period"].choices = [(str(p), p.label) for p in periods]  # type: ignore[attr-defined]

    def clean(self) -> None:
        file = self.cleaned_data.pop("file", None)
        if file and file.size > 2 * limits.MB:
            self.add_error("file", "This is too large to be a rulebook.")
        elif file:
            self.cleaned_data["text"] = decoded(file.read())
        elif not self.cleaned_data.get("text"):
            self.add_error("text", "Provide the draft as text or as a file.")
        if "\x00" in self.cleaned_data.get("text", ""):
            self.add_error("file", "This is not a text file.")
