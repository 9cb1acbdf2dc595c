import pytest

from portal.activity.models import AuditEvent
from portal.contacts.forms import ContactForm, MailingAddressForm
from portal.contacts.models import Contact
from portal.contacts.selectors import addressee_of
from tests.portal.contacts.route_examples import ADDRESS


def test_a_plan_and_its_state_keep_one_addressee_and_one_address(ohio):
    plan, officer, reviewer = ohio.plan, ohio.browser("compliance"), ohio.api("reviewer")
    assert "without an addressee or a mailing address" in officer.get(f"/plans/{plan.pk}/").text

    first = {"name": "First <b>", "title": "CEO", "topic": "executive", "is_addressee": "on"}
    page = officer.post(f"/plans/{plan.pk}/contacts/new/", first, follow=True).text
    officer.post(f"/plans/{plan.pk}/address/", ADDRESS | {"state_code": "oh", "suite": "Suite 2"})

    assert "First &lt;b&gt;" in page and "First <b>" not in page
    lines = ["First <b>", "CEO", plan.name, "1 Main St", "Suite 2", "Columbus, OH 43215"]
    assert addressee_of(plan).lines == lines

    def send(path, **body):
        return reviewer.post(f"/api/v1/{path}/", body, content_type="application/json")

    second = send("contacts", plan="A", name="Second", is_addressee=True).json()
    send("mailing-addresses", plan="A", legal_name="Plan A, Inc.", **ADDRESS)
    assert addressee_of(plan).lines == ["Second", "Plan A, Inc.", "1 Main St", "Columbus, OH 43215"]
    assert send(f"contacts/{second['id']}/remove").status_code == 204
    assert addressee_of(plan).missing == ["an addressee"]
    assert AuditEvent.unscoped.filter(verb__startswith="contact.").count() == 3

    left = Contact.unscoped.get()
    for role in ("submitter", "certifier", "auditor"):
        assert ohio.browser(role).post(f"/contacts/{left.pk}/", first).status_code == 403


@pytest.mark.parametrize(
    ("field", "value", "valid"),
    [
        ("zip_code", "43215-3414", True),
        ("zip_code", "4321", False),
        ("state_code", "dc", True),
        ("state_code", "XX", False),
    ],
)
def test_an_address_is_checked(field, value, valid):
    assert MailingAddressForm(ADDRESS | {field: value}).is_valid() == valid


@pytest.mark.parametrize(
    ("phone", "valid"),
    [("(614) 555-0100", True), ("+1 614.555.0100 ext. 12", True), ("555-0100", False)],
)
def test_a_phone_number_needs_its_area_code(phone, valid):
    assert ContactForm({"name": "A", "topic": "other", "phone": phone}).is_valid() == valid
