"""From an upload to the state's decision, in a browser, on the demo with its own worker."""

import re
from datetime import date, timedelta

import pytest
import requests
from playwright.sync_api import expect

from tests.docs.api_guide import run_examples
from tests.support.dialogs import confirm
from tests.support.live import assert_accessible, signed_in
from tests.support.navigation import open_from_menu

pytestmark = pytest.mark.live
WORKER = {"timeout": 120_000}


def test_a_quarter_from_upload_to_decision(chromium, installation, tmp_path):
    installation.copy_migrated_database()
    with installation.serving("demo", "--state", "ohio") as address:
        logins = {(each["role"], each["plan"]): each for each in installation.logins()}

        def page_for(role, plan=None):
            return signed_in(
                chromium, address, logins[role, plan]["email"], logins[role, plan]["password"]
            )

        def api(path):
            token = {"Authorization": f"Bearer {logins['state_reviewer', None]['token']}"}
            return requests.get(f"{address}/api/v1/{path}", headers=token, timeout=60).json()

        (notice,) = api("notices/?status=sent")["results"]
        # Two days, or as many more as a long weekend adds.
        assert 1 <= (date.fromisoformat(notice["due"]) - date.today()).days <= 6
        assert len(api("caps/?status=with_plan")["results"]) == 1

        history = len(api("submissions/?plan=ALDERBROOK")["results"])
        # One file a month, for three quarters and this one so far.
        assert history in (10, 11, 12)
        (freeze,) = api("sanctions/")["results"]
        assert freeze["status"] == "proposed"

        officer = page_for("plan_compliance_officer", "ALDERBROOK")
        assert_accessible(officer)
        officer.get_by_role("link", name="Get sample files").click()
        assert_accessible(officer)
        with officer.expect_download() as download:
            officer.get_by_role("link", name="with-errors.837").click()
        download.value.save_as(tmp_path / "with-errors.837")

        officer.goto("/")
        officer.get_by_role("link", name="Upload a file").click()
        assert_accessible(officer)
        officer.get_by_label("Encounter file").set_input_files(tmp_path / "with-errors.837")
        officer.get_by_role("button", name="Send to the state").click()
        expect(officer.get_by_role("heading", name="Errors and notes by cause")).to_be_visible(
            **WORKER
        )
        expect(officer.locator(".figures")).to_contain_text(re.compile(r"Rejected\s*4"))
        expect(officer.get_by_text('No claim of this plan matches "NEVERSENT".')).to_be_visible()
        assert_accessible(officer)

        certifier = page_for("plan_certifier", "ALDERBROOK")
        certifier.get_by_role("link", name="Certify with-errors.837").click()
        assert_accessible(certifier)
        certifier.get_by_label("Your title").fill("Chief Financial Officer")
        certifier.get_by_label("I make the statement").check()
        certifier.get_by_role("button", name="Certify this file").click()
        expect(certifier.get_by_text("You certified this file")).to_be_visible()

        reviewer = page_for("state_reviewer")
        assert_accessible(reviewer)
        reviewer.get_by_role("link", name="Scorecards").click()
        assert_accessible(reviewer)
        quarters = re.compile(r"Alderbrook Health Plan, Q")
        reviewer.get_by_role("link", name=quarters).first.click()
        expect(reviewer.get_by_text("Too early to tell").first).to_be_visible()
        reviewer.go_back()
        # Past the running quarter, and the one that is still in its run-out.
        reviewer.get_by_role("link", name=quarters).nth(2).click()
        expect(reviewer.get_by_text(f"from {history + 1} files")).to_be_visible(**WORKER)
        expect(reviewer.get_by_text("are being computed")).to_be_hidden(**WORKER)
        assert_accessible(reviewer)
        dental = re.compile(r"Dental, Covered Families and Children")
        officer.goto(reviewer.url)
        expect(officer.get_by_role("link", name=dental)).to_have_text(
            reviewer.get_by_role("link", name=dental).inner_text()
        )

        officer.get_by_role("link", name=dental).click()
        expect(officer.get_by_role("heading", level=1)).to_contain_text("Not met")
        expect(officer.get_by_text("Contract: Part II, Dental.").first).to_be_visible()
        assert_accessible(officer)
        officer.get_by_role("link", name=re.compile(r"^E[A-Z2-7]{11}\d{7}$")).first.click()
        expect(officer.get_by_role("heading", level=1)).to_contain_text("Live")
        assert_accessible(officer)

        reviewer.get_by_role("link", name="Send a notice").click()
        reviewer.get_by_label("Moderate").check()
        reviewer.get_by_label("Recommended solution").fill("Send the dental vendor's file.")
        assert_accessible(reviewer)
        reviewer.get_by_role("button", name="Preview and send").click()
        confirm(reviewer)

        officer.goto("/")
        officer.get_by_role("link", name="Answer notice").click()
        officer.get_by_label("A solution, with dates").check()
        officer.get_by_label("completion date").fill(str(date.today() + timedelta(days=45)))
        officer.get_by_label("Explanation").fill(
            "The vendor's feed <b>stopped</b>. We will resend."
        )
        assert_accessible(officer)
        officer.get_by_role("button", name="Send answer").click()
        confirm(officer)

        reviewer.goto("/")
        reviewer.get_by_role("row").filter(has_text="Alderbrook").get_by_role(
            "link", name="Decide on the answer"
        ).click()
        expect(reviewer.get_by_text("feed <b>stopped</b>").first).to_be_visible()
        reviewer.get_by_label("Accept the answer").check()
        reviewer.get_by_label("Reason").first.fill("The date is reasonable.")
        reviewer.get_by_role("button", name="Preview and send").click()
        confirm(reviewer)
        officer.reload()
        expect(officer.get_by_role("heading", level=1)).to_contain_text("Answer accepted")
        assert_accessible(officer)

        open_from_menu(reviewer, "Administration", "Audit trail")
        for event in ("Notice sent", "Notice answered", "Notice accepted", "Submission certified"):
            expect(reviewer.get_by_role("cell", name=event).first).to_be_visible()
        assert_accessible(reviewer)

        # The API guide's examples, with the token and the sample file that it names.
        kestrel = page_for("plan_compliance_officer", "KESTREL")
        kestrel.get_by_role("link", name="Get sample files").click()
        with kestrel.expect_download() as download:
            kestrel.get_by_role("link", name="with-errors.837").click()
        download.value.save_as(tmp_path / "july.837")
        token = logins["plan_compliance_officer", "KESTREL"]["token"]
        printed = run_examples(address, token, tmp_path)
        assert re.search(r"^processed [1-9]\d* of \d+$", printed, re.MULTILINE)
        assert api(f"notices/{notice['id']}/")["answers"]
