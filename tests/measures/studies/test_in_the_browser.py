import pytest
from playwright.sync_api import expect

from demo.synthetic import files
from tests.support.claims import NPI, OTHER_NPI, dental, visit
from tests.support.dialogs import confirm
from tests.support.live import assert_accessible
from tests.support.navigation import open_from_menu

pytestmark = [pytest.mark.live, pytest.mark.django_db(transaction=True)]


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name).first.click()


def begin(page, world, link, period, button):
    open_from_menu(page, "Filings", "Studies")
    follow(page, link)
    page.locator("main").get_by_label("Plan").select_option(label=world.plan.name)
    page.locator("[name=period]").select_option(period)
    press(page, button)
    page.get_by_role("heading", name="History").wait_for()
    world.finish()


def file(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


def test_the_accuracy_study(ohio, page_of):
    def claims(*amounts, provider=NPI):
        return [
            row
            for day, paid in enumerate(amounts, 1)
            for row in visit(
                "M1", f"2016-07-0{day}", id=f"C{day}", paid_amount=paid, rendering_npi=provider
            )
        ]

    ohio.enroll("M1")
    ohio.submit(claims("50", "60"))
    auditor, plan = page_of(ohio.member("auditor")), page_of(ohio.member("submitter"))
    begin(auditor, ohio, "New accuracy study", "2016Q3", "Ask for the extract")

    plan.reload()
    follow(plan, "Send your claims extract")
    for rows, answer in (
        (claims("lots"), "is not an amount"),
        (claims("50", "65", "70"), "1 of 3 claims"),
    ):
        plan.get_by_label("Claims extract").set_input_files(file("extract.csv", files.table(rows)))
        press(plan, "Send extract")
        expect(plan.get_by_text("being compared")).to_be_visible()
        ohio.finish()
        plan.reload()
        expect(plan.get_by_text(answer)).to_be_visible()
        assert_accessible(plan)
    follow(plan, "Payment differences")
    expect(plan.get_by_role("cell", name="-$5.00")).to_be_visible()
    assert_accessible(plan)

    auditor.reload()
    follow(auditor, "Payment and provider accuracy")
    expect(auditor.get_by_text("What the study found")).to_be_visible()
    assert_accessible(auditor)


def test_the_record_review(oregon, page_of):
    oregon.enroll("M1", "M2")
    oregon.submit(
        dental("M1"), dental("M1", "2016-08-01", "D2140", tooth_number="3", tooth_surface="O")
    )
    auditor, plan = page_of(oregon.member("auditor")), page_of(oregon.member("compliance"))
    begin(auditor, oregon, "New record review", "2016", "Draw the sample and send the request")

    plan.reload()
    follow(plan, "Send 2 records")
    plan.get_by_label("Records", exact=True).set_input_files(file("R001.pdf", b"%PDF-1.4"))
    press(plan, "Send records")
    plan.get_by_label("Select R002").check()
    assert_accessible(plan)
    press(plan, "The member had no dental care")
    expect(plan.get_by_text("With the auditor")).to_be_visible()

    auditor.reload()
    follow(auditor, "Review the next record")
    auditor.get_by_role("group", name="Service 2").get_by_label("Tooth").fill("14")
    press(auditor, "Add more services")
    added = auditor.get_by_role("group", name="Service 6")
    added.get_by_label("Date").fill("2016-09-01")
    added.get_by_label("Provider").fill(OTHER_NPI)
    press(auditor, "Save")
    expect(added.get_by_text("This field is required")).to_be_visible()
    added.get_by_label("Procedure").fill("D0140")
    press(auditor, "Save")
    expect(auditor.get_by_text("Tooth: reported as 3, and the record shows 14.")).to_be_visible()
    assert_accessible(auditor)
    press(auditor, "Save and go to the next")
    auditor.get_by_role("heading", name="Record R002").wait_for()
    press(auditor, "Save and go to the next")
    press(auditor, "Complete the review")
    confirm(auditor)
    expect(auditor.get_by_role("row", name="Omissions")).to_contain_text("1 of 3")
    oregon.finish()
    auditor.reload()
    assert_accessible(auditor)

    plan.reload()
    plan.set_viewport_size({"width": 375, "height": 800})
    follow(plan, "Encounters with accuracy errors")
    expect(plan.get_by_text("The sample has 1 in 2")).to_be_visible()
    assert_accessible(plan)
