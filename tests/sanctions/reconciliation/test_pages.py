"""The pages without JavaScript, and then the whole cycle in a browser."""

import re

import openpyxl
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from playwright.sync_api import expect

from tests.sanctions.reconciliation.story import VARIANCES, Story
from tests.support.dialogs import confirm
from tests.support.live import assert_accessible
from tests.support.navigation import open_from_menu
from tests.support.world import World


def test_only_a_state_that_reconciles_has_the_section(story, ohio):
    assert ">Worksheets</a>" in story.world.browser("submitter").get("/member-lists/").text
    assert ">Worksheets</a>" not in ohio.browser("reviewer").get("/member-lists/").text
    assert (
        "does not reconcile"
        in ohio.browser("reviewer").get("/worksheets/cycles/new/", follow=True).text
    )


def test_a_refused_form_keeps_what_was_typed(released):
    browser, url = released.world.browser("submitter"), f"/worksheets/{released.pk}/reconcile/"
    typed = {"based_on": 0, "explanation-inpatient.dollars": "<b>Mine</b>"}

    page = browser.post(url, typed | {"encounter-inpatient-other_dollars": "2k"}).text
    assert "&quot;2k&quot; is not a number" in page and "&lt;b&gt;Mine" in page

    released.save()
    page = browser.post(url, typed).text
    assert "latest version is now 1" in page and "&lt;b&gt;Mine" in page
    assert 'name="based_on" value="1"' in page
    assert browser.post(url, typed | {"based_on": 1}).status_code == 302
    assert released.standing.latest.answers.response(VARIANCES[0]).explanation == "<b>Mine</b>"


def test_queries_do_not_grow_with_versions_and_decisions(released):
    browser = released.world.browser("reviewer")
    pages = [f"/worksheets/{released.pk}/{page}" for page in ("", "review/")]

    def queries(words):
        released.submit(words=words)
        released.decide("accept")
        with CaptureQueriesContext(connection) as captured:
            assert {browser.get(page).status_code for page in pages} == {200}
        return len(captured)

    assert queries("one") == queries("two")


@pytest.mark.live
def test_from_release_through_excel_and_review_to_the_amount_returned(page_of, clock, tmp_path):
    clock("2021-12-20")
    story = Story(World("new-york")).send_claims()
    state, plan = page_of(story.reviewer), page_of(story.officer)

    # These are only open while a worksheet is under way, so the test of every page misses them.
    unaudited = {"cost-report", "release", "upload", "submit", "review", "complete"}

    def go(page, name, role="link"):
        page.get_by_role(role, name=name).first.click()
        page.wait_for_load_state()
        if (step := page.url.split("/")[-2]) in unaudited:
            unaudited.remove(step)
            assert_accessible(page)

    open_from_menu(state, "Filings", "Worksheets")
    go(state, "Open a cycle")
    state.get_by_label("Q1/Q2").check()
    go(state, "Next", "button")
    expect(state.get_by_label("Encounter cut-off")).to_have_value("2021-07-30")
    go(state, "Open cycle", "button")

    plan.reload()
    go(plan, "File the Q1/Q2 2021 cost report")
    go(plan, "File the cost report")
    for category, dollars, units in (
        ("Inpatient", "10,000", "5"),
        ("Pharmacy", "1000", "1"),
        ("Primary care", "$1,000", "1"),
    ):
        plan.get_by_label(f"{category}, dollars").fill(dollars)
        plan.get_by_label(f"{category}, units").fill(units)
    plan.get_by_label("Inpatient, member months").fill("6")
    go(plan, "File these figures", "button")

    state.reload()
    go(state, "Release comparisons")
    state.get_by_role("button", name="Release comparisons").click()
    confirm(state)
    expect(state.get_by_text("You released 1 comparison.")).to_be_visible()
    story.world.finish()

    go(plan, "Q1/Q2 2021 worksheet")
    expect(plan.get_by_text("first submission that answers every variance")).to_be_visible()
    go(plan, "$8,000.00")
    expect(plan.get_by_role("row")).to_contain_text(["Dollars", "$6,000.00", "$2,000.00"])
    plan.go_back()

    go(plan, "Reconcile in the browser")
    pharmacy = plan.locator("#encounter-pharmacy-dollars-ratio")
    expect(pharmacy).to_contain_text("1.200")
    plan.get_by_label("Table B, Pharmacy, dollars moved").press_sequentially("-200")
    expect(pharmacy).to_have_text("1.000")
    expect(plan.locator("#tally")).to_contain_text("net to -$200.00")
    plan.get_by_label("Table B, Inpatient, dollars moved").fill("200")
    expect(plan.locator("#tally")).to_contain_text("Moves net to zero")
    assert_accessible(plan)
    go(plan, "Save and check", "button")
    expect(plan.get_by_text("4 of 4 variances are still open")).to_be_visible()
    expect(plan.get_by_role("row", name="On Jan 21, 2022")).to_contain_text("$200,000.00")

    go(plan, "Upload a workbook")
    with plan.expect_download() as download:
        plan.get_by_role("link", name="Download the workbook").click()
    download.value.save_as(path := tmp_path / "worksheet.xlsx")
    book = openpyxl.load_workbook(path)
    assert book["Table B"]["C7"].value == -200
    book["Table C"]["D5"] = -1800
    for row in range(5, 9):
        book["Variances"][f"F{row}"] = (
            "Settlements that have no claim, and drugs given in hospital."
        )
        book["Variances"][f"G{row}"] = "ledger.txt"
    book.save(path)
    (tmp_path / "ledger.txt").write_text("ledger")
    clock("2022-01-21")
    state, plan = page_of(story.reviewer), page_of(story.officer)
    go(plan, "Complete and submit")
    go(plan, "Reconcile in Excel")
    plan.get_by_label("Workbook", exact=True).set_input_files(path)
    plan.get_by_label("Documents").set_input_files(tmp_path / "ledger.txt")
    go(plan, "Upload and check", "button")
    go(plan, "Submit to the state", "button")

    state.reload()
    go(state, "Review the Q1/Q2 2021 worksheet")
    for number, decision in enumerate(("Accept", "Accept", "Accept", "Reject")):
        state.locator(".variance").nth(number).get_by_label(decision).check()
    state.get_by_label("Reason or question").last.fill("The ledger does not show it.")
    go(state, "Record decisions", "button")
    go(state, "See the outcome and complete")
    state.get_by_role("button", name="Complete the review").click()
    confirm(state)

    plan.reload()
    go(plan, "See the outcome")
    expect(plan.locator(".figures")).to_contain_text(
        re.compile(r"Returned to the plan\s*\$1,425,000.00")
    )
