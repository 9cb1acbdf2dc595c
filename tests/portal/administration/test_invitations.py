"""Nobody is given a role unasked, and no token gains more than it has."""

import re

import pytest
from django.test import Client

from portal.accounts import tokens
from portal.accounts.models import Membership, Person
from portal.activity.models import AuditEvent
from portal.administration import actions
from tests.portal.signin.steps import at, choose_password, link_in, sign_in, with_password
from tests.support.live import PASSWORD

JSON = {"content_type": "application/json"}
REAL_NAME = "Name On The Account"


def invitation(email="new@a.test", role="plan_submitter", **more):
    return {"name": "Typed Name", "email": email, "role": role, **more}


def token_of(member, *collections):
    _, secret = tokens.issue(member, "Directory sync", 9, collections=collections)
    return Client(headers={"Authorization": f"Bearer {secret}"})


def role_of(email, **which):
    return Membership.unscoped.get(person__email=email, **which)


@pytest.fixture
def rival(ohio):
    """Someone of plan B who has an account, and has used it."""
    member = with_password(ohio.member("submitter", "B"))
    Person.objects.filter(pk=member.person_id).update(name=REAL_NAME)
    sign_in(member)
    return member


@pytest.mark.parametrize(
    ("holder", "collections", "role", "waits"),
    [
        ("administrator", ["people"], "state_administrator", True),
        ("administrator", [], "state_administrator", True),
        ("administrator", [], "state_reviewer", True),
        ("compliance", [], "plan_compliance_officer", True),
        ("compliance", [], "plan_certifier", True),
        ("compliance", ["people"], "plan_vendor", True),
        ("compliance", [], "plan_submitter", False),
    ],
)
def test_a_token_invites_only_to_less_than_it_has(
    ohio, mailoutbox, holder, collections, role, waits
):
    api = token_of(ohio.member(holder), *collections)

    made = api.post("/api/v1/people/", invitation(role=role), **JSON)
    api.post(f"/api/v1/people/{made.json()['id']}/invite/")
    Client().post("/accounts/reset/", {"email": "new@a.test"})
    ohio.finish()

    assert made.status_code == 201
    assert role_of("new@a.test").active != waits
    assert any(message.to == ["new@a.test"] for message in mailoutbox) != waits
    assert made.json()["status"] == ("needs_approval" if waits else "invited")


def test_a_signed_in_administrator_approves_what_a_token_asked(ohio, mailoutbox):
    administrator = ohio.member("administrator")
    asked = invitation(role="state_administrator")
    pk = token_of(administrator, "people").post("/api/v1/people/", asked, **JSON).json()["id"]
    ohio.finish()
    (request,) = mailoutbox
    browser = ohio.browser("administrator")

    assert request.to == [administrator.person.email] and "Directory sync" not in request.body
    assert "Directory sync" in browser.get("/people/").text
    assert ohio.browser("reviewer").post(f"/people/{pk}/approve/").status_code == 403
    browser.post(f"/people/{pk}/approve/")
    ohio.finish()
    choose_password(link_in(mailoutbox[-1]), PASSWORD)
    assert sign_in("new@a.test", to="/setup/").status_code == 200
    assert role_of("new@a.test").invitation == ""


def test_a_token_does_not_promote_its_holder_or_bring_back_a_removed_role(ohio):
    administrator, former = ohio.member("administrator"), ohio.member("administrator", number=2)
    actions.remove_role(member=former, by=administrator)
    api = token_of(administrator)

    for member, role in ((administrator, "state_reviewer"), (former, "state_administrator")):
        made = api.post("/api/v1/people/", invitation(member.person.email, role), **JSON).json()
        browser = Client()
        browser.force_login(member.person)
        browser.post("/invitations/", {"accept": made["id"]})

        assert not role_of(member.person.email, role=role).active


def test_an_existing_account_looks_like_a_new_address_until_it_accepts(ohio, rival):
    api, browser = ohio.api("compliance"), ohio.browser("compliance")
    known, new = rival.person.email, "new@a.test"

    answers = [api.post("/api/v1/people/", invitation(e), **JSON).json() for e in (known, new)]
    page = browser.get("/people/").text
    rows = [row for row in re.findall(r"<tr>.*?</tr>", page, re.DOTALL) if "Typed Name" in row]

    assert answers[0] | {"id": 0, "email": ""} == answers[1] | {"id": 0, "email": ""}
    unnamed = {re.sub(r'\S+@[\w.]+|/\d+/|value="[^"]+"', "", row) for row in rows}
    assert (len(rows), len(unnamed)) == (2, 1)
    assert known not in browser.get("/people/?search=Account").text
    for state in ("true", "false"):
        listed = api.get(f"/api/v1/people/?active={state}").text
        assert (known in listed) == (new in listed)
    again = [api.post("/api/v1/people/", invitation(e), **JSON).status_code for e in (known, new)]
    assert again == [409, 409]
    seen = [
        page,
        browser.get("/people/?export=csv").getvalue().decode(),
        browser.get(f"/people/{answers[0]['id']}/two-step/", follow=True).text,
        browser.post(f"/people/{answers[0]['id']}/remove/", follow=True).text,
        api.get("/api/v1/people/").text,
        *AuditEvent.unscoped.filter(plan=ohio.plan).values_list("about", flat=True),
    ]
    assert [text for text in seen if REAL_NAME in text] == []


@pytest.mark.parametrize(("answer", "held"), [("accept", True), ("decline", False)])
def test_the_person_accepts_or_declines(ohio, rival, mailoutbox, answer, held):
    officer = ohio.browser("compliance")
    officer.post("/people/", invitation(rival.person.email))
    offered = role_of(rival.person.email, plan=ohio.plan)
    ohio.finish()
    browser = sign_in(rival).client

    assert not offered.active and mailoutbox[-1].body.endswith("/invitations/")
    assert browser.post("/accounts/switch/", {"member": offered.pk}).status_code == 404
    assert officer.post("/invitations/", {"accept": offered.pk}).status_code == 404
    assert ohio.plan.name in browser.get("/invitations/").text
    browser.post("/invitations/", {answer: offered.pk})

    assert role_of(rival.person.email, plan=ohio.plan).active == held
    assert (REAL_NAME in officer.get("/people/").text) == held
    assert browser.post("/invitations/", {"accept": offered.pk}).status_code == 404


def test_someone_whom_two_plans_invited_before_they_joined_chooses(ohio, mailoutbox):
    for plan in "AB":
        ohio.browser("compliance", plan).post("/people/", invitation(name=f"As {plan} typed"))
    ohio.finish()
    choose_password(link_in(mailoutbox[-1]), PASSWORD)

    page = sign_in("new@a.test")
    assert at(page) == "/invitations/"
    page.client.post("/invitations/", {"accept": role_of("new@a.test", plan__code="B").pk})

    assert not role_of("new@a.test", plan__code="A").active
    assert "As B typed" in page.client.get("/account/").text
