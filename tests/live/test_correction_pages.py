"""Ordering a correction, and following a claim that waited for enrollment, in a browser."""

import pytest

from portal import jobs
from portal.submissions.intake import processing
from tests.support.claims import dental
from tests.support.dialogs import confirm
from tests.support.live import assert_accessible
from tests.support.world import World, span

pytestmark = [pytest.mark.live, pytest.mark.django_db(transaction=True)]


def test_a_reviewer_orders_a_correction_and_the_plan_finds_it(page_of):
    world = World("oregon")
    world.enroll(span(population=""))
    sent = world.submit(
        dental(id="WRONG"),
        dental("LATE", id="WAITED"),
        dental("X", id="PEND"),
        received="2016-08-01",
    )
    world.enroll(span(population=""), span("LATE", population=""))
    jobs.finish(lanes=[processing.lane_of(world.plan.pk)])

    state = page_of(world.member("reviewer"))
    state.goto(f"/plans/{world.plan.pk}/encounters/{sent.control_number(1)}/")
    state.get_by_role("link", name="Order this encounter corrected").click()
    state.get_by_label("What must be corrected").fill("The chart shows a child's cleaning, D1120.")
    assert_accessible(state)
    state.get_by_role("button", name="Send the order").click()
    confirm(state)
    state.get_by_text("has 63 calendar days to correct 1 encounter").wait_for()
    assert_accessible(state)

    plan = page_of(world.member("submitter"))
    plan.goto(f"/plans/{world.plan.pk}/pends/")
    plan.get_by_role("link", name="WRONG").click()
    plan.get_by_text("The chart shows a child's cleaning").wait_for()
    assert_accessible(plan)
    plan.goto(sent.get_absolute_url())
    assert_accessible(plan)
    plan.get_by_role("link", name="WAITED").click()
    plan.get_by_role("link", name="judged again on").click()
    plan.get_by_text("were judged again once the state enrolled").wait_for()
    assert_accessible(plan)
