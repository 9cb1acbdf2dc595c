from django import forms

from portal.search.registry import LONGEST_QUERY


class SearchForm(forms.Form):
    query = forms.CharField(
        max_length=LONGEST_QUERY, error_messages={"required": "Enter something to search for."}
    )
    claims = forms.BooleanField(required=False)
