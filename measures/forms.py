from typing import Any

from django import forms

from portal.accounts.fields import PeriodField, PlanField
from portal.accounts.models import Member
from portal.rulebooks.models import rules_of


class RunForm(forms.Form):
    def __init__(self, *args: Any, member: Member, **options: Any) -> None:
        super().__init__(*args, **options)
        yearly = any(m.period == "year" for m in rules_of(member.state).measures.values())
        self.fields["period"] = PeriodField("year", 15) if yearly else PeriodField("quarter", 60)
        self.fields["plan"] = PlanField(member, required=False, empty_label="Every plan")
