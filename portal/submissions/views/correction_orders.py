"""The pages on which the state orders encounters corrected, and withdraws such orders."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.template.defaultfilters import pluralize

from portal.accounts.middleware import MembershipRequest
from portal.accounts.models import Plan
from portal.accounts.roles import Permission
from portal.rulebooks.models import rules_of
from portal.submissions.actions import correction_orders
from portal.web.forms import LongText, bound, errors_on
from portal.web.responses import form_page


class OrderForm(forms.Form):
    control_numbers = forms.CharField(
        widget=forms.Textarea(attrs={"rows": 5}),
        help_text="One on each line. You can paste a column from a download of encounters.",
    )
    reason = LongText(label="What must be corrected, and why", help_text="The plan sees this.")

    def clean_control_numbers(self) -> list[str]:
        return self.cleaned_data["control_numbers"].replace(",", " ").replace(";", " ").split()


class WithdrawalForm(OrderForm):
    reason = LongText(help_text="The plan sees this.", rows=3)


def plan_and_form(
    request: MembershipRequest, pk: int, form_class: type[OrderForm]
) -> tuple[Plan, OrderForm]:
    plan = Plan.find(request.membership, pk)
    request.membership.require(Permission.OVERSEE_INTAKE)
    initial = {"control_numbers": request.GET.get("control_number", "")}
    return plan, bound(request, form_class, initial=initial)


def order(request: MembershipRequest, pk: int) -> HttpResponse:
    plan, form = plan_and_form(request, pk, OrderForm)
    deadline = rules_of(plan.state).deadlines["correct_pend"]
    if form.is_valid():
        with errors_on(form):
            orders = correction_orders.order_corrections(
                plan=plan, by=request.membership, **form.cleaned_data
            )
            what = f"{len(orders):,} encounter{pluralize(len(orders))}"
            messages.success(request, f"Order sent. {plan} has {deadline} to correct {what}.")
            return redirect("pends", plan.pk)
    lead = (
        f"{plan} will have {deadline} to replace or void each encounter. After that, it counts "
        "as an overdue pend."
    )
    title = "Order encounters corrected"
    return form_page(
        request,
        form,
        title=title,
        button="Send the order",
        lead=lead,
        back=plan,
        confirm=f"{plan} is notified now, and its time to correct these encounters begins.",
    )


def withdraw(request: MembershipRequest, pk: int) -> HttpResponse:
    plan, form = plan_and_form(request, pk, WithdrawalForm)
    if form.is_valid():
        with errors_on(form):
            orders = correction_orders.withdraw_orders(
                plan=plan, by=request.membership, **form.cleaned_data
            )
            done = f"{len(orders):,} order{pluralize(len(orders))} withdrawn."
            messages.success(request, f"{done} The plan no longer has to correct these encounters.")
            return redirect("pends", plan.pk)
    lead = f"{plan} will not have to correct these encounters, and they will not count as overdue."
    title = "Withdraw orders to correct"
    return form_page(request, form, title=title, button="Withdraw orders", lead=lead, back=plan)
