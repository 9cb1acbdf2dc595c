"""A state writes an edit, tries it and publishes it, and a plan reads what it found."""

import pytest
from playwright.sync_api import expect

from tests.sanctions.ledger.test_what_if_edits import (
    EARLY,
    send_four_with_two_paid_early,
    with_edits,
)
from tests.support.claims import visit
from tests.support.cookbook import cookbook_text, cookbook_world
from tests.support.live import assert_accessible

pytestmark = [pytest.mark.live, pytest.mark.django_db(transaction=True)]


def test_an_edit_goes_from_draft_to_a_plans_error(page_of, clock):
    world = cookbook_world(change=with_edits())
    world.enroll("M1", "M2", "M3", "M4")
    send_four_with_two_paid_early(world)
    world.run("2016Q3")
    claim = {"claim_start_date": "2024-03-02", "paid_date": "2024-03-01"}
    example = {"name": "Paid a day early", "claims": [claim], "expect": {"outcome": "accepted"}}
    page = page_of(world.member("administrator"))

    page.goto("/rulebook/draft/yaml/")
    text = cookbook_text(change=with_edits(paid_early=EARLY | {"examples": [example]}))
    page.locator("textarea").fill(text)
    page.locator("main").get_by_role("button", name="Save").click()
    page.get_by_role("button", name="Try this draft").click()
    page.wait_for_url("**/what-if/*/")
    world.finish()
    page.reload()
    expect(page.get_by_text("The outcome changes for 2.")).to_be_visible()
    assert_accessible(page)

    page.goto("/rulebook/draft/")
    page.locator("[name=reason]").fill("The companion guide has changed.")
    page.get_by_role("button", name="Publish version 2").click()
    page.get_by_role("button", name="Yes, publish").click(timeout=300_000)
    expect(page.locator("main")).to_contain_text("expected accepted, but got rejected")
    assert_accessible(page)

    page.goto("/rulebook/draft/edit/edits/paid_early/")
    expect(page.get_by_label("expected outcome")).to_have_value("accepted")
    assert_accessible(page)

    world.amend(with_edits(paid_early=EARLY))
    sent = world.submit(visit("M1", "2016-08-10", paid_date="2016-08-09"), received="2016-09-01")
    plan = page_of(world.member("submitter"))
    plan.goto(sent.get_absolute_url())
    expect(plan.locator("main")).to_contain_text(EARLY["message"])
    assert_accessible(plan)
    plan.goto(f"/rulebook/{world.state.rulebooks.latest('number').pk}/parts/edits/")
    expect(plan.locator("main")).to_contain_text("the paid date is before the first date")
    assert_accessible(plan)
