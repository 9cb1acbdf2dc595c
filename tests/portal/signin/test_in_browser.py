from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.portal.signin.steps import code_of
from tests.support.live import PASSWORD, assert_accessible
from tests.support.world import World

pytestmark = [pytest.mark.live, pytest.mark.django_db(transaction=True)]


def test_enrolling_timing_out_and_coming_back_under_the_content_security_policy(page_of, settings):
    settings.MFA_REQUIRED = True
    administrator = World("oregon").member("administrator")
    page, blocked = page_of(administrator), []
    page.on("console", lambda line: "Content Security Policy" in line.text and blocked.append(line))

    def press(name, role="button"):
        page.get_by_role(role, name=name, exact=True).click()

    def look_at_the_tab_after(idle_minutes):
        settings.IDLE_MINUTES = idle_minutes
        page.wait_for_load_state()
        page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")

    assert_accessible(page)
    assert page.get_by_role("img").evaluate("picture => picture.naturalWidth")
    key = page.locator("#key").inner_text()
    page.get_by_label("Six-digit code").fill(code_of(key))
    press("Turn on two-step sign-in")
    with page.expect_download() as download:
        press("Download them", "link")
    codes = Path(download.value.path()).read_text().split()
    assert codes == page.locator("main code").all_inner_texts()
    press("I have saved them", "link")

    page.goto("/people/")
    page.get_by_label("E-mail address").fill("half-typed@")
    look_at_the_tab_after(1)
    expect(page.get_by_text("Are you still there?")).to_be_visible()
    settings.IDLE_MINUTES = 15
    with page.expect_response("**/session/?active"):
        press("Stay signed in")
    look_at_the_tab_after(0)
    expect(page.get_by_text("What you typed is still on this page")).to_be_visible()
    expect(page.get_by_role("table")).to_be_hidden()

    settings.IDLE_MINUTES = 15
    typing, page = page, page.context.new_page()
    page.goto("/tokens/")
    page.get_by_label("Email").fill(administrator.person.email)
    page.get_by_label("Password").fill(PASSWORD)
    press("Sign in")
    page.get_by_label("Code").fill(codes[0])
    press("Sign in")
    expect(page.get_by_role("heading", name="API tokens")).to_be_visible()
    reading, page = page, typing
    look_at_the_tab_after(15)
    expect(page.get_by_role("table")).to_be_visible()
    expect(page.get_by_label("E-mail address")).to_have_value("half-typed@")
    assert blocked == []

    page = reading
    look_at_the_tab_after(0)
    page.wait_for_url("**/login/?next=/tokens/")
    expect(page.get_by_text("without activity")).to_be_visible()

    page.evaluate(
        "document.body.append(Object.assign(document.createElement('script'), {text: 'ran = 1'}))"
    )
    assert page.evaluate("window.ran") is None
