from collections.abc import Sequence
from typing import Any

from django import forms

from portal.periods import Period
from sanctions.oversight.report.scope import Edition


class ReportForm(forms.Form):
    period = forms.TypedChoiceField(label="Quarter or year", coerce=Period.parse)
    edition = forms.ChoiceField(
        choices={
            Edition.INTERNAL.value: "Internal: everything, including what is not yet final",
            Edition.PUBLIC.value: "Public: final results and decisions, with small counts hidden",
        },
        initial=Edition.INTERNAL.value,
        widget=forms.RadioSelect,
    )

    def __init__(self, *args: Any, periods: Sequence[Period], **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["period"].choices = [(str(each), each.label) for each in periods]  # type: ignore[attr-defined]
