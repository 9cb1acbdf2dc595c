"""Work done with the keyboard alone, and where the focus goes when a page changes under it."""

import pytest
from playwright.sync_api import expect

from portal.reference_data import actions
from portal.web.uploads import Upload
from tests.sanctions.corrective_actions import steps
from tests.support.live import assert_accessible

pytestmark = [pytest.mark.live, pytest.mark.django_db(transaction=True)]
_RING = """() => {
  const { outlineStyle, outlineWidth } = getComputedStyle(document.activeElement);
  const { top, bottom, left } = document.activeElement.getBoundingClientRect();
  const inView = bottom > 0 && top < innerHeight && left >= 0;
  const ringed = outlineStyle !== "none" && parseFloat(outlineWidth) >= 2;
  // The button inside a date field has the browser's own ring, which a script cannot see.
  return inView && (ringed || document.activeElement.type === "date");
}"""


def tab_to(page, target):
    """Every stop on the way must show that it has the focus."""
    target.wait_for()
    for _ in range(40):
        page.keyboard.press("Tab")
        assert page.evaluate(_RING), page.evaluate("document.activeElement.outerHTML")[:200]
        if target.evaluate("element => element === document.activeElement"):
            return
    pytest.fail(f"Tab never reached {target}")


def enter(page, target):
    tab_to(page, target)
    with page.expect_navigation():
        page.keyboard.press("Enter")


def skip_to_content(page):
    tab_to(page, page.get_by_role("link", name="Skip to main content"))
    page.keyboard.press("Enter")
    expect(page.locator("main")).to_be_focused()


def test_a_notice_is_answered_by_keyboard_on_a_narrow_screen(oregon, page_of):
    notice = steps.notice(oregon)
    page = page_of(oregon.member("compliance"))
    page.set_viewport_size({"width": 320, "height": 640})

    cases = page.get_by_role("navigation", name="Sections").get_by_role("link", name="Cases")
    expect(cases).to_be_hidden()
    tab_to(page, page.get_by_role("button", name="Menu"))
    page.keyboard.press("Space")
    enter(page, cases)
    skip_to_content(page)
    enter(page, page.get_by_role("link", name=f"{notice}:"))

    skip_to_content(page)
    tab_to(page, page.get_by_label("A solution, with dates"))
    page.keyboard.press("Space")
    tab_to(page, page.get_by_label("Explanation"))
    page.keyboard.type("We will resend them.")
    enter(page, page.get_by_role("button", name="Send answer"))

    # A solution needs its date.
    expect(page.locator("main").get_by_role("alert")).to_be_focused()
    assert page.title().startswith("Error: ")
    expect(page.get_by_label("Explanation")).to_have_value("We will resend them.")
    assert_accessible(page)
    tab_to(page, page.get_by_role("link", name="completion date"))
    page.keyboard.press("Enter")
    expect(page.get_by_label("completion date")).to_be_focused()
    page.keyboard.type("01202017")
    tab_to(page, page.get_by_role("button", name="Send answer"))
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog")).to_contain_text("This cannot be undone.")
    assert not notice.answers.exists()
    enter(page, page.get_by_role("button", name="Yes, send this answer"))

    answer = notice.answers.get()
    assert (answer.text, str(answer.resolved_by)) == ("We will resend them.", "2017-01-20")


def test_a_waiting_page_keeps_the_focus_and_says_when_it_cannot_ask(oregon, page_of):
    upload = Upload.of("providers.csv", b"npi\n1234567893\n")
    file = actions.receive_reference(state=oregon.state, kind="providers", upload=upload, by=None)
    page = page_of(oregon.member("administrator"))
    page.clock.install()
    page.goto(file.get_absolute_url())
    crumb = page.locator("main").get_by_role("link", name="Reference files")
    notice, waiting = page.locator("#connection"), page.get_by_text("The file is being read.")
    skip_to_content(page)
    tab_to(page, crumb)

    page.route(page.url.partition("#")[0], lambda route: route.abort())
    page.clock.fast_forward(2000)
    expect(notice).to_contain_text("Check your connection", timeout=60_000)
    page.route(page.url.partition("#")[0], lambda route: route.fulfill(status=502))
    page.clock.fast_forward(2000)
    expect(notice).to_contain_text("error 502", timeout=60_000)
    page.unroute_all()
    page.clock.fast_forward(2000)
    expect(notice).to_be_empty(timeout=60_000)
    expect(waiting).to_be_visible()

    page.clock.pause_at(page.evaluate("Date.now()") / 1000 + 60)  # no request meets the job below
    oregon.finish()
    page.clock.resume()
    expect(waiting).to_be_hidden(timeout=60_000)
    expect(crumb).to_be_focused()
