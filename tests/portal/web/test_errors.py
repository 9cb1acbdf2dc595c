"""Error pages say what happened and what to do, and give back what was typed."""

import re
from html import unescape

import pytest
from django.test import Client

from sanctions.corrective_actions.models import Finding
from sanctions.corrective_actions.views import findings

FROM_OUR_PAGE = {
    "Sec-Fetch-Site": "same-origin",
    "Host": "testserver",
    "Referer": "http://testserver/findings/new/",
}
WRITTEN = "The <b>vendor's</b> file never came."


def finding_form(world, **more):
    fields = {"plan": world.plan.pk, "title": "No file", "description": WRITTEN}
    return fields | {"csrfmiddlewaretoken": "stale" * 12 + "0000"} | more


def hidden_fields(page):
    main = page.text.partition("<main")[2]
    found = re.findall(r'type="hidden" name="(.*?)" value="(.*?)"', main, re.DOTALL)
    return {name: unescape(value) for name, value in found}


def test_an_expired_form_can_be_sent_again_but_only_if_it_was_ours(ohio):
    browser = Client(enforce_csrf_checks=True)
    browser.force_login(ohio.member("reviewer").person)

    for headers in ({"Sec-Fetch-Site": "cross-site"}, {"Sec-Fetch-Site": "same-site"}, {}):
        foreign = browser.post("/findings/new/", finding_form(ohio), headers=headers)
        assert foreign.status_code == 403
        assert "never came" not in foreign.text and "Send the form again" not in foreign.text

    expired = browser.post("/findings/new/", finding_form(ohio), headers=FROM_OUR_PAGE)
    assert expired.status_code == 403 and not Finding.unscoped.exists()
    assert "<b>vendor" not in expired.text

    assert browser.post("/findings/new/", hidden_fields(expired)).status_code == 302
    assert Finding.unscoped.get().description == WRITTEN


def test_a_form_that_outlasts_the_session_is_given_back(ohio, tmp_path):
    page = Client().post("/findings/new/", finding_form(ohio), headers=FROM_OUR_PAGE)

    assert page.status_code == 403 and "You were signed out" in page.text
    assert 'href="/accounts/login/?next=/findings/new/"' in page.text
    assert hidden_fields(page)["description"] == WRITTEN

    (tmp_path / "log.txt").write_text("It ran.")
    with (tmp_path / "log.txt").open() as log:
        with_file = finding_form(ohio, documents=log)
        page = Client().post("/findings/new/", with_file, headers=FROM_OUR_PAGE)
    # Sending it again from here would drop the file in silence.
    assert "never came" in page.text and "Send the form again" not in page.text


def test_a_password_is_never_given_back(db):
    form = {"login": "a@b.test", "password": "two secret words", "csrfmiddlewaretoken": "stale"}
    page = Client(enforce_csrf_checks=True).post("/accounts/login/", form, headers=FROM_OUR_PAGE)

    assert page.status_code == 403 and "secret words" not in page.text


def test_a_fault_of_ours_gives_the_time_and_the_writing_but_not_the_cause(ohio, monkeypatch):
    def broken(**_):
        raise RuntimeError("member M1")

    monkeypatch.setattr(findings, "enter_finding", broken)
    browser = ohio.browser("reviewer")
    browser.raise_request_exception = False
    page = browser.post("/findings/new/", finding_form(ohio), headers=FROM_OUR_PAGE)

    assert page.status_code == 500
    assert "Dec 31, 2016" in page.text and "never came" in page.text
    assert "member M1" not in page.text and "Send the form again" not in page.text


@pytest.mark.parametrize(
    ("referrer", "back"),
    [
        ("http://testserver/money/?page=2", "/money/?page=2"),
        ("http://elsewhere.example/money/", None),
        ("http://testserver//elsewhere.example/", None),
    ],
)
def test_the_way_back_stays_on_this_site(db, referrer, back):
    page = Client().get("/no-such-page/", headers={"Host": "testserver", "Referer": referrer})

    assert re.findall(r'href="([^"]*)">Go back', page.text) == ([back] if back else [])


def test_each_refusal_has_a_page(ohio, settings):
    browser = ohio.browser("reviewer")

    wrong_way = browser.get("/money/propose/")
    assert (wrong_way.status_code, wrong_way["Allow"]) == (405, "POST")
    assert "work only from a button" in wrong_way.text

    cut_short = browser.post("/findings/new/", "x", content_type="multipart/form-data")
    assert cut_short.status_code == 400 and "could not be read" in cut_short.text

    settings.DATA_UPLOAD_MAX_NUMBER_FIELDS = 3
    assert browser.post("/findings/new/", dict.fromkeys("abc", "1")).status_code == 200
    too_much = browser.post("/findings/new/", dict.fromkeys("abcdef", "1"))
    assert too_much.status_code == 413 and "too much to send" in too_much.text
