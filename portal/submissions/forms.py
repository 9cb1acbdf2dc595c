import calendar

from django import forms

from portal.submissions.store.search import STANDINGS
from portal.web.forms import DateField, LongText
from portal.web.uploads import UploadField


class UploadForm(forms.Form):
    file = UploadField(
        label="Encounter file",
        help_text="837P, 837I, 837D, NCPDP, CSV, Excel or Parquet, zipped or not. Up to 4 GB.",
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
        required=False, choices=[("", "Any"), *((key, s.label) for key, s in STANDINGS.items())]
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
