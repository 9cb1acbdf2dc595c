import pytest
from allauth.mfa.models import Authenticator
from django.apps import apps
from django.contrib.sessions.models import Session
from django.core.management import call_command

from portal.administration import actions, first_run
from portal.management.base import PlanwatchCommand
from portal.signin import receivers, second_factor
from tests.portal.signin.steps import (
    CODE,
    LOGIN,
    SET_UP,
    also,
    at,
    choose_password,
    code_of,
    codes_on,
    enrol,
    enter,
    events,
    key_on,
    link_in,
    sign_in,
    verbs,
    with_password,
)
from tests.support.live import PASSWORD
from tests.support.world import World


def test_an_invited_person_sees_nothing_until_they_set_up_an_app(ohio, settings, mailoutbox):
    settings.MFA_REQUIRED = True
    invited = actions.invite(
        email="new@a.test",
        name="New",
        role="state_reviewer",
        plan=None,
        by=ohio.member("administrator"),
    )
    ohio.finish()
    choose_password(link_in(mailoutbox[-1]), PASSWORD)

    page, thief = sign_in(invited, to="/plans/"), sign_in(invited).client
    browser, key = page.client, key_on(page)
    assert at(page) == SET_UP
    assert browser.post("/account/", {"name": "feed", "days": 1}).url == SET_UP
    assert browser.get("/plans/", headers={"HX-Request": "true"})["HX-Redirect"] == SET_UP
    assert key_on(browser.get(SET_UP)) == key, "a reload keeps what the app has scanned"
    stored = [str([session.get_decoded() for session in Session.objects.all()])]
    assert "code is wrong" in browser.post(SET_UP, {"code": code_of(key, 300)}).text

    page = browser.post(SET_UP, {"code": code_of(key)}, follow=True)
    assert len(set(codes_on(page))) == 10 and 'href="/plans/">I have saved' in page.text
    assert codes_on(browser.get(at(page), follow=True)) == [], "they are shown once"
    assert browser.get("/plans/").status_code == 200
    assert at(thief.get("/plans/", follow=True)) == LOGIN

    stored += [str(factor.data) for factor in Authenticator.objects.all()]
    assert key.replace(" ", "") not in "".join(stored)
    assert verbs(ohio, "second_factor") == ["second_factor.added"]
    ohio.finish()
    assert "authenticator app was added" in mailoutbox[-1].subject


def test_the_first_administrator_must_set_one_up_too(db, client, settings):
    settings.MFA_REQUIRED = True
    form = {"name": "A", "email": "a@state.test", "password": PASSWORD, "again": PASSWORD}
    form |= {"code": first_run.new_code(), "rulebook": "oregon"}

    assert at(client.post("/first-run/", form, follow=True)) == SET_UP


def test_a_code_works_once_and_only_near_its_time(ohio, clock):
    reviewer = ohio.member("reviewer")
    _, key, recovery = enrol(reviewer)
    clock("2016-12-31T18:10:00+00:00")

    page = sign_in(reviewer, to="/plans/")
    assert at(page) == CODE and page.client.get("/plans/").url.startswith(LOGIN)
    assert at(enter(page, code_of(key, -60))) == CODE
    code = code_of(key, -30)
    assert at(enter(page, f"{code[:3]} {code[3:]}")) == "/plans/"
    again = enter(sign_in(reviewer), code)
    assert at(again) == CODE
    assert at(again.client.post("/accounts/logout/", follow=True)) == LOGIN, "it starts again"

    assert at(enter(sign_in(reviewer), recovery[0])) == "/"
    assert at(enter(sign_in(reviewer), recovery[0])) == CODE
    assert [event.detail["by_means_of"] for event in events(ohio, "sign_in.succeeded")] == [
        "password",
        "password and authenticator app",
        "password and recovery code",
    ]


def test_changing_the_second_factor_later_takes_the_password_again(ohio, clock):
    reviewer = ohio.member("reviewer")
    browser, _, old = enrol(reviewer)
    clock("2016-12-31T18:16:00+00:00")

    asked = browser.post("/accounts/two-step/recovery-codes/", follow=True)
    assert at(asked) == "/accounts/confirm/"
    assert at(browser.post("/accounts/two-step/remove/", follow=True)) == "/accounts/confirm/"
    browser.post("/accounts/confirm/", {"password": PASSWORD})
    new = codes_on(browser.post("/accounts/two-step/recovery-codes/", follow=True))
    assert at(enter(sign_in(reviewer), old[0])) == CODE
    assert at(enter(sign_in(reviewer), new[0])) == "/"
    assert "You have 9 unused codes" in browser.get("/accounts/two-step/").text

    browser.post("/accounts/two-step/remove/")
    assert at(sign_in(reviewer)) == "/"
    assert verbs(ohio, "second", "recovery")[1:] == [
        "recovery_codes.replaced",
        "second_factor.removed",
    ]


def test_only_someone_who_manages_all_of_a_persons_roles_resets_them(ohio, monkeypatch, capsys):
    submitter, oregon = ohio.member("submitter"), World("oregon")

    def reset(role):
        page = ohio.browser(role).post(f"/people/{submitter.pk}/two-step/", follow=True)
        return page, not second_factor.is_set_up(submitter.person)

    browser, _, _ = enrol(submitter)
    assert reset("reviewer")[0].status_code == 403
    assert reset("compliance")[1] and at(sign_in(submitter)) == "/"
    assert "two-step sign-in was changed" in browser.get("/", follow=True).text

    enrol(submitter)
    also(submitter, ohio, "plan_submitter", ohio.plans["B"])
    assert (reset("compliance")[1], reset("administrator")[1]) == (False, True)

    enrol(submitter)
    also(submitter, oregon)
    page, done = reset("administrator")
    assert not done and "Ask the system operator" in page.text

    monkeypatch.setattr(PlanwatchCommand, "prepare_database", lambda self: None)
    call_command("resetmfa", submitter.person.email.upper())
    assert not Authenticator.objects.exists()
    assert [event.by for event in events(oregon, "second_factor.reset")] == [None]
    with pytest.raises(SystemExit):
        call_command("resetmfa", "nobody@a.test")
    assert "Nobody has this" in capsys.readouterr().err


def test_a_password_that_an_administrator_may_know_opens_no_second_state(
    ohio, settings, mailoutbox
):
    careful, exposed = with_password(ohio.member("auditor")), ohio.member("reviewer")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(actions, "mail_is_sent", lambda: False)
        link = actions.invitation_link(member=exposed, by=ohio.member("administrator"))
    choose_password(link.removeprefix(settings.PUBLIC_URL), PASSWORD)
    browser = sign_in(exposed).client
    also(exposed, ohio, "external_auditor")
    assert browser.get("/").status_code == 200

    oregon = World("oregon")
    for member in (careful, exposed):
        person = {"email": member.person.email, "name": "", "role": "state_reviewer", "plan": None}
        actions.invite(by=oregon.member("administrator"), **person)

    assert (at(sign_in(careful)), at(sign_in(exposed))) == ("/", LOGIN)
    assert browser.get("/").status_code == 302
    ohio.finish()
    (message,) = [message for message in mailoutbox if message.to == [exposed.person.email]]
    choose_password(link_in(message), "chosen by its owner")
    assert at(sign_in(exposed, "chosen by its owner")) == "/"


def test_secrets_follow_a_new_key_and_a_lost_key_is_explained(ohio, settings):
    reviewer = ohio.member("reviewer")
    _, key, recovery = enrol(reviewer)
    old, settings.SECRET_KEY = settings.SECRET_KEY, "a new key"
    assert "secret key has changed" in enter(sign_in(reviewer), code_of(key)).text

    settings.SECRET_KEY_FALLBACKS = [old]
    receivers.follow_a_new_secret_key(apps.get_app_config("signin"))
    settings.SECRET_KEY_FALLBACKS = []

    assert at(enter(sign_in(reviewer), code_of(key))) == "/"
    assert at(enter(sign_in(reviewer), recovery[0])) == "/"
