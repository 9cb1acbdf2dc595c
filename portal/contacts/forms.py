from django import forms

from portal.contacts import formats
from portal.contacts.models import Contact


class ContactForm(forms.Form):
    name = forms.CharField(max_length=200)
    title = forms.CharField(label="Job title", max_length=200, required=False)
    topic = forms.ChoiceField(
        label="Contact for", choices=Contact.Topic.choices, initial=Contact.Topic.COMPLIANCE
    )
    email = forms.EmailField(label="E-mail address", max_length=254, required=False)
    phone = forms.CharField(
        max_length=40, required=False, validators=[formats.PHONE], widget=forms.TelInput
    )
    is_addressee = forms.BooleanField(
        label="Address the state's letters to this person",
        help_text="A plan has one addressee. Choosing this person replaces the current one.",
        required=False,
    )


class MailingAddressForm(forms.Form):
    legal_name = forms.CharField(
        max_length=200,
        required=False,
        help_text="The name in the contract, if it differs from the plan's name here.",
    )
    street = forms.CharField(label="Street address or PO box", max_length=200)
    suite = forms.CharField(label="Suite, floor or department", max_length=200, required=False)
    city = forms.CharField(max_length=100)
    state_code = forms.CharField(
        label="State",
        help_text="Two letters, such as OH.",
        max_length=2,
        validators=[formats.check_state_code],
    )
    zip_code = forms.CharField(label="ZIP code", max_length=10, validators=[formats.ZIP_CODE])
