from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django import forms

from portal.accounts.models import Membership, Plan
from portal.attachments.forms import DocumentsField
from portal.web.forms import DateField, LongText, ReasonForm
from portal.web.uploads import UploadField
from portal.wording import quantity
from sanctions.reconciliation.actions import cost_reports
from sanctions.reconciliation.actions.review import Decision
from sanctions.reconciliation.calculation.tables import (
    ENTRIES,
    PLACES,
    SIDES,
    ZERO,
    Adjustment,
    Answers,
    Response,
)
from sanctions.reconciliation.models import Cycle, Worksheet
from sanctions.reconciliation.rules import Reconciliation
from sanctions.reconciliation.typed_numbers import read_number
from sanctions.reconciliation.worksheet_state import WorksheetState


class FigureField(forms.CharField):
    """A cell of a table, which its label names for a screen reader. A blank cleans to None."""

    def __init__(self, label: str, places: int, initial: Decimal | int | None = None) -> None:
        shown = "" if initial is None else quantity(initial)
        if initial and places == 2:
            shown = f"{initial:,.2f}"
        widget = forms.TextInput({"aria-label": label, "autocomplete": "off", "class": "figure"})
        super().__init__(label=label, required=False, initial=shown, widget=widget)
        self.places = places

    def clean(self, value: Any) -> Decimal | None:
        try:
            return read_number(text, self.places) if (text := super().clean(value)) else None
        except ValueError as error:
            raise forms.ValidationError(str(error)) from error


class CycleDatesForm(forms.Form):
    cutoff = DateField(
        label="Encounter cut-off", help_text="Encounters received after this date are excluded."
    )
    cost_reports_due = DateField()
    release_on = DateField(
        label="Planned release",
        help_text="A plan's days to respond start when you release its comparison.",
    )
    review_due = DateField(label="Review complete by")

    def __init__(
        self, *args: Any, member: Membership, cycle: Cycle | None = None, **options: Any
    ) -> None:
        super().__init__(*args, **options)
        plans = Plan.visible_to(member)
        if cycle:
            plans = plans.exclude(worksheet__cycle=cycle)
        if plans:
            self.fields["plans"] = forms.ModelMultipleChoiceField(
                plans,
                label="Add plans" if cycle else "Plans",
                required=not cycle,
                initial=None if cycle else plans,
                widget=forms.CheckboxSelectMultiple,
            )


class CycleChoiceForm(forms.Form):
    STAKES = {
        "withhold": "decides the withhold",
        "accuracy": "decides the accuracy penalty",
        None: "has no financial effect",
    }

    kind = forms.ChoiceField(label="Cycle", widget=forms.RadioSelect)
    year = forms.IntegerField(label="Calendar year of service", min_value=2000, max_value=2199)

    def __init__(self, *args: Any, rules: Reconciliation, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["kind"].choices = [  # type: ignore[attr-defined]
            (key, f"{kind.title}: {kind.months} months, {self.STAKES[kind.decides]}")
            for key, kind in rules.cycles.items()
        ]


class _WorksheetsField(forms.ModelMultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def label_from_instance(self, worksheet: Worksheet) -> str:
        return str(worksheet.plan)


class ReleaseForm(forms.Form):
    def __init__(self, *args: Any, ready: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["worksheets"] = _WorksheetsField(ready, label="Release to", initial=ready)


class CostReportFileForm(forms.Form):
    file = UploadField(
        label="Cost report file", help_text="Excel or CSV, with a row for each category."
    )


class CostReportForm(forms.Form):
    """A grid for each of the plan's lines of business that the last filing used."""

    def __init__(self, *args: Any, worksheet: Worksheet, **options: Any) -> None:
        super().__init__(*args, **options)
        report = worksheet.cost_reports.last()
        filed = cost_reports.filing_of(report).rows if report else ()
        before = {(row.line_of_business, row.category): row for row in filed}
        lines = dict.fromkeys(line for line, _ in before) or cost_reports.lines_of(worksheet)[:1]
        self.rows = []
        for number, line in enumerate(lines):
            for key, category in cost_reports.categories_of(worksheet).items():
                title = f"{category.title} ({line})" if len(lines) > 1 else category.title
                names = []
                for name, places in (*PLACES.items(), ("member_months", 0)):
                    initial = getattr(before.get((line, key)), name, None)
                    names.append(f"{key}-{name}-{number}")
                    self.fields[names[-1]] = FigureField(
                        f"{title}, {name.replace('_', ' ')}", places, initial
                    )
                self.rows.append((title, key, line, category.unit, [self[name] for name in names]))

    def entries(self) -> Iterator[cost_reports.Entry]:
        for title, key, line, _, cells in self.rows:
            dollars, units, months = (self.cleaned_data[cell.name] for cell in cells)
            months = None if months is None else int(months)
            yield cost_reports.Entry(title, key, dollars or ZERO, units or ZERO, months, line)


class AnswersForm(forms.Form):
    """Tables B and C, and a response to each variance."""

    based_on = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, *args: Any, standing: WorksheetState, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial = {"based_on": standing.number}
        self.worksheet, answers = standing.worksheet, standing.assessment.answers
        for side, table in SIDES.items():
            for row in self.worksheet.comparison.rows:
                for entry, (heading, measure) in ENTRIES.items():
                    self.fields[f"{side}-{row.key}-{entry}"] = FigureField(
                        f"{table}, {row.title}, {heading.lower()}",
                        PLACES[measure],
                        getattr(answers.adjustment(side, row.key), entry) or None,
                    )
        documents = [(pk, document.name) for pk, document in standing.documents.items()]
        for key in self.worksheet.variances:
            response = answers.response(key)
            self.fields[f"explanation-{key}"] = LongText(
                label="Explanation", required=False, initial=response.explanation
            )
            self.fields[f"documents-{key}"] = forms.TypedMultipleChoiceField(
                label="Supporting documents",
                choices=documents,
                coerce=int,
                required=False,
                initial=list(response.documents),
                widget=forms.CheckboxSelectMultiple,
            )
            self.fields[f"files-{key}"] = DocumentsField(
                label="Attach documents", help_text="They are attached when you save."
            )

    def answers(self) -> Answers:
        """A cell that could not be read counts as blank."""
        typed, rows = self.cleaned_data, self.worksheet.comparison.rows
        tables: dict[str, Any] = {
            side: {
                row.key: Adjustment(
                    **{e: typed.get(f"{side}-{row.key}-{e}") or ZERO for e in ENTRIES}
                )
                for row in rows
            }
            for side in SIDES
        }
        responses = {
            key: Response(
                explanation=typed.get(f"explanation-{key}", ""),
                documents=typed.get(f"documents-{key}", ()),
            )
            for key in self.worksheet.variances
        }
        return Answers(responses=responses, **tables)

    def uploads(self) -> dict[str, Any]:
        return {key: self.cleaned_data[f"files-{key}"] for key in self.worksheet.variances}


class WorkbookForm(forms.Form):
    workbook = UploadField(help_text="The workbook that you downloaded for this plan and cycle.")
    documents = DocumentsField(label="Documents that the workbook names")


class VersionForm(forms.Form):
    """Says which version a person had in front of them."""

    version = forms.IntegerField(widget=forms.HiddenInput)


class DecisionsForm(VersionForm):
    """A variance's comment has its key for a name, so that a refusal lands on it."""

    CHOICES = [("accept", "Accept"), ("reject", "Reject"), ("ask", "Ask the plan")]

    def __init__(self, *args: Any, standing: WorksheetState, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial = {"version": standing.number}
        self.review = standing.review
        for key, item in self.review.items():
            self.fields[f"decision-{key}"] = forms.ChoiceField(
                label="Change the decision" if item.decided else "Decision",
                choices=self.CHOICES,
                required=False,
                widget=forms.RadioSelect,
            )
            self.fields[key] = LongText(rows=2, label="Reason or question", required=False)

    def clean(self) -> None:
        for key in self.review:
            if self.cleaned_data.get(key) and not self.cleaned_data.get(f"decision-{key}"):
                self.add_error(
                    f"decision-{key}", "Choose the decision that goes with your comment."
                )
        if not self.errors and not self.decisions():
            raise forms.ValidationError("Choose a decision for at least one variance.")

    def decisions(self) -> list[Decision]:
        typed = self.cleaned_data
        return [
            Decision(key, typed[f"decision-{key}"], typed[key])
            for key in self.review
            if typed[f"decision-{key}"]
        ]


class RepliesForm(forms.Form):
    def __init__(self, *args: Any, standing: WorksheetState, **options: Any) -> None:
        super().__init__(*args, **options)
        for item in standing.questions:
            self.fields[item.variance.key] = LongText(label="Your reply", required=False)

    def clean(self) -> None:
        if not any(self.cleaned_data.values()):
            raise forms.ValidationError("Write a reply to at least one open question.")


class ExtensionForm(ReasonForm):
    due = DateField(label="New due date")

    field_order = ["due", "reason"]
