"""The form for a version of a CAP. Its lists grow by rows, with no JavaScript."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.forms import BoundField

from portal.rulebooks.schema import Rulebook
from portal.web.forms import DateField, LongText
from portal.wording import BOUND_WORDS
from sanctions.corrective_actions.forms.steps import (
    DraftableForm,
    FindingsField,
    ReasonForm,
    measure_choices,
)
from sanctions.corrective_actions.models import Finding
from sanctions.corrective_actions.proposals import MOST_ROWS
from sanctions.corrective_actions.terms import Terms

COLUMNS = {
    "actions": ("action", "owner"),
    "milestones": ("title", "due", "evidence"),
    "targets": ("measure", "comparison", "value"),
}


def _offer_findings(form: forms.Form, findings: QuerySet[Finding] | None) -> None:
    if findings:
        form.fields["findings"] = FindingsField(
            findings,
            label="Open findings to bring under this CAP",
            help_text="The letter serves as the plan's notice of these findings. Each needs a target.",
            required=False,
        )


class ChangesForm(ReasonForm):
    def __init__(self, *args: Any, findings: QuerySet[Finding], **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["reason"].label = "What the new version must change"
        _offer_findings(self, findings)


class VersionForm(DraftableForm):
    root_cause = LongText(help_text="Why the errors happened, not only what they were.", rows=5)
    target_date = DateField(
        help_text="The date by which all actions are complete and the targets are met."
    )
    note = LongText(label="Note to send with this version", rows=3, required=False)

    def __init__(
        self, *args: Any, rules: Rulebook, findings: QuerySet[Finding] | None, **options: Any
    ) -> None:
        super().__init__(*args, **options)
        _offer_findings(self, findings)
        self.measures = measure_choices(rules, "Choose a measure")
        self.counts = {part: self._count(part) for part in COLUMNS}
        for part in COLUMNS:
            for number in range(1, self.counts[part] + 1):
                for column, field in self._row(part, number).items():
                    field.required = False
                    self.fields[f"{part}-{number}-{column}"] = field
            for number, row in enumerate(self.initial.get(part, []), 1):
                if part == "targets" and row.get("measure"):
                    row = row | {"measure": f"{row['measure']}|{row.get('stratum', '')}"}
                self.initial.update({f"{part}-{number}-{column}": row[column] for column in row})
        # Faults of a whole list are shown under these.
        self.fields |= {part: forms.Field(required=False) for part in COLUMNS}

    def _count(self, part: str) -> int:
        if self.is_bound:
            numbers = range(1, MOST_ROWS + 1)
            return max([1, *(n for n in numbers if f"{part}-{n}-{COLUMNS[part][0]}" in self.data)])
        return min(len(self.initial.get(part, [])) + 1, MOST_ROWS)

    def _row(self, part: str, number: int) -> dict[str, forms.Field]:
        if part == "actions":
            return {
                "action": forms.CharField(label=f"Action {number}", max_length=1000),
                "owner": forms.CharField(label="Owner", max_length=200),
            }
        if part == "milestones":
            return {
                "title": forms.CharField(label=f"Milestone {number}", max_length=300),
                "due": DateField(label="Due"),
                "evidence": forms.CharField(label="Evidence to be provided", max_length=300),
            }
        return {
            "measure": forms.ChoiceField(label=f"Target {number}", choices=self.measures),
            "comparison": forms.ChoiceField(label="Must be", choices=BOUND_WORDS),
            "value": forms.DecimalField(label="Rate", max_digits=18, decimal_places=6),
        }

    def rows(self) -> dict[str, list[list[BoundField]]]:
        return {
            part: [
                [self[f"{part}-{n}-{column}"] for column in columns] for n in self._numbers(part)
            ]
            for part, columns in COLUMNS.items()
        }

    def _numbers(self, part: str) -> range:
        return range(1, self.counts[part] + 1)

    def clean(self) -> dict[str, Any]:
        for part in COLUMNS:
            self.cleaned_data[part] = list(self._filled(part))
        return self.cleaned_data

    def _filled(self, part: str) -> Iterator[dict[str, Any]]:
        for number in self._numbers(part):
            names = {column: f"{part}-{number}-{column}" for column in COLUMNS[part]}
            given = {column: self.cleaned_data.pop(name, None) for column, name in names.items()}
            row = {column: str(value) for column, value in given.items() if value not in (None, "")}
            if not row.keys() - {"comparison"}:
                continue
            for column in () if self.saving else names.keys() - row.keys():
                if names[column] not in self.errors:
                    self.add_error(names[column], "Fill this in, or clear the row.")
            if "measure" in row:
                row["measure"], _, row["stratum"] = row["measure"].partition("|")
            yield row

    def draft_values(self) -> dict[str, Any]:
        return super().draft_values() | {part: self.cleaned_data[part] for part in COLUMNS}

    def proposal(self) -> dict[str, Any]:
        """The arguments of caps.propose_version."""
        given = dict(self.cleaned_data)
        terms = {name: given.pop(name) for name in Terms.model_fields if name in given}
        return given | {"terms": Terms.model_validate(terms)}
