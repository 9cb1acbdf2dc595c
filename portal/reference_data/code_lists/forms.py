from django import forms

from portal.reference_data.code_lists.catalog import LISTS
from portal.web.forms import DateField
from portal.web.uploads import UploadField

LIST_CHOICES = [(key, each.title) for key, each in LISTS.items()]


class CodeListForm(forms.Form):
    upload = UploadField(
        label="File",
        help_text="The publisher's file or zip as you downloaded it, or a table of code, start "
        "and end.",
    )
    code_list = forms.ChoiceField(
        label="Which list is it?",
        choices=[("", "The one that the file shows"), *LIST_CHOICES],
        required=False,
    )
    first_day = DateField(
        label="First date of service",
        required=False,
        help_text="Leave it blank for a file of CMS, NUCC or X12, or a table with start dates.",
    )
    last_day = DateField(
        label="Last date of service",
        required=False,
        help_text="If blank, an ICD release ends on September 30, and a HCPCS, CPT or CDT release "
        "on December 31. Any other list runs until its next edition.",
    )
