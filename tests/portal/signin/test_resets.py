"""Whoever broke into an account must keep nothing that opens it once it is reset."""

import pytest
from django.core.management import call_command
from django.test import Client

from portal import signals
from portal.activity.actions import issue_key
from portal.administration import actions
from portal.management.base import PlanwatchCommand
from tests.portal.signin.steps import also, choose_password, enrol, sign_in, verbs, with_password
from tests.support.live import PASSWORD

NEW = "another long passphrase"


def doors_of(member):
    """Return a function that gives the statuses of a new token and a new calendar feed."""
    secret = actions.create_token(name=f"{member.role} feed", days=9, read_only=False, by=member)
    api = Client(headers={"Authorization": f"Bearer {secret}"})
    feed = f"/calendar/{issue_key(by=member)}.ics"
    return lambda: (api.get("/api/v1/plans/").status_code, Client().get(feed).status_code)


def by_link(world, member):
    choose_password(actions.password_link(member.person), NEW)


def by_administrator(world, member):
    actions.reset_second_factor(member=member, by=world.member("administrator"))


def by_resetmfa(world, member):
    call_command("resetmfa", member.person.email)


def by_changepassword(world, member):
    call_command("changepassword", member.person.email)


@pytest.mark.parametrize("reset", [by_link, by_administrator, by_resetmfa, by_changepassword])
def test_a_reset_revokes_what_each_of_the_persons_roles_holds(ohio, monkeypatch, mailoutbox, reset):
    monkeypatch.setattr(PlanwatchCommand, "prepare_database", lambda self: None)
    monkeypatch.setattr("getpass.getpass", lambda prompt: NEW)
    member, heard = ohio.member("submitter"), []
    browser, _, _ = enrol(member)
    member.person.refresh_from_db()
    own, other_role = doors_of(member), doors_of(also(member, ohio, "external_auditor"))
    colleague = doors_of(ohio.member("certifier"))

    def listen(person, **_):
        heard.append(person)

    signals.credentials_reset.connect(listen)
    reset(ohio, member)
    signals.credentials_reset.disconnect(listen)
    ohio.finish()

    assert (own(), other_role(), colleague()) == ((401, 404), (401, 404), (200, 200))
    assert browser.get("/account/").status_code == 302
    assert heard == [member.person]
    assert verbs(ohio, "token.revoked") == ["token.revoked"] * 2
    assert "plan_submitter feed" not in mailoutbox[-1].body
    assert "2 API tokens and 2 calendar feeds" in mailoutbox[-1].body


@pytest.mark.parametrize(("ticked", "after"), [({}, (200, 200)), ({"revoke": "on"}, (401, 404))])
def test_a_change_of_password_lists_tokens_and_offers_to_revoke_them(ohio, ticked, after):
    member = with_password(ohio.member("submitter"))
    browser = sign_in(member).client
    assert 'name="revoke"' not in browser.get("/accounts/password/").text
    doors = doors_of(also(member, ohio, "external_auditor"))

    page = browser.get("/accounts/password/").text
    form = {"oldpassword": PASSWORD, "password1": NEW, "password2": NEW}
    browser.post("/accounts/password/", form | {"oldpassword": "wrong", "revoke": "on"})
    assert doors() == (200, 200)
    browser.post("/accounts/password/", form | ticked)

    assert "external_auditor feed" in page and "Calendar feed" in page
    assert doors() == after
    assert browser.get("/account/").status_code == 200
