import pytest
from playwright.sync_api import expect

from tests.sanctions.corrective_actions import steps
from tests.support.claims import dental, visit
from tests.support.dialogs import confirm
from tests.support.live import assert_accessible

pytestmark = [pytest.mark.live, pytest.mark.django_db(transaction=True)]
LOG = {"name": "job-log.txt", "mimeType": "text/plain", "buffer": b"It ran."}


def follow(page, name):
    page.get_by_role("link", name=name).first.click()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def press_and_confirm(page, name):
    press(page, name)
    confirm(page)


def from_home(page, todo):
    page.goto("/")
    follow(page, todo)


def test_from_a_missed_standard_to_a_met_cap(measured, page_of):
    measured.submit(visit(code="92004"))
    measured.run("2016Q3")
    state, plan = page_of(measured.member("reviewer")), page_of(measured.member("compliance"))

    follow(state, "Send a notice for 1 finding")
    state.get_by_label("High").check()
    state.get_by_label("Recommended solution").fill("Send the dental vendor's file.")
    state.get_by_label("Documents", exact=True).set_input_files(LOG)
    press(state, "Preview and send")
    expect(state.get_by_role("dialog")).to_contain_text("Notice of Noncompliance")
    assert_accessible(state)
    state.keyboard.press("Escape")
    expect(state.get_by_role("button", name="Preview and send")).to_be_focused()
    press_and_confirm(state, "Preview and send")
    expect(state.get_by_role("link", name="job-log.txt")).to_be_visible()

    from_home(plan, "Answer notice 1: Dental")
    plan.get_by_label("Acceptable circumstances").check()
    plan.get_by_label("which one").select_option("Staffing")
    plan.get_by_label("Documents", exact=True).set_input_files(LOG)
    press(plan, "Save draft")
    plan.get_by_label("Explanation").fill("Both analysts left.")
    assert_accessible(plan)
    press_and_confirm(plan, "Send answer")

    from_home(state, "Decide on the answer")
    state.get_by_label("Escalate to a corrective action plan").check()
    state.get_by_label("Reason").fill("This has gone on for a whole quarter.")
    press_and_confirm(state, "Preview and send")

    from_home(plan, "Propose or agree")
    follow(plan, "Write the proposal")
    plan.get_by_label("Root cause").fill("Nobody watched the vendor's feed.")
    plan.get_by_role("textbox", name="Action 1").fill("Restart the feed")
    plan.get_by_label("Owner").fill("Data manager")
    press(plan, "Save and add another action")
    plan.get_by_role("textbox", name="Milestone 1").fill("Feed restored")
    plan.get_by_label("Due", exact=True).fill("2017-01-20")
    plan.get_by_label("Evidence to be provided").fill("The job log")
    plan.get_by_label("Target date").fill("2017-06-30")
    press_and_confirm(plan, "Send to the state")

    from_home(state, "Review CAP")
    follow(state, "Edit and send back")
    state.get_by_label("Target date").fill("2017-03-31")
    press_and_confirm(state, "Send to the plan")

    plan.reload()
    expect(plan.locator("del").first).to_contain_text("Jun 30")
    expect(plan.locator("ins").first).to_contain_text("Mar 31")
    assert_accessible(plan)
    press_and_confirm(plan, "Agree to version 2")
    follow(plan, "Report complete")
    plan.get_by_label("What was done").fill("The feed runs again.")
    plan.get_by_label("Evidence").set_input_files(LOG)
    press(plan, "Report complete")

    measured.submit(dental(served="2016-12-01"))
    measured.run("2016Q4")
    from_home(state, "Close CAP")
    expect(state.get_by_role("row", name="Q4 2016")).to_contain_text("On target")
    assert_accessible(state)
    follow(state, "Close as met")
    state.get_by_label("Met", exact=True).check()
    state.get_by_label("Reason").fill("The rate is back above the standard.")
    press_and_confirm(state, "Close the CAP")

    plan.set_viewport_size({"width": 375, "height": 800})
    plan.reload()
    expect(plan.get_by_text("Closed as met on Dec 31, 2016.")).to_be_visible()
    assert plan.evaluate("document.documentElement.scrollWidth") <= 375
    assert_accessible(plan)


def test_from_silence_to_an_unmet_cap(oregon, page_of, clock, printer):
    officer = oregon.member("compliance")
    steps.notice(oregon)
    for day in ("2017-01-18", "2017-02-02"):
        clock(day)
        oregon.new_day()
    state, plan = page_of(oregon.member("reviewer")), page_of(officer)

    expect(plan.get_by_role("main")).to_contain_text("1 day overdue")
    state.goto("/cases/queue/")
    follow(state, "Follow up on a missed deadline")
    expect(state.get_by_text("No answer was received by Jan 17, 2017.")).to_be_visible()
    follow(state, "Close as not met")
    state.get_by_label("Not met").check()
    state.get_by_label("Reason").fill("The plan has not replied at all.")
    press_and_confirm(state, "Close the CAP")

    plan.goto("/cases/")
    follow(plan, "Encounter data")
    expect(plan.get_by_text("The state may now impose a sanction.")).to_be_visible()
    assert_accessible(plan)
    with plan.expect_download() as download:
        follow(plan, "Letter as sent")
    assert "closed this corrective action plan as not met" in printer(
        download.value.path().read_bytes()
    )


def test_the_state_imposes_a_cap_in_its_own_words(oregon, page_of):
    steps.set_options(oregon, state_may_impose=True)
    cap = steps.requested_cap(oregon)
    state, plan = page_of(oregon.member("reviewer")), page_of(oregon.member("compliance"))

    state.goto(cap.get_absolute_url())
    follow(state, "Impose the state's own version")
    state.get_by_label("Root cause").fill("Nobody watches the vendor's feed.")
    state.get_by_role("textbox", name="Action 1").fill("Restart the feed")
    state.get_by_label("Owner").fill("The plan's data manager")
    state.get_by_role("textbox", name="Milestone 1").fill("Feed restored")
    state.get_by_label("Due", exact=True).fill("2017-01-03")
    state.get_by_label("Evidence to be provided").fill("The job log")
    state.get_by_label("Target date").fill("2017-03-31")
    state.get_by_label("Reason for imposing").fill("The plan's answer offered no fix.")
    press(state, "Impose this version")
    expect(state.get_by_text("Choose Jan 17, 2017 or later").first).to_be_visible()
    assert_accessible(state)
    state.get_by_label("Due", exact=True).fill("2017-01-31")
    press_and_confirm(state, "Impose this version")

    from_home(plan, "Complete the next milestone")
    expect(plan.get_by_role("heading", name="What the state imposed")).to_be_visible()
    assert_accessible(plan)
