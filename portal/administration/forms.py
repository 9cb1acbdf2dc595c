from typing import Any

from django import forms
from django.contrib.auth import password_validation
from holidays import country_holidays

from portal.accounts.fields import PlanField
from portal.accounts.models import Membership
from portal.accounts.roles import PLAN_ROLES, Role
from portal.administration import first_run
from portal.formats.payer_ids import parse_payer_ids
from portal.periods import JANUARY, Period
from portal.rulebooks import catalog
from portal.rulebooks.describe import in_words
from portal.rulebooks.forms import ZONES, RulebookChoiceForm
from portal.rulebooks.schema import Rulebook
from portal.web.api import COLLECTIONS
from portal.web.forms import DateField, FigureField


class PayerIdsField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        try:
            return parse_payer_ids(super().clean(value))
        except ValueError as error:
            raise forms.ValidationError(str(error)) from error


class PlanForm(forms.Form):
    name = forms.CharField(max_length=200)
    line_of_business = forms.CharField(
        max_length=40,
        required=False,
        help_text="Its code, if the contract has several, such as MMC for mainstream managed care.",
    )
    start_date = DateField(label="First day with Medicaid members", required=False)
    payer_ids = PayerIdsField(
        label="Payer and submitter IDs",
        required=False,
        help_text=(
            "Every ID by which the plan names itself in 837 and NCPDP files, separated by commas. "
            "They distinguish the plan's payment from another insurer's, in files received from now on."
        ),
    )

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
    email = forms.EmailField(label="E-mail address", max_length=254)

    def __init__(self, *args: Any, member: Membership, **options: Any) -> None:
        super().__init__(*args, **options)
        roles = [(role.value, role.label) for role in (Role if member.is_state else PLAN_ROLES)]
        self.fields["role"] = forms.ChoiceField(choices=roles, widget=forms.RadioSelect)
        if member.is_state:
            self.fields["plan"] = PlanField(member, required=False, empty_label="None: state staff")


class TokenForm(forms.Form):
    name = forms.CharField(label="What is it for?", max_length=100)
    days = forms.IntegerField(label="Days until it expires", min_value=1, max_value=366, initial=90)
    read_only = forms.BooleanField(label="Read only", required=False)
    collections = forms.MultipleChoiceField(
        label="Limit it to",
        help_text="If you select none, the token has all of your role's access.",
        required=False,
        choices=lambda: [(name, in_words(name.replace("-", "_"))) for name in sorted(COLLECTIONS)],
        widget=forms.CheckboxSelectMultiple,
    )


class TermForm(forms.Form):
    term = forms.ChoiceField(required=False)
    other = forms.CharField(
        label="Name of another term",
        max_length=100,
        required=False,
        help_text="Only for a term that is not in the list.",
    )
    period = forms.CharField(help_text="A year, quarter or month: 2026, 2026Q3 or 2026-07.")
    value = FigureField()

    def __init__(self, *args: Any, rules: Rulebook, **options: Any) -> None:
        super().__init__(*args, **options)
        self.year_starts = rules.calendar.year_starts
        if self.year_starts != JANUARY:
            self.fields[
                "period"
            ].help_text = "A fiscal year, quarter or month: FY2027, 2026Q3 or 2026-07."
        known = [(term.name, term.label) for term in catalog.terms_of(rules).values()]
        self.fields["term"] = forms.ChoiceField(
            choices=[*known, ("", "Another term")], required=False
        )
        if known and not self.is_bound:
            self.initial.setdefault("term", known[0][0])

    def clean_period(self) -> Period:
        try:
            return Period.parse(self.cleaned_data["period"], self.year_starts)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from error

    def clean(self) -> None:
        listed, other = self.cleaned_data.get("term"), self.cleaned_data.pop("other", "")
        if bool(listed) == bool(other):
            self.add_error("other", 'Choose a term, or choose "Another term" and name it here.')
        self.cleaned_data["term"] = listed or other


class FirstRunForm(RulebookChoiceForm):
    code = forms.CharField(
        label="Set-up code",
        max_length=100,
        help_text="The server printed it when it started. Ask whoever runs the server.",
        widget=forms.TextInput({"autocomplete": "off"}),
    )
    name = forms.CharField(label="Your name", max_length=200)
    email = forms.EmailField(label="Your e-mail address", max_length=254)
    password = forms.CharField(
        strip=False,
        help_text="At least 12 characters.",
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )
    again = forms.CharField(
        label="Password again",
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )
    state = forms.CharField(label="State's name", max_length=100, required=False)
    agency = forms.CharField(label="Agency's name", max_length=200, required=False)
    time_zone = forms.ChoiceField(choices={"": "As in the rulebook"} | ZONES, required=False)
    holidays = forms.ChoiceField(
        label="Public holidays of",
        required=False,
        choices=lambda: [
            ("", "As in the rulebook, or else the nation"),
            *sorted(
                (code, name) for name, code in country_holidays("US").subdivisions_aliases.items()
            ),
        ],
    )

    def first_choices(self) -> dict[str, str]:
        return {
            first_run.EXISTING + state.slug: f"{state}, which is already loaded here"
            for state in first_run.unclaimed_states()
        }

    def clean_password(self) -> str:
        password_validation.validate_password(self.cleaned_data["password"])
        return self.cleaned_data["password"]

    def clean(self) -> None:
        again = self.cleaned_data.pop("again", None)
        if again and self.cleaned_data.get("password", again) != again:
            self.add_error("again", "The two passwords differ.")
