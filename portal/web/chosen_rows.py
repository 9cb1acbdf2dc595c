"""The checkboxes with which a person picks rows for one step, as they stood when shown."""

import re
from typing import Any

from django import forms


class ChosenRowsField(forms.Field):
    """Each value is `id:version`. It cleans to a dict, so the step can refuse a row that changed."""

    widget = forms.MultipleHiddenInput
    default_error_messages = {"invalid": "The selection could not be read. Select the rows again."}

    def __init__(self, *, version: str, most: int, **options: Any) -> None:
        """`version` is the pattern of what follows the id."""
        super().__init__(**options)
        self.pattern, self.most = re.compile(rf"([0-9]{{1,18}}):({version})"), most

    def to_python(self, value: Any) -> dict[int, str]:
        matches = [self.pattern.fullmatch(each) for each in value or ()]
        if not all(matches):
            raise forms.ValidationError(self.error_messages["invalid"])
        if len(matches) > self.most:
            raise forms.ValidationError(f"Select at most {self.most} at a time.")
        return {int(match[1]): match[2] for match in matches if match}
