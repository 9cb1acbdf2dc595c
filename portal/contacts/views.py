from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from portal.accounts.middleware import MembershipRequest
from portal.accounts.models import Plan
from portal.contacts import actions
from portal.contacts.forms import ContactForm, MailingAddressForm
from portal.contacts.models import Contact, MailingAddress
from portal.contacts.selectors import directory_of
from portal.web.forms import bound, errors_on, flashed
from portal.web.responses import form_page


def contacts(request: MembershipRequest, pk: int) -> HttpResponse:
    plan = Plan.find(request.membership, pk)
    context = {"plan": plan, "directory": directory_of(plan, request.membership)}
    return render(request, "contacts/contacts.html", context)


def add_contact(request: MembershipRequest, pk: int) -> HttpResponse:
    return _contact_form(request, Plan.find(request.membership, pk), None)


def edit_contact(request: MembershipRequest, pk: int) -> HttpResponse:
    contact = Contact.find(request.membership, pk)
    return _contact_form(request, contact.plan, contact)


def _contact_form(request: MembershipRequest, plan: Plan, contact: Contact | None) -> HttpResponse:
    membership = request.membership
    actions.require_editor(membership, plan)
    addressed = Contact.visible_to(membership).filter(plan=plan, is_addressee=True).exists()
    initial = vars(contact) if contact else {"is_addressee": not addressed}
    form = bound(request, ContactForm, initial=initial)
    if form.is_valid():
        with errors_on(form):
            fields = form.cleaned_data
            saved = actions.save_contact(plan=plan, contact=contact, by=membership, **fields)
            letters = " New letters will be addressed to them." if saved.is_addressee else ""
            messages.success(request, f"{saved} is saved as a contact.{letters}")
            return redirect("plan-contacts", plan.pk)
    title = "Edit contact" if contact else "Add a contact"
    lead = "Being a contact gives no access to Planwatch."
    return form_page(request, form, title=title, lead=lead, button="Save contact", back=plan)


@require_POST
def remove_contact(request: MembershipRequest, pk: int) -> HttpResponse:
    contact = Contact.find(request.membership, pk)
    then = " Choose a new addressee for the state's letters." if contact.is_addressee else ""
    with flashed(request, f"{contact} is no longer a contact.{then}"):
        actions.remove_contact(contact=contact, by=request.membership)
    return redirect("plan-contacts", contact.plan_id)


def mailing_address(request: MembershipRequest, pk: int) -> HttpResponse:
    membership, plan = request.membership, Plan.find(request.membership, pk)
    actions.require_editor(membership, plan)
    saved = MailingAddress.visible_to(membership).filter(plan=plan).first()
    form = bound(request, MailingAddressForm, initial=vars(saved) if saved else None)
    if form.is_valid():
        actions.save_mailing_address(plan=plan, by=membership, **form.cleaned_data)
        messages.success(request, "The mailing address is saved. New letters will use it.")
        return redirect("plan-contacts", plan.pk)
    lead = "The state's letters carry this address. Letters already sent do not change."
    return form_page(
        request, form, title="Mailing address", lead=lead, button="Save address", back=plan
    )
