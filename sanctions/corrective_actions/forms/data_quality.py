from django import forms

from portal.attachments.forms import DocumentsField
from portal.web.forms import LongText


class RaisedFindingForm(forms.Form):
    title = forms.CharField(label="Summary of the finding", max_length=200)
    description = LongText(rows=10, label="What you found", help_text="The plan sees this.")
    section = forms.CharField(
        label="Contract section", help_text="Letters cite this.", max_length=300, required=False
    )
    documents = DocumentsField()
