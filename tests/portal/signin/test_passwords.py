from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from django.core.cache import cache
from django.core.exceptions import ValidationError
from django.db import connection
from django.test import Client

from portal.administration import actions
from portal.signin import lockout
from tests.portal.signin.steps import (
    CODE,
    LOGIN,
    also,
    at,
    choose_password,
    code_of,
    enrol,
    enter,
    events,
    link_in,
    sign_in,
    verbs,
    with_password,
)
from tests.support import needs
from tests.support.live import PASSWORD
from tests.support.world import World

LOCKED, NEW = "Too many failed attempts", "quite another password"


def test_the_fifth_wrong_password_locks_the_account_for_15_minutes(ohio, clock, mailoutbox):
    reviewer, oregon = with_password(ohio.member("reviewer")), World("oregon")
    also(reviewer, oregon)

    def miss(times, who=reviewer.person.email):
        for number in range(times):
            assert "do not match" in sign_in(who.upper(), "wrong", f"192.0.2.{number}").text
            cache.clear()  # as if each came to another process

    miss(4)
    assert at(sign_in(reviewer)) == "/"
    miss(5)
    miss(5, "nobody@a.test")
    for who in (reviewer, "nobody@a.test"):
        assert f"{LOCKED} for this account. Try again in 15 minutes." in sign_in(who).text
    clock("2016-12-31T18:14:50+00:00")
    assert "Try again in 1 minute." in sign_in(reviewer).text
    clock("2016-12-31T18:15:30+00:00")
    assert at(sign_in(reviewer)) == "/"

    for world in (ohio, oregon):
        assert len(verbs(world, "sign_in.failed")) == 9
        (lock,) = events(world, "account.locked")
        assert (lock.by, lock.detail) == (None, {"address": "192.0.2.4", "wrong": "password"})
    ohio.finish()
    assert ["locked" in message.subject for message in mailoutbox] == [True]


def test_an_address_that_tries_many_accounts_is_locked_whatever_it_claims(ohio, settings):
    settings.LOCKOUT_TRIES_FROM_AN_ADDRESS = 3
    reviewer = with_password(ohio.member("reviewer"))
    for number in (1, 2):
        sign_in(f"{number}@a.test", address=f"2001:db8::{number}")
    for _ in range(2):
        assert at(sign_in(reviewer, address="2001:db8::9")) == "/", "right ones are not counted"
    sign_in(reviewer, "wrong", address="2001:db8::3")

    disguised = Client(REMOTE_ADDR="2001:db8::4", headers={"X-Forwarded-For": "192.0.2.7"})
    page = disguised.post(LOGIN, {"login": reviewer.person.email, "password": PASSWORD})
    assert f"{LOCKED} from your network" in page.text
    assert at(sign_in(reviewer, address="2001:db8:0:1::1")) == "/"
    assert verbs(ohio, "address") == ["address.locked"]


@pytest.mark.postgresql
def test_guesses_sent_at_once_get_no_more_checks(transactional_db, rf):
    needs.postgresql()
    checked = []

    def guess(number):
        with suppress(ValidationError):
            lockout.guarded(rf.post("/"), "password", "a@a.test", lambda: checked.append(number))
        connection.close()

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(guess, range(16)))

    assert len(checked) == 5


def ask_for_link(world, email, outbox):
    outbox.clear()
    page = Client(headers={"Host": "localhost"}).post(
        "/accounts/reset/", {"email": email}, follow=True
    )
    assert "Check your e-mail" in page.text
    world.finish()
    return [message for message in outbox if "Choose a new password" in message.subject]


def test_a_reset_link_works_once_for_an_hour_and_ends_other_sessions(
    ohio, clock, settings, mailoutbox
):
    settings.PUBLIC_URL = "https://planwatch.example"
    reviewer = with_password(ohio.member("reviewer"))
    browser = sign_in(reviewer).client
    for _ in range(5):
        sign_in(reviewer, "wrong")
    assert ask_for_link(ohio, "nobody@a.test", mailoutbox) == []

    (message,) = ask_for_link(ohio, reviewer.person.email, mailoutbox)
    assert "https://planwatch.example/accounts/reset/" in message.body
    assert "too short" in choose_password(link_in(message), "short").text
    assert "password is saved" in choose_password(link_in(message), NEW).text
    assert "used or has expired" in choose_password(link_in(message), NEW).text
    assert "You were signed out because your password" in browser.get("/", follow=True).text
    assert (at(sign_in(reviewer)), at(sign_in(reviewer, NEW))) == (LOGIN, "/")
    assert verbs(ohio, "password") == ["password.reset_requested", "password.chosen_by_link"]

    (message,) = ask_for_link(ohio, reviewer.person.email, mailoutbox)
    invitation = actions.password_link(ohio.member("auditor").person)
    for now, good in [("18:59:30", True), ("19:01:00", False)]:
        clock(f"2016-12-31T{now}+00:00")
        assert ("Save password" in Client().get(link_in(message), follow=True).text) == good
    clock("2017-01-02")
    assert "password is saved" in choose_password(invitation, NEW).text


def test_changing_a_password_keeps_this_session_and_ends_the_others(ohio, mailoutbox):
    reviewer = with_password(ohio.member("reviewer"))
    here, elsewhere = sign_in(reviewer).client, sign_in(reviewer).client
    form = {"oldpassword": PASSWORD, "password1": NEW, "password2": NEW}

    assert "password is changed" in here.post("/accounts/password/", form, follow=True).text

    assert (here.get("/").status_code, elsewhere.get("/").status_code) == (200, 302)
    assert verbs(ohio, "password") == ["password.changed"]
    ohio.finish()
    assert [message.subject for message in mailoutbox] == ["Planwatch: Your password was changed"]


def test_guesses_at_the_current_password_count_towards_the_lock(ohio):
    reviewer = with_password(ohio.member("reviewer"))
    unattended = sign_in(reviewer).client

    def change(old):
        cache.clear()  # as if a minute had passed, for allauth's own limit
        form = {"oldpassword": old, "password1": NEW, "password2": NEW}
        return unattended.post("/accounts/password/", form, follow=True).text

    for _ in range(5):
        assert "type your current password" in change("wrong")

    assert LOCKED in change(PASSWORD)
    assert len(verbs(ohio, "sign_in.failed")) == 5


def test_neither_the_password_nor_the_mailbox_buys_more_guesses_at_the_code(ohio, mailoutbox):
    reviewer = ohio.member("reviewer")
    _, key, _ = enrol(reviewer)
    for _ in range(5):
        assert "code is wrong" in enter(sign_in(reviewer), "0").text
    (message,) = ask_for_link(ohio, reviewer.person.email, mailoutbox)
    choose_password(link_in(message), NEW)

    page = sign_in(reviewer, NEW)

    assert at(page) == CODE and LOCKED in enter(page, code_of(key)).text
