"""The short forms: each is one step of a case."""

import re
from collections.abc import Collection
from typing import Any

from django import forms
from django.db.models import QuerySet

from measures.actions.exclusions import excusable
from portal.accounts.fields import PlanField
from portal.accounts.models import Membership
from portal.accounts.roles import Permission, roles_with
from portal.attachments.forms import DocumentsField
from portal.rulebooks.schema import Rulebook
from portal.web.forms import DateField, LongText
from sanctions.corrective_actions.models import Answer, Draft, ExceptionRequest, Finding, Notice
from sanctions.corrective_actions.terms import measure_names
from sanctions.corrective_actions.wording import shortfall
from sanctions.step_form import StepForm as StepForm


def reviewers_for(member: Membership) -> QuerySet[Membership]:
    reviewers = Membership.visible_to(member).filter(role__in=roles_with(Permission.REVIEW_CASES))
    return reviewers.filter(active=True).select_related("person").order_by("person__name")


def measure_choices(rules: Rulebook, blank: str) -> list[tuple[str, str]]:
    return [("", blank), *(("|".join(key), name) for key, name in measure_names(rules).items())]


def circumstance_choices(rules: Rulebook) -> list[tuple[str, str]]:
    return [("", "Choose one"), *rules.acceptable_circumstances.items()]


class FindingsField(forms.ModelMultipleChoiceField):
    widget = forms.CheckboxSelectMultiple
    default_error_messages = {
        "invalid_choice": "One of these findings is no longer open. Choose from those that are.",
        "required": "Choose at least one finding.",
    }

    def label_from_instance(self, finding: Finding) -> str:
        return ": ".join(filter(None, [finding.title, shortfall(finding)]))


class FindingsForm(forms.Form):
    def __init__(self, *args: Any, findings: QuerySet[Finding], **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields = {"findings": FindingsField(findings), **self.fields}


class NoticeForm(FindingsForm):
    area = forms.CharField(label="Area of noncompliance", max_length=200)
    severity = forms.ChoiceField(choices=Notice.Severity, widget=forms.RadioSelect)
    recommended_solution = LongText()
    documents = DocumentsField()


class AnyPlansFindingsField(FindingsField):
    def label_from_instance(self, finding: Finding) -> str:
        return f"{finding.plan}: {super().label_from_instance(finding)}"


class NoticesForm(forms.Form):
    severity = forms.ChoiceField(choices=Notice.Severity, widget=forms.RadioSelect)
    recommended_solution = LongText(
        help_text="Every plan gets these words, so do not name any plan."
    )

    def __init__(self, *args: Any, findings: QuerySet[Finding], **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields = {"findings": AnyPlansFindingsField(findings), **self.fields}


class DismissalForm(FindingsForm):
    reason = LongText(help_text="The plan sees this.")


class FindingForm(forms.Form):
    plan = forms.Field()
    title = forms.CharField(label="Summary of the finding", max_length=200)
    description = LongText(label="What you found", help_text="The plan sees this.")
    section = forms.CharField(
        label="Contract section",
        help_text="Letters cite this. If you leave it empty, they cite the related measure's section.",
        max_length=300,
        required=False,
    )
    measure = forms.ChoiceField(label="Related measure", required=False)
    period = forms.CharField(
        help_text="Optional. Write it as 2026, 2026Q3 or 2026-07.", required=False
    )
    documents = DocumentsField()

    def __init__(self, *args: Any, member: Membership, rules: Rulebook, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["plan"] = PlanField(member)
        self.fields["measure"].choices = measure_choices(rules, "None")  # type: ignore[attr-defined]

    def clean(self) -> dict[str, Any]:
        measure, _, stratum = self.cleaned_data.get("measure", "").partition("|")
        return self.cleaned_data | {"measure": measure, "stratum": stratum}


class DraftableForm(StepForm):
    """With `saving`, nothing is required."""

    def __init__(self, *args: Any, draft: Draft | None, saving: bool, **options: Any) -> None:
        super().__init__(*args, **options)
        self.saving = saving
        self.fields["documents"] = DocumentsField()
        if draft and draft.files:
            self.fields["discard"] = forms.MultipleChoiceField(
                label="Documents saved with the draft",
                help_text="These will be sent too. Check any that you want to remove.",
                choices=[(file["key"], file["name"]) for file in draft.files],
                widget=forms.CheckboxSelectMultiple,
                required=False,
            )
        for field in self.fields.values():
            field.required = field.required and not saving

    def draft_values(self) -> dict[str, Any]:
        apart = ("turn", "documents", "discard", "findings")
        return {n: str(v) for n, v in self.cleaned_data.items() if v and n not in apart}


class AnswerForm(DraftableForm):
    kind = forms.ChoiceField(label="Type of answer", choices=Answer.Kind, widget=forms.RadioSelect)
    starts_on = DateField(label="For a solution: start date", required=False)
    resolved_by = DateField(label="For a solution: completion date", required=False)
    circumstance = forms.ChoiceField(label="For circumstances: which one applies", required=False)
    text = LongText(label="Explanation", rows=6)

    def __init__(self, *args: Any, rules: Rulebook, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["circumstance"].choices = circumstance_choices(rules)  # type: ignore[attr-defined]


class ReasonForm(StepForm):
    reason = LongText(help_text="The plan and the state both see this.")


class DecisionForm(ReasonForm):
    field_order = ["decision"]
    decision = forms.ChoiceField(
        choices={
            "accept": "Accept the answer",
            "return": "Return the answer for revision",
            "escalate": "Escalate to a corrective action plan",
        },
        widget=forms.RadioSelect,
    )


class ExceptionDecisionForm(DecisionForm):
    decision = forms.ChoiceField(
        choices={"approve": "Approve, and exclude these claims", "deny": "Deny"},
        widget=forms.RadioSelect,
    )


class ExtensionForm(ReasonForm):
    field_order = ["due"]
    due = DateField(label="New deadline")


class ClosingForm(ReasonForm):
    field_order = ["outcome"]
    outcome = forms.ChoiceField(
        choices={"met": "Met", "not_met": "Not met, which allows a sanction"},
        widget=forms.RadioSelect,
    )

    def offer_only(self, outcomes: Collection[str]) -> None:
        field: Any = self.fields["outcome"]
        field.choices = [(key, label) for key, label in field.choices if key in outcomes]


class AgreementForm(StepForm):
    version = forms.IntegerField(widget=forms.HiddenInput)


class EvidenceForm(forms.Form):
    text = LongText(label="What was done")
    documents = DocumentsField(label="Evidence", required=True)


class ReopeningForm(forms.Form):
    reason = LongText(label="What is still missing", help_text="The plan sees this.")


class MessageForm(forms.Form):
    prefix = "message"
    text = LongText(label="Message", rows=3)
    documents = DocumentsField(label="Attachments")


class StateMessageForm(MessageForm):
    # A choice with no default, so that nobody sends a private note to the plan by oversight.
    state_only = forms.TypedChoiceField(
        label="Who sees it",
        choices={"no": "The plan and the state", "yes": "State staff only"},
        coerce="yes".__eq__,
        widget=forms.RadioSelect,
    )


class ReviewerField(forms.ModelChoiceField):
    def label_from_instance(self, reviewer: Membership) -> str:
        return str(reviewer.person)


class AssignmentForm(forms.Form):
    def __init__(self, *args: Any, member: Membership, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["reviewer"] = ReviewerField(
            reviewers_for(member), empty_label="Unassigned", required=False
        )


class ExceptionForm(forms.Form):
    circumstance = forms.ChoiceField(label="Cause of the delay")
    explanation = LongText(rows=5)
    documents = DocumentsField(required=True)
    measures = forms.MultipleChoiceField(
        label="Measures to exclude the claims from", widget=forms.CheckboxSelectMultiple
    )
    claim_type = forms.ChoiceField(
        label="Type of claim", choices=[("", "Any"), *ExceptionRequest.CLAIM_TYPES], required=False
    )
    served_from = DateField(label="First date of service", required=False)
    served_to = DateField(label="Last date of service", required=False)
    received_from = DateField(label="First date submitted", required=False)
    received_to = DateField(label="Last date submitted", required=False)
    claim_ids = LongText(
        label="Claim IDs",
        help_text="Your own claim IDs or the state's control numbers, one per line.",
        required=False,
    )

    def __init__(self, *args: Any, rules: Rulebook, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["circumstance"].choices = circumstance_choices(rules)  # type: ignore[attr-defined]
        self.fields["measures"].choices = excusable(rules)  # type: ignore[attr-defined]

    def clean_claim_ids(self) -> list[str]:
        ids = (each.strip() for each in re.split(r"[\r\n,;\t]", self.cleaned_data["claim_ids"]))
        return list(dict.fromkeys(filter(None, ids)))
