import calendar
from typing import Any

from django import forms

from portal.formats.documents import name_order
from portal.submissions.actions.batches import MOST_FILES
from portal.submissions.store.search import STANDINGS
from portal.web.chosen_rows import ChosenRowsField
from portal.web.forms import DateField, LongText
from portal.web.uploads import Upload, UploadField


class _SeveralFilesInput(forms.FileInput):
    allow_multiple_selected = True


class UploadsField(UploadField):
    """One file or several. They are put in order of name, since a browser's own order varies."""

    widget = _SeveralFilesInput

    def clean(self, data: Any, initial: Any = None) -> list[Upload]:
        files = data if isinstance(data, list | tuple) else [data]
        if len(files) < 2:
            return [super().clean(files[0] if files else None, initial)]
        # An empty file among several is refused by itself, with the reason, when it is read.
        return sorted(map(Upload.posted, files), key=lambda each: name_order(each.name.lower()))

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return super().widget_attrs(widget) | {"data-most-files": MOST_FILES}


class UploadForm(forms.Form):
    file = UploadsField(
        label="Encounter file",
        help_text="837P, 837I, 837D, NCPDP, CSV, Excel or Parquet, zipped or not. "
        f"Choose up to {MOST_FILES} files, and up to 4 GB in all. Several files are processed in "
        "order of name, so an original must sort before its replacement.",
    )
    test = forms.BooleanField(
        label="This is a test file",
        required=False,
        help_text="Test files do not count toward any measure. An 837 or NCPDP file can say so itself.",
    )


class CertifyForm(forms.Form):
    sha256 = forms.CharField(widget=forms.HiddenInput)
    title = forms.CharField(label="Your title", max_length=200)
    attest = forms.BooleanField(label="I make the statement above about this file")


class CertifySeveralForm(forms.Form):
    selected = ChosenRowsField(
        version="[0-9a-fA-F]{64}",
        most=MOST_FILES,
        error_messages={"required": "Select at least one file."},
    )
    title = forms.CharField(label="Your title", max_length=200)
    attest = forms.BooleanField(label="I make the statement above about each file that I selected")


class SearchForm(forms.Form):
    identifier = forms.CharField(
        label="Member ID, claim ID, control number or billing NPI", required=False, max_length=100
    )
    served_from = DateField(label="Service date from", required=False)
    served_to = DateField(label="Service date to", required=False)
    claim_type = forms.ChoiceField(
        required=False,
        choices=[("", "Any")]
        + [(k, k.capitalize()) for k in ("professional", "institutional", "dental", "pharmacy")],
    )
    standing = forms.ChoiceField(
        label="Current status",
        required=False,
        choices=[("", "Any"), *((key, s.label) for key, s in STANDINGS.items())],
    )


class DeletionRequestForm(forms.Form):
    reason = LongText(label="Why can this claim not be corrected?", rows=3)


class DeletionDecisionForm(forms.Form):
    approve = forms.TypedChoiceField(
        label="Decision",
        choices=[("yes", "Consent to the deletion"), ("no", "Decline: the plan must correct it")],
        coerce=lambda choice: choice == "yes",
        widget=forms.RadioSelect,
    )
    reason = LongText(rows=3)


class ProductionForm(forms.Form):
    reason = LongText(help_text="The plan sees this.", rows=3)


class SubmissionDaysForm(forms.Form):
    weekdays = forms.TypedMultipleChoiceField(
        label="Designated days",
        choices=list(enumerate(calendar.day_name)),
        coerce=int,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="With none selected, the plan may send on any day.",
    )


class ExtraDayForm(forms.Form):
    day = DateField()
    reason = LongText(rows=2)
