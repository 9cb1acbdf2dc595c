"""The page on which the state holds or restarts the time to correct claims."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect

from portal.accounts.middleware import MembershipRequest
from portal.submissions.actions import clock_changes
from portal.submissions.models import ClockChange
from portal.submissions.views.correction_orders import OrderForm, plan_and_form
from portal.web.forms import LongText, errors_on
from portal.web.responses import form_page
from portal.wording import counted

Action = ClockChange.Action
_CHOICES = {
    Action.HOLD: "Hold: the claims have no deadline until you restart the clock",
    Action.RESTART: "Restart: the plan has its full time again, from today",
    Action.UNDO: "Undo: the claims go back to their first deadline",
}
_DONE = {
    Action.HOLD: "The clock is on hold for {}.",
    Action.RESTART: "The clock runs from today for {}.",
    Action.UNDO: "The first deadline applies again to {}.",
}


class ClockForm(OrderForm):
    field_order = ["control_numbers", "action", "reason"]

    action = forms.ChoiceField(label="What to do", choices=_CHOICES, widget=forms.RadioSelect)
    reason = LongText(help_text="Say what the state's error was. The plan sees this.", rows=3)


def change(request: MembershipRequest, pk: int) -> HttpResponse:
    plan, form = plan_and_form(request, pk, ClockForm)
    if form.is_valid():
        with errors_on(form):
            changes = clock_changes.change_clocks(
                plan=plan, by=request.membership, **form.cleaned_data
            )
            done = _DONE[form.cleaned_data["action"]].format(counted(len(changes), "claim"))
            messages.success(request, f"{done} The plan was notified.")
            return redirect("pends", plan.pk)
    lead = (
        f"Use this where the state caused the error. The time that {plan} has already spent on "
        "these claims will not count against it. Final results change only if you restate them."
    )
    title = "Hold or restart the time to correct"
    return form_page(request, form, title=title, button="Change the clock", lead=lead, back=plan)
