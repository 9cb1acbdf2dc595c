"""What letters say, and seeing them before they are sent."""

import re
from datetime import date
from decimal import Decimal
from html import unescape

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.urls import reverse
from django.utils.html import strip_tags

from portal import storage
from portal.activity.models import AuditEvent
from portal.attachments.models import Attachment
from portal.contacts.models import Contact, MailingAddress
from portal.jobs.models import Job
from portal.rulebooks.actions.agency_settings import set_letterhead, set_paragraphs
from sanctions.corrective_actions.models import Entry, Notice
from sanctions.ledger.actions import assessing, disputes
from sanctions.ledger.rules.calculation import Calculation
from tests.sanctions.corrective_actions import steps as cases
from tests.sanctions.ledger import steps
from tests.support.dialogs import DialogForm, review

NOTICE = {"area": "Files", "severity": "low", "recommended_solution": "Send <all> of them.\r\nNow."}
TYPED = "Pay <b>the Treasurer</b> {{ state.agency }} {% now 'Y' %}"


def words(html):
    return " ".join(unescape(strip_tags(html.replace("><", "> <").replace("<br>", " "))).split())


def stored(key):
    return words(storage.path_of(key).read_text().partition("<body>")[2])


def letter(sanction, verb):
    return stored(sanction.events.filter(verb=verb).last().letter)


@pytest.fixture
def supplied(ohio):
    """Ohio, with everything that a letter needs."""
    by = ohio.member("administrator")
    people = {"signer_name": "A. Director", "signer_title": "Deputy Director"}
    contact = "the Compliance Office at 555-0100"
    set_letterhead(address="1 State Street", closing="", contact=contact, by=by, **people)
    typed = {"payment": TYPED, "appeal": "You may request a hearing.", "payout": "With capitation."}
    set_paragraphs(paragraphs=typed, days_to_pay=45, by=by)
    Contact.unscoped.create(plan=ohio.plan, name="B. Officer", title="Counsel", is_addressee=True)
    place = {"street": "2 Plan Road", "city": "Columbus", "state_code": "OH", "zip_code": "43215"}
    MailingAddress.unscoped.create(plan=ohio.plan, **place)
    return ohio


def test_a_notice_of_sanction_has_every_part_in_order_and_typed_text_stays_text(supplied):
    sanction = steps.approve(supplied, steps.other(supplied))

    parts = [
        "1 State Street",
        "December 31, 2016 B. Officer Counsel",
        "2 Plan Road",
        "Notice of Sanction Re Sanction 1: Late reports",
        "Contract ODM Encounter Data Submission Guidelines",
        "Section Section 7 Dear B. Officer:",
        "Findings Three reports were late.",
        # 45 days from December 31, and 30.
        f"Payment of $1,000.00 is due by February 14, 2017. Refer to Sanction 1 with your payment. {TYPED}",
        "Appeal rights",
        "through January 30, 2017",
        "You may request a hearing.",
        "contact the Compliance Office at 555-0100.",
        "Sincerely, A. Director Deputy Director",
    ]
    assert re.search(".*".join(map(re.escape, parts)), letter(sanction, "assessed"))


def test_a_dispute_suspends_the_due_date_and_the_decision_sets_a_new_one(supplied, clock):
    sanction = steps.approve(supplied, steps.other(supplied))
    first = letter(sanction, "assessed")
    disputes.dispute(sanction=sanction, grounds="No.", by=supplied.member("compliance"))
    assert steps.now(sanction).pay_by is None
    clock("2017-03-01")
    set_paragraphs(
        paragraphs={"payment": "By wire."}, days_to_pay=10, by=supplied.member("administrator")
    )

    sanction = steps.decide(supplied, sanction, "reduce", Decimal(400))

    assert sanction.pay_by == date(2017, 3, 11)
    for part in ("Sanction Reduced", "$400.00 is due by March 11, 2017", "By wire.", "a hearing"):
        assert part in letter(sanction, "reduced")
    assert letter(sanction, "assessed") == first


def test_an_incentive_is_never_called_a_sanction(supplied):
    reward, calculation = steps.other(supplied), Calculation()
    calculation.credit("Well-child visits", Decimal(2500), "incentive")
    with transaction.atomic():
        assessing.offer(reward, calculation, by=supplied.member("reviewer"), reason="Above target.")

    reward = steps.approve(supplied, reward)

    text = letter(reward, "assessed")
    assert "Notice of Incentive Award Re Incentive 1" in text and "sanction" not in text.lower()
    assert "The state owes your plan $2,500.00" in text and "With capitation." in text
    assert "<h1>Incentive 1" in supplied.browser("compliance").get(reward.get_absolute_url()).text


def test_what_nobody_has_entered_is_named_to_the_sender_and_not_invented(ohio):
    sanction = steps.give_notice(ohio, steps.other(ohio))
    url = reverse("sanction-step", args=[sanction.pk, "approve"])

    page = words(
        review(ohio.browser("reviewer", number=2), url, {"proposal": sanction.pending_id}).text
    )

    for part in (
        "The signer's name",
        "A contact for questions",
        "Instructions on how to pay",
        "The number of days to pay",
        "Appeal rights beyond Planwatch",
        f"A mailing address for {ohio.plan}",
        "This letter does not set a due date.",
        "Contact us for payment instructions.",
    ):
        assert part in page
    sanction = steps.now(sanction)
    assert (sanction.status, sanction.entries.count()) == ("proposed", 0)
    assert steps.approve(ohio, sanction).pay_by is None


def test_a_preview_changes_nothing_and_its_form_sends_the_same_letter(supplied, settings):
    found = cases.finding(supplied, section="Appendix L, 3")
    browser, url = supplied.browser("reviewer"), reverse("notice-new", args=[supplied.plan.pk])

    def traces():
        rows = [m._default_manager.count() for m in (Notice, Attachment, AuditEvent, Job)]
        return rows, set((settings.DATA_DIR / "files").rglob("*"))

    def file():
        return SimpleUploadedFile("list.txt", b"Only in this test of previews")

    before = traces()
    page = review(browser, url, NOTICE | {"findings": [found.pk], "documents": file()}).text

    assert traces() == before
    assert "Choose list.txt again" in page and "nobody has entered" not in page
    form = DialogForm(page)
    sent = browser.post(form.action, form.fields | {"documents": file()}, follow=True)
    assert f"Notice 1 was sent. {supplied.plan} has until January 17, 2017 to answer." in sent.text
    text = stored(Entry.unscoped.get().letter_source)
    assert text in words(page)
    for part in ("Section Appendix L, 3", "Send <all> of them.", "in Planwatch: list.txt"):
        assert part in text


def test_a_step_that_would_be_refused_gets_its_reason_and_no_dialog(ohio):
    notice = cases.notice(ohio)
    form = {"due": "2016-01-01", "reason": "Holidays."}

    page = review(ohio.browser("reviewer"), f"{notice.get_absolute_url()}extend/", form).text

    assert "Choose a date from" in page and 'class="modal' not in page


def test_the_api_previews_a_letter_for_the_state_alone(ohio):
    sanction = steps.other(ohio)
    url = f"/api/v1/sanctions/{sanction.pk}"

    (shown,) = ohio.api("reviewer").post(f"{url}/send-intent/?preview=true").json()["letters"]

    assert (
        shown["title"] == "Notice of Intent to Impose a Sanction" and "$1,000.00" in shown["html"]
    )
    assert "the signer's name" in shown["missing"] and steps.now(sanction).notified_on is None
    steps.approve(ohio, sanction)
    assert ohio.api("compliance").post(f"{url}/accept/?preview=true").status_code == 403
    assert steps.now(sanction).dispute_by


def test_the_state_rewords_a_paragraph_and_clears_it_to_get_the_standard_back(ohio):
    browser, url = ohio.browser("administrator"), reverse("rulebook-paragraphs")

    browser.post(url, {"notice": "Take notice."})
    cases.notice(ohio)
    browser.post(url, {"notice": ""})
    cases.notice(ohio)

    first, second = (stored(entry.letter_source) for entry in Entry.unscoped.all())
    assert "Take notice." in first and "We have determined" not in first
    assert "We have determined" in second
    assert ohio.browser("reviewer").post(url, {"notice": "Mine."}).status_code == 403


@pytest.mark.parametrize(
    ("change", "status"),
    [
        ({"days_to_pay": 0}, 400),
        ({"days_to_pay": 1}, 200),
        ({"days_to_pay": 365}, 200),
        ({"days_to_pay": 366}, 400),
        ({"paragraphs": {"payment": "x" * 2000}}, 200),
        ({"paragraphs": {"payment": "x" * 2001}}, 400),
        ({"paragraphs": {"unknown": "x"}}, 400),
    ],
)
def test_the_api_checks_paragraphs(ohio, change, status):
    url = "/api/v1/office/letter-paragraphs/"

    answer = ohio.api("administrator").post(url, change, content_type="application/json")

    assert answer.status_code == status


def test_a_letterhead_form_from_before_there_were_signers_keeps_the_signer(supplied):
    supplied.browser("administrator").post("/rulebook/letterhead/", {"address": "3 New Street"})

    now = supplied.api("administrator").get("/api/v1/office/letterhead/").json()
    assert (now["address"], now["signer_name"], now["missing"]) == (
        "3 New Street",
        "A. Director",
        [],
    )
