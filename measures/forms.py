from typing import Any

from django import forms

from measures.actions import exclusions
from measures.scorecards.finalizable import MOST_AT_ONCE
from portal.accounts.fields import PeriodField, PlanField
from portal.accounts.models import Membership
from portal.periods import Period
from portal.rulebooks.models import rules_of
from portal.web.chosen_rows import ChosenRowsField
from portal.web.forms import DateField, LongText


class RunForm(forms.Form):
    def __init__(self, *args: Any, member: Membership, **options: Any) -> None:
        super().__init__(*args, **options)
        yearly = any(m.period == "year" for m in rules_of(member.state).measures.values())
        self.fields["period"] = (
            PeriodField("year", 15, state=member.state) if yearly else PeriodField("quarter", 60)
        )
        self.fields["plan"] = PlanField(member, required=False, empty_label="Every plan")


class FinalizeForm(forms.Form):
    reviewed = forms.IntegerField(widget=forms.HiddenInput)


class FinalizeSeveralForm(forms.Form):
    scorecards = ChosenRowsField(
        version="[0-9]{1,18}",
        most=MOST_AT_ONCE,
        error_messages={"required": "Select at least one scorecard."},
    )

    def clean_scorecards(self) -> dict[int, int]:
        return {pk: int(run) for pk, run in self.cleaned_data["scorecards"].items()}


class RestateForm(FinalizeForm):
    reason = LongText(label="Reason for restating", help_text="The plan sees this.", rows=3)


class OutageForm(forms.Form):
    first_day = DateField()
    last_day = DateField(help_text="Include any days that plans needed to catch up.")
    reason = LongText(label="What went wrong", help_text="The plans see this.", rows=3)

    def __init__(self, *args: Any, member: Membership, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["plan"] = PlanField(member, required=False, empty_label="Every plan")
        measures = exclusions.excusable(rules_of(member.state))
        self.fields["measures"] = forms.MultipleChoiceField(
            label="Measures in which errors are excused",
            choices=list(measures.items()),
            initial=list(measures),
            widget=forms.CheckboxSelectMultiple,
        )


class PublicationForm(forms.Form):
    def __init__(self, *args: Any, periods: list[Period], **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["period"] = forms.TypedChoiceField(
            choices=[(str(period), period.label) for period in periods], coerce=Period.parse
        )
        self.fields["format"] = forms.ChoiceField(
            choices={"xlsx": "Excel workbook", "csv": "CSV"},
            initial="xlsx",
            widget=forms.RadioSelect,
        )


class ThroughForm(forms.Form):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["through"] = PeriodField(
            "quarter",
            60,
            label="Last quarter to use",
            help_text="Leave out any quarter whose claims are still coming in.",
        )


class AdoptForm(forms.Form):
    def __init__(self, *args: Any, through: Period, current: Period, **options: Any) -> None:
        super().__init__(*args, **options)
        quarters = [through.shifted(1)]
        while quarters[-1] < current.shifted(6):
            quarters.append(quarters[-1].shifted(1))
        self.fields["effective"] = forms.TypedChoiceField(
            label="First quarter that they apply to",
            help_text="Earlier quarters keep their standards.",
            choices=[(str(quarter), quarter.label) for quarter in quarters],
            coerce=Period.parse,
            initial=str(current.shifted(1)),
        )
