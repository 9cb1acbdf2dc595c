import pytest
from playwright.sync_api import expect

from demo.synthetic import files
from tests.measures.quality.test_claims_data import CLAIMS
from tests.support.dialogs import confirm
from tests.support.live import assert_accessible
from tests.support.navigation import open_from_menu

pytestmark = [pytest.mark.live, pytest.mark.django_db(transaction=True)]


def go(page, *steps):
    """Follow each link, or press each button, of that name."""
    for name in steps:
        either = page.get_by_role("link", name=name).or_(page.get_by_role("button", name=name))
        either.first.click()
        page.wait_for_load_state()


def test_a_half_year_is_filed_signed_and_validated(maryland, page_of):
    plan, certifier, auditor = (
        page_of(maryland.member(r)) for r in ("submitter", "certifier", "auditor")
    )

    open_from_menu(plan, "Filings", "Claims data filings")
    go(plan, "Upload a claims file")
    plan.get_by_label("Period").select_option("2015H2")
    sent = {"name": "claims.csv", "mimeType": "text/csv", "buffer": files.table(CLAIMS)}
    plan.get_by_label("File").set_input_files(sent)
    go(plan, "Upload")
    maryland.finish()
    go(plan, "Begin the form")
    expect(plan.get_by_label("II.A. All claims received")).to_have_value("11")
    for label in ("Address", "City, state and ZIP code", "Contact person", "Phone number"):
        plan.get_by_label(label, exact=True).fill("Sample")
    go(plan, "Save and check")
    expect(plan.get_by_text("The lines pass every cross-check.")).to_be_visible()

    go(certifier, "Home", "Sign the claims data form")
    certifier.get_by_label("Type your name to sign").fill("A. Signer")
    assert_accessible(certifier)
    go(certifier, "Sign and file")
    confirm(certifier)
    expect(
        certifier.get_by_text(
            "The form is signed and filed with the state. To change it, file an amendment."
        )
    ).to_be_visible()

    open_from_menu(auditor, "Filings", "Claims data filings")
    go(auditor, "12 claims", "Draw 30 paper claims")
    auditor.get_by_label("No documents, claim DAY-30").check()
    go(auditor, "Save the dates")
    assert_accessible(auditor)
    go(auditor, "Record the validation finding")
    auditor.get_by_label("Not Valid").check()
    auditor.get_by_label("Reason").fill("A sampled claim has no documents.")
    go(auditor, "Record it")
    maryland.finish()
    go(plan, "Scorecards", "2015", "40.00%")
    expect(plan.get_by_text('designated this measure "Not Valid"')).to_be_visible()
    assert_accessible(plan)
