import pytest
from playwright.sync_api import expect

from tests.sanctions.ledger import steps
from tests.sanctions.ledger.steps import erasable_ledger  # noqa: F401
from tests.support.dialogs import confirm
from tests.support.live import assert_accessible
from tests.support.world import World

pytestmark = pytest.mark.live


@pytest.mark.usefixtures("erasable_ledger")
def test_a_penalty_is_proposed_approved_disputed_reduced_and_collected(page_of, clock, printer):
    world = World("oregon")
    steps.only(world, "pends_overdue")
    steps.terms(world, 2015, 2016, enrollment_limit=5000, monthly_capitation=5_000_000)
    warnings = ["No encounters were received in August 2016."]
    overdue = {"measure": "pends_overdue", "exact": "150", "value": "150", "warnings": warnings}
    steps.store(world, "2016Q3", overdue)
    steps.unmet_cap(world)
    steps.work(world)

    reviewer = page_of(world.member("reviewer"))
    reviewer.get_by_role("link", name="Money", exact=True).click()
    reviewer.get_by_role("link", name="Pended claims penalty, Q3 2016").click()
    reviewer.get_by_role("button", name="Propose this sanction").click()
    assert_accessible(reviewer)
    reviewer.get_by_role("button", name="Send the notice of intent").click()
    confirm(reviewer)

    officer = page_of(world.member("compliance"))
    officer.get_by_role("link", name="Respond to the notice of intent").click()
    assert_accessible(officer)
    officer.get_by_role("link", name="Respond to the notice of intent").click()
    officer.get_by_label("Response").fill("Most of these are corrected now.")
    officer.get_by_role("button", name="Respond to the notice of intent").click()
    confirm(officer)
    reviewer.reload()
    expect(reviewer.get_by_text("You proposed this")).to_be_visible()

    second = page_of(world.member("reviewer", number=2))
    second.get_by_role("link", name="Approve or decline sanction").click()
    second.get_by_label("I have reviewed the warnings").check()
    assert_accessible(second)
    second.get_by_role("button", name="Preview and approve").click()
    expect(second.get_by_role("dialog")).to_contain_text("Your plan owes $10,000.00")
    assert_accessible(second)
    confirm(second)
    second.get_by_role("link", name="Record the notice to CMS").click()
    second.get_by_label("Date sent to CMS").fill("2016-12-31")
    second.get_by_role("button", name="Record the notice to CMS").click()
    confirm(second)
    expect(second.get_by_text("Notice to CMS sent on Dec 31, 2016")).to_be_visible()

    officer.reload()
    with officer.expect_download() as letter:
        officer.get_by_role("link", name="Letter as sent").first.click()
    assert letter.value.path().read_bytes().startswith(b"%PDF")
    officer.get_by_role("link", name="Dispute this sanction").click()
    officer.get_by_label("Grounds").fill("Your system was down.")
    log = {"name": "log.txt", "mimeType": "text/plain", "buffer": b"down"}
    officer.get_by_label("Documents").set_input_files(log)
    officer.get_by_role("button", name="Dispute this sanction").click()

    reviewer.reload()
    reviewer.get_by_role("link", name="Decide the dispute").click()
    reviewer.get_by_label("Reduce:").check()
    reviewer.get_by_label("Reason").fill("It was down for a week.")
    reviewer.get_by_role("button", name="Decide the dispute").click()
    expect(reviewer.get_by_text("Enter an amount above zero")).to_be_visible()
    assert_accessible(reviewer)
    reviewer.get_by_label("the new amount").fill("$7,500")
    reviewer.get_by_role("button", name="Decide the dispute").click()
    confirm(reviewer)
    second.reload()
    assert_accessible(second)
    second.get_by_role("button", name="Approve the relief").click()
    confirm(second)
    reviewer.reload()
    reviewer.get_by_role("link", name="Record a collection").click()
    reviewer.get_by_label("Reference").fill("CHK-204")
    reviewer.get_by_role("button", name="Record a collection").click()
    expect(
        reviewer.get_by_text("The amount assessed is $7,500.00. Nothing is owed.")
    ).to_be_visible()
    assert_accessible(reviewer)

    officer.get_by_role("link", name="See the plan's statement").click()
    expect(officer.get_by_text("CHK-204")).to_be_visible()
