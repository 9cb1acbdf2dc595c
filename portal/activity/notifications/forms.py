from typing import Any

from django import forms

from portal.accounts.models import Membership
from portal.activity import topics
from portal.activity.notifications import inbox


class MailPreferencesForm(forms.Form):
    """A choice for each topic that can be turned off."""

    def __init__(self, *arguments: Any, membership: Membership, **options: Any) -> None:
        super().__init__(*arguments, **options)
        for topic, delivery in inbox.preferences_of(membership).items():
            if topic not in topics.REQUIRED:
                self.fields[topic.value] = forms.ChoiceField(
                    label=topic.label,
                    help_text=topics.EXAMPLES[topic],
                    choices=topics.Delivery.choices,
                    initial=delivery.value,
                    widget=forms.RadioSelect,
                )


class MarkAllReadForm(forms.Form):
    # The newest message on the page, so that one that came later stays unread.
    through = forms.IntegerField(min_value=0, max_value=2**63 - 1)
