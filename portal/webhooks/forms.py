from typing import Any

from django import forms

from portal.accounts.models import Membership
from portal.webhooks.models import EventType


class EndpointForm(forms.Form):
    name = forms.CharField(
        label="What receives it?", help_text="Such as: Compliance ticket system", max_length=100
    )
    url = forms.CharField(
        label="Address",
        help_text="A public address that starts with https://. Redirects are not followed.",
        max_length=2000,
        widget=forms.URLInput,
    )

    def __init__(self, *args: Any, membership: Membership, **options: Any) -> None:
        super().__init__(*args, **options)
        offered = EventType.offered_to(membership)
        self.fields["events"] = forms.MultipleChoiceField(
            label="Send a message when",
            choices=[(event.value, event.label) for event in offered],
            initial=[event.value for event in offered],
            widget=forms.CheckboxSelectMultiple,
            error_messages={"required": "Choose at least one event."},
        )
