from django import forms

from portal.accounts.fields import PlanField
from portal.accounts.models import Membership


class PlanChoiceForm(forms.Form):
    """Narrow a page to one of the state's plans. A plan's own people have nothing to choose."""

    def __init__(self, membership: Membership, plan: str | None) -> None:
        super().__init__({"plan": plan} if plan and membership.is_state else None)
        self.fields["plan"] = PlanField(membership, required=False, empty_label="All plans")
