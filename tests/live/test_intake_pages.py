"""Setting a plan up, and its EDI team's daily work, in a browser."""

import re

import pytest
from django.core import mail
from playwright.sync_api import expect

from demo.synthetic import files
from tests.support.claims import dental
from tests.support.dialogs import confirm
from tests.support.live import PASSWORD, assert_accessible, signed_in
from tests.support.navigation import open_from_menu
from tests.support.world import World, span

pytestmark = [pytest.mark.live, pytest.mark.django_db(transaction=True)]


def choose(page, label, name, content):
    page.get_by_label(label, exact=True).set_input_files(
        {"name": name, "mimeType": "text/csv", "buffer": content}
    )


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name).first.click()


def test_a_new_plan_is_tested_approved_and_works_its_pends(page_of, chromium, live_server):
    oregon = World("oregon")
    administrator = page_of(oregon.member("administrator"))
    administrator.goto("/plans/new/")
    administrator.get_by_label("Name").fill("Juniper Dental")
    administrator.get_by_label("Code").fill("JUNIPER")
    press(administrator, "Save plan")
    plan_page = administrator.url

    open_from_menu(administrator, "Plans", "Reference files")
    for start, outcome in (("soon", "Nothing was loaded"), ("1/1/2016", "1 row loaded")):
        administrator.goto("/reference/")
        choose(
            administrator,
            "File",
            "members.csv",
            files.table([span(start=start, plan="JUNIPER", population="")]),
        )
        press(administrator, "Upload")
        oregon.finish()
        expect(administrator.get_by_text(outcome)).to_be_visible(timeout=30_000)
        assert_accessible(administrator)
    open_from_menu(administrator, "Plans", "Reference files")

    administrator.goto("/people/")
    administrator.get_by_label("Name").fill("EDI desk")
    administrator.get_by_label("E-mail address").fill("edi@juniper.test")
    administrator.get_by_label("Plan submitter").check()
    administrator.get_by_label("Plan", exact=True).select_option(label="Juniper Dental")
    press(administrator, "Send invitation")
    assert_accessible(administrator)
    oregon.finish()
    (invitation,) = [message for message in mail.outbox if message.to == ["edi@juniper.test"]]
    newcomer = chromium.new_page(base_url=live_server.url)
    newcomer.goto(re.search(r"/accounts/\S+", invitation.body)[0])
    for field in newcomer.locator("input[type=password]").all():
        field.fill(PASSWORD)
    assert_accessible(newcomer)
    press(newcomer, "Save password")
    submitter = signed_in(chromium, live_server.url, "edi@juniper.test", PASSWORD)

    def send(button, *, test=False):
        submitter.goto("/submissions/new/")
        choose(
            submitter,
            "Encounter file",
            "july.csv",
            files.table(dental(id="GOOD") + dental("X", id="BAD")),
        )
        submitter.get_by_label("This is a test file").set_checked(test)
        press(submitter, button)
        expect(submitter.get_by_text("Waiting in the queue")).to_be_visible()
        oregon.finish()

    send("Send to the state")
    expect(submitter.get_by_text("is in acceptance testing")).to_be_visible(timeout=30_000)
    assert_accessible(submitter)
    send("Send to the state", test=True)
    administrator.goto(plan_page)
    assert_accessible(administrator)
    follow(administrator, "Approve for production")
    administrator.get_by_label("Reason").fill("The test file was sound.")
    press(administrator, "Approve for production")
    send("Check before sending")
    press(submitter, "Send this file to the state")
    oregon.finish()

    submitter.goto("/")
    follow(submitter, "Correct 1 pended claim")
    expect(submitter.get_by_text("63 days left")).to_be_visible()
    assert_accessible(submitter)
    follow(submitter, "BAD")
    submitter.get_by_label("Why can this claim not be corrected?").fill(
        "The member was never ours."
    )
    press(submitter, "Ask to delete")
    administrator.goto("/")
    follow(administrator, "Decide a request to delete")
    administrator.get_by_label("Consent to the deletion").check()
    administrator.get_by_label("Reason").fill("Agreed.")
    assert_accessible(administrator)
    press(administrator, "Record decision")
    confirm(administrator)

    follow(submitter, "Encounters of")
    submitter.get_by_label("Member ID, claim ID").fill("X")
    submitter.locator("main").get_by_role("button", name="Search").click()
    expect(submitter.locator("tbody tr")).to_have_text([re.compile("Deleted with consent")])
    assert "?" not in submitter.url
    assert_accessible(submitter)

    administrator.goto("/member-lists/")
    administrator.get_by_label("Plan", exact=True).select_option(label="Juniper Dental")
    press(administrator, "Send the list")
    submitter.goto("/")
    follow(submitter, "Check the state's member list")
    assert_accessible(submitter)
    choose(
        submitter,
        "Your member list",
        "ours.csv",
        files.table([span(population=""), span("M2", population="")]),
    )
    press(submitter, "Send our list")
    oregon.finish()
    administrator.reload()
    administrator.get_by_label("M2").check()
    assert_accessible(administrator)
    press(administrator, "Correct to the plan's list")
    oregon.finish()
    expect(administrator.get_by_role("heading", level=1)).to_contain_text("Agreed", timeout=30_000)
