from typing import Any

from django import forms

from portal.accounts.fields import PlanField
from portal.accounts.models import Member
from portal.accounts.roles import PLAN_ROLES, Role
from portal.web.forms import DateField


class PlanForm(forms.Form):
    name = forms.CharField(max_length=200)
    line_of_business = forms.CharField(
        max_length=40, required=False, help_text="Where the contract tells them apart, such as MMC."
    )
    start_date = DateField(label="First day with Medicaid members", required=False)

    def clean_line_of_business(self) -> str:
        return self.cleaned_data["line_of_business"].upper()


class NewPlanForm(PlanForm):
    code = forms.RegexField(
        r"^[\w.-]+$",
        max_length=40,
        help_text="How your tables name this plan. It cannot be changed.",
        error_messages={"invalid": "Use letters, digits, dots, hyphens and underscores."},
    )
    field_order = ["name", "code"]


class InviteForm(forms.Form):
    name = forms.CharField(max_length=200)
    email = forms.EmailField(label="E-mail address")

    def __init__(self, *args: Any, member: Member, **options: Any) -> None:
        super().__init__(*args, **options)
        roles = [(role.value, role.label) for role in (Role if member.is_state else PLAN_ROLES)]
        self.fields["role"] = forms.ChoiceField(choices=roles, widget=forms.RadioSelect)
        if member.is_state:
            self.fields["plan"] = PlanField(member, required=False, empty_label="None: state staff")


class TokenForm(forms.Form):
    name = forms.CharField(label="What is it for?", max_length=100)
    days = forms.IntegerField(label="Days until it expires", min_value=1, max_value=366, initial=90)
    read_only = forms.BooleanField(label="Read only", required=False)
