from typing import Any

from django import forms

from measures.validation_reports.models import ValidationReport
from portal.accounts.fields import PlanField
from portal.accounts.models import Membership
from portal.attachments.forms import DocumentsField
from portal.periods import Period
from portal.web.forms import DateField

Kind = ValidationReport.Kind
_YEARS_OFFERED, _QUARTERS_OFFERED = 12, 12


class ReportForm(forms.Form):
    def __init__(self, *args: Any, member: Membership, **options: Any) -> None:
        super().__init__(*args, **options)
        kinds = [each for each in Kind.choices if member.is_state or each[0] != Kind.MCPAR]
        self.fields["kind"] = forms.ChoiceField(label="Report", choices=kinds)
        if member.is_state:
            self.fields["plan"] = PlanField(
                member,
                required=False,
                empty_label="All plans",
                help_text="A validation report is of one plan, and MCPAR's fields are of all.",
            )
        today = member.state.today()
        year = Period.containing(today, "year", member.state.year_starts)
        groups = (
            ("Years", year, _YEARS_OFFERED),
            ("Quarters", Period.containing(today, "quarter"), _QUARTERS_OFFERED),
        )
        self.fields["period"] = forms.TypedChoiceField(
            choices=[
                (name, [(str(p), p.label) for p in map(latest.shifted, range(0, -number, -1))])
                for name, latest, number in groups
            ],
            coerce=Period.parse,
            initial=str(year),
        )


class PostingForm(forms.Form):
    posted_at = forms.URLField(
        label="Where the results are posted",
        max_length=500,
        assume_scheme="https",
        help_text="The address on the state's website, as 42 CFR 438.602(g) requires.",
    )


class AuditForm(PostingForm):
    auditor = forms.CharField(label="Auditing organization", max_length=200)
    completed_on = DateField(label="Completed on")
    covers_from = DateField(label="First date of service examined")
    covers_to = DateField(label="Last date of service examined")
    documents = DocumentsField(label="The auditor's report")

    def __init__(self, *args: Any, member: Membership, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["plan"] = PlanField(member)
        self.fields["posted_at"].required = False
        self.order_fields(["plan", "auditor", "completed_on", "covers_from", "covers_to"])
