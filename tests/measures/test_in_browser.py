"""Finalizing, an outage and a restatement, as a reviewer and a plan see them."""

import pytest
from playwright.sync_api import expect

from tests.measures.scored import keep_only
from tests.support.claims import dental
from tests.support.dialogs import confirm
from tests.support.live import assert_accessible

pytestmark = pytest.mark.live


def test_a_reviewer_finalizes_a_quarter_and_restates_it_after_an_outage(page_of, oregon):
    keep_only(oregon, "late")
    oregon.enroll("M1", "M2")
    oregon.submit(dental("M1", "2016-04-01"), received="2016-05-01")
    oregon.submit(dental("M1", "2016-01-01"), dental("M2"), received="2016-08-01")
    oregon.finish()
    page = page_of(oregon.member("reviewer"))

    page.goto("/scorecards/")
    page.get_by_role("link", name="Plan A of oregon, Q3 2016").click()
    page.locator("main").get_by_role("link", name="Finalize").click()
    confirm(page)
    expect(page.get_by_role("heading", level=1)).to_contain_text("Final")

    page.goto("/exclusions/")
    page.get_by_role("link", name="Declare an outage").click()
    page.get_by_label("First day").fill("2016-06-25")
    page.get_by_label("Last day").fill("2016-08-01")
    page.get_by_label("What went wrong").fill("The state's gateway refused every file.")
    page.get_by_role("button", name="Declare outage").click()
    oregon.finish()

    page.goto("/")
    page.get_by_role("link", name="Decide whether to restate the Q3 2016 results").click()
    expect(page.get_by_text("An outage or an exception")).to_be_visible()
    page.get_by_label("Reason for restating").fill("The late claim was the state's doing.")
    assert_accessible(page)
    page.get_by_role("button", name="Restate as version 2").click()
    confirm(page)
    page.get_by_role("link", name="0.00%", exact=True).click()
    expect(page.get_by_text("1 claim is left out")).to_be_visible()
    page.get_by_text("The trend as a table").click()
    expect(page.get_by_role("row", name="Q2 2016")).to_contain_text("Met")
    assert_accessible(page)


def test_a_plan_sees_its_pace_its_weeks_and_a_warning(page_of, oregon, clock):
    clock("2016-11-10")
    keep_only(oregon, "late", "submission_volume")
    oregon.enroll("M1", "M2")
    oregon.load("terms", [{"plan": "A", "period": "2016", "term": "expected_volume", "value": 4}])
    oregon.submit(dental("M1", "2016-07-01"), dental("M2"), received="2016-08-01")
    oregon.submit(dental("M1", "2016-01-01"), dental("M2", "2016-10-01"), received="2016-10-12")
    oregon.finish()
    page = page_of(oregon.member("compliance"))

    page.goto("/")
    expect(page.get_by_role("heading", name="Too early to tell, but behind pace")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("link", name="Encounters sent late, Q4 2016").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Too early to tell")
    expect(page.get_by_role("row", name="Oct 10 to Oct 16")).to_contain_text("50.00%")
    assert_accessible(page)
    page.get_by_role("link", name="Plan A of oregon, Q4 2016").click()
    assert_accessible(page)
    page.get_by_role("link", name="Q3 2016").first.click()
    expect(page.get_by_text("members in July 2016 and September 2016")).to_be_visible()
    assert_accessible(page)
