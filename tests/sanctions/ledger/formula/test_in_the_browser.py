import pytest
from playwright.sync_api import expect

from tests.sanctions.ledger import steps
from tests.sanctions.ledger.formula.given import at, stored, term
from tests.sanctions.ledger.steps import erasable_ledger  # noqa: F401
from tests.support.cookbook import cookbook_world
from tests.support.live import assert_accessible

pytestmark = pytest.mark.live


@pytest.mark.usefixtures("erasable_ledger", "clock")
def test_a_share_of_a_pool_is_read_approved_and_seen_by_its_plan(page_of):
    world = cookbook_world(18, 32, 34, 37)
    for code, rate, premium in (("A", 65, 10_000_000), ("B", 55, 30_000_000)):
        term(at(world, code), "2015", "premium", premium)
        for year, value in (("2014", 60), ("2015", rate)):
            shown = stored(value, "oral_evaluation", status="reporting_only", bounds={})
            steps.store(at(world, code), year, shown)
    steps.work(world)

    reviewer = page_of(world.member("reviewer"))
    reviewer.goto(reviewer.url.rstrip("/") + "/money/rules/")
    expect(reviewer.get_by_text("An amount below zero is paid to the plan.").first).to_be_visible()
    assert_accessible(reviewer)
    estimate = steps.estimate(world, "pay_for_quality", "2015")
    reviewer.goto(reviewer.url.replace("/money/rules/", estimate.get_absolute_url()))
    expect(reviewer.get_by_text("450,000 from Plan B")).to_be_visible()
    assert_accessible(reviewer)
    reviewer.get_by_role("button", name="Propose this").click()
    sanction = steps.approve(world, world.plan.sanction_set.get())

    officer = page_of(world.member("compliance"))
    officer.goto(officer.url.rstrip("/") + sanction.get_absolute_url())
    expect(officer.get_by_text("The plan earned $450,000.00")).to_be_visible()
    expect(officer.get_by_text("Plan B")).to_have_count(0)
    assert_accessible(officer)
