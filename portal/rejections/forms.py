from typing import Any

from django import forms

from portal.accounts.models import Membership, Plan
from portal.periods import Period
from portal.rejections.selectors import MOST_MONTHS, USUAL_MONTHS, months_between


class ScopeForm(forms.Form):
    """The plan and the months to show. With nothing chosen, it is the last twelve months."""

    plan = forms.ModelChoiceField[Plan](None, required=False, empty_label="All plans")
    months = forms.TypedChoiceField(
        label="Files received in",
        choices=[(n, f"The last {n} months") for n in (USUAL_MONTHS, 3, 6, 24, MOST_MONTHS)],
        coerce=int,
        required=False,
    )

    def __init__(self, *arguments: Any, membership: Membership, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.this_month = Period.containing(membership.state.today(), "month")
        self.fields["plan"].queryset = Plan.visible_to(membership)  # type: ignore[attr-defined]
        if not membership.is_state:
            del self.fields["plan"]

    def clean_months(self) -> int:
        return self.cleaned_data["months"] or USUAL_MONTHS

    def chosen_months(self) -> list[Period]:
        first = self.this_month.shifted(1 - self.cleaned_data["months"])
        return months_between(first, self.this_month)
