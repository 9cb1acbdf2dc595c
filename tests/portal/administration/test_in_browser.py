"""A state that no rulebook ships for, from an empty server to a fine, with nothing but a browser."""

import re
from datetime import date

import pytest
from playwright.sync_api import expect

from demo.synthetic import files
from portal.periods import Period
from tests.live.test_intake_pages import choose, follow, press
from tests.support.claims import visit
from tests.support.dialogs import confirm
from tests.support.live import PASSWORD, assert_accessible, eventually, signed_in
from tests.support.navigation import open_from_menu
from tests.support.world import span

pytestmark = pytest.mark.live
WORKER = {"timeout": 120_000}
QUARTER = Period.containing(date.today(), "quarter").shifted(-2)


def fill(page, fields):
    for label, value in fields.items():
        page.get_by_label(label, exact=True).fill(value)


def claim_installation(page, code):
    page.goto("/first-run/")
    fill(page, {"Set-up code": code, "Your name": "Administrator"})
    fill(page, {"Your e-mail address": "administrator@franklin.test"})
    fill(page, {"Password": PASSWORD, "Password again": PASSWORD})
    page.get_by_label("A blank rulebook").check()
    fill(page, {"State's name": "Franklin", "Agency's name": "Franklin Medicaid"})
    page.get_by_label("Time zone").select_option(label="Central")
    assert_accessible(page)
    press(page, "Set up Planwatch")


def write_the_rules(page):
    page.goto("/rulebook/draft/new/code-set/")
    fill(page, {"Title": "Office visit codes", "Clause": "Section 4"})
    choose(page, "Table of codes", "codes.csv", b"code,system\n99211-99215,CPT\n")
    assert_accessible(page)
    press(page, "Save in the draft")
    page.goto("/rulebook/draft/new/service/")
    fill(page, {"Title": "Office visit", "Clause": "Section 4"})
    fill(page, {"Name of this way of counting": "Visit code"})
    page.get_by_label("CPT, HCPCS or CDT code is in").select_option(label="Office visit codes")
    press(page, "Save in the draft")

    page.goto("/rulebook/draft/new/measure/")
    page.get_by_label("Kind of measure").select_option(label="Services per 1,000 member months")
    press(page, "Use this kind")
    fill(page, {"Title": "Office visits", "Definition": "Visits reported.", "Clause": "Section 4"})
    page.get_by_label("Service that counts").select_option(label="Office visit")
    assert_accessible(page)
    press(page, "Save in the draft")
    fill(page, {"In force from": str(QUARTER.start), "Set by": "Section 5", "At least": "500"})
    assert_accessible(page)
    press(page, "Save in the draft")

    page.goto("/rulebook/draft/parts/money/")
    follow(page, "Add a fine")
    fill(page, {"Title": "Volume fine", "Clause": "Section 9", "Percents of the premium": "2"})
    page.get_by_label("Office visits").check()
    assert_accessible(page)
    press(page, "Save in the draft")
    assert_accessible(page)
    follow(page, "Review and publish")
    expect(page.get_by_text("At least 500 visits per 1,000 member months")).to_be_visible()
    fill(page, {"Why the rules change": "The contract is entered."})
    assert_accessible(page)
    press(page, "Publish version 2")
    confirm(page)


def invite(page, email, role, plan=None):
    """Returns the link at which they choose a password."""
    page.goto("/people/")
    fill(page, {"Name": email.partition("@")[0].capitalize(), "E-mail address": email})
    page.get_by_label(role).check()
    if plan:
        page.get_by_label("Plan", exact=True).select_option(label=plan)
    press(page, "Create invitation")
    return page.locator("main code").inner_text()


def test_a_sixth_state_goes_from_an_empty_server_to_a_fine(chromium, installation):
    installation.copy_migrated_database()
    with installation.running("serve", "--port", 0) as (_, log):
        address = eventually(lambda: re.search(r"Planwatch is at (\S+)/", log.read_text()), 400)[1]
        page = chromium.new_page(base_url=address)

        def join(email, *role):
            newcomer = chromium.new_page()
            newcomer.goto(invite(page, email, *role))
            for field in newcomer.locator("input[type=password]").all():
                field.fill(PASSWORD)
            press(newcomer, "Save password")
            newcomer.close()
            return signed_in(chromium, address, email, PASSWORD)

        claim_installation(page, re.search(r"works once, is (\S+)", log.read_text())[1])
        write_the_rules(page)
        page.goto("/plans/new/")
        fill(page, {"Name": "Holston Health", "Code": "A"})
        press(page, "Save plan")
        open_from_menu(page, "Administration", "Setup")
        assert_accessible(page)
        follow(page, "Holston Health lacks: Total capitated premium")
        for year in {QUARTER.start.year, date.today().year}:
            page.get_by_label("Term", exact=True).select_option("monthly_capitation")
            fill(page, {"Period": str(year), "Value": "$100,000"})
            press(page, "Save term")
        assert_accessible(page)
        page.goto("/reference/")
        choose(page, "File", "members.csv", files.table([span(population="")]))
        press(page, "Upload")
        expect(page.get_by_text("1 row loaded")).to_be_visible(**WORKER)
        officer = join("officer@holston.test", "Plan compliance officer", "Holston Health")
        proposer = join("proposer@franklin.test", "State reviewer")
        approver = join("approver@franklin.test", "State reviewer")
        open_from_menu(page, "Administration", "Setup")
        expect(page.get_by_text("Franklin has everything that it needs")).to_be_visible()

        officer.goto("/submissions/new/")
        choose(officer, "Encounter file", "one.csv", files.table(visit(served=str(QUARTER.start))))
        press(officer, "Send to the state")
        expect(officer.locator(".figures")).to_contain_text(re.compile(r"Accepted\s*1"), **WORKER)
        follow(proposer, "Scorecards")
        proposer.get_by_label("Quarter").select_option(label=QUARTER.label)
        press(proposer, "Run")
        expect(proposer.get_by_text("are being computed")).to_be_hidden(**WORKER)
        follow(proposer, f"Holston Health, {QUARTER.label}")
        # One visit in three member months.
        expect(proposer.get_by_role("link", name="333.33")).to_be_visible()
        follow(proposer.locator("main"), "Finalize")
        confirm(proposer)

        follow(proposer, "Money")
        expect(proposer.get_by_role("heading", name="Ready to propose")).to_be_visible(**WORKER)
        proposer.get_by_role("region", name="Ready to propose").locator("tbody a").first.click()
        press(proposer, "Propose this sanction")
        sanction = proposer.url
        press(proposer, "Send the notice of intent")
        confirm(proposer)
        officer.goto(sanction)
        follow(officer, "Respond to the notice of intent")
        officer.get_by_label("Response").fill("The vendor's file came late.")
        press(officer, "Respond to the notice of intent")
        confirm(officer)
        approver.goto(sanction)
        press(approver, "Preview and approve")
        confirm(approver)

        officer.goto(sanction)
        # 2% of three months at $100,000.
        expect(officer.get_by_text("$6,000.00").first).to_be_visible()
        assert "Traceback" not in log.read_text(), log.read_text()
