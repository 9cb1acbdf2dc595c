from typing import Any

from django import forms
from django.db.models import QuerySet

from measures.templatetags.measures import rate, standard
from portal.web.forms import DateField, LongText
from sanctions.corrective_actions.models import Answer, Finding, Notice


class FindingsField(forms.ModelMultipleChoiceField):
    widget = forms.CheckboxSelectMultiple
    default_error_messages = {"invalid_choice": "One of these findings is no longer open."}

    def label_from_instance(self, finding: Finding) -> str:
        return f"{finding}: {rate(finding.result)}, against {standard(finding.result)}"


class FindingsForm(forms.Form):
    def __init__(self, *args: Any, findings: QuerySet[Finding], **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields = {"findings": FindingsField(findings), **self.fields}


class NoticeForm(FindingsForm):
    area = forms.CharField(label="Area of noncompliance", max_length=200)
    severity = forms.ChoiceField(choices=Notice.Severity, widget=forms.RadioSelect)
    recommended_solution = LongText()


class DismissalForm(FindingsForm):
    reason = LongText(help_text="The plan sees this.")


class AnswerForm(forms.Form):
    kind = forms.ChoiceField(
        label="Your answer gives", choices=Answer.Kind, widget=forms.RadioSelect
    )
    resolved_by = DateField(label="For a solution: done by", required=False)
    circumstance = forms.ChoiceField(label="For circumstances: which one", required=False)
    text = LongText(label="Explanation", rows=6)

    def __init__(self, *args: Any, circumstances: dict[str, str], **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["circumstance"].choices = [("", "Choose one"), *circumstances.items()]  # type: ignore[attr-defined]


class DecisionForm(forms.Form):
    decision = forms.ChoiceField(choices=Answer.Decision, widget=forms.RadioSelect)
    reason = LongText(help_text="The plan sees this.")
