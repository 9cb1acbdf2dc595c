from collections.abc import Mapping
from typing import Any

from django import forms

from portal.rulebooks.schema.packs import Check
from portal.web.forms import DateField


class EnforceForm(forms.Form):
    check = forms.TypedChoiceField()
    start = DateField(
        label="Enforced from",
        help_text="The first day of a month. Earlier months appear on the scorecard as reported only.",
    )
    clause = forms.CharField(
        max_length=2000, help_text="The clause, amendment or notice that holds plans to this check."
    )

    def __init__(self, *args: Any, checks: Mapping[str, Check], **options: Any) -> None:
        super().__init__(*args, **options)
        groups: dict[str, Any] = {"": "Choose one"}
        for key, check in checks.items():
            groups.setdefault(check.group, {})[key] = f"{check.title} ({check.id})"
        self.fields["check"] = forms.TypedChoiceField(choices=groups, coerce=checks.__getitem__)
        if self.initial.get("check") in checks:
            self.fields["check"].widget = forms.HiddenInput()
