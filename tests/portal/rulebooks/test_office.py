from datetime import date
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image
from pypdf import PdfReader

from portal.rulebooks import loading
from portal.rulebooks.calculations import calculate
from portal.rulebooks.deadlines import due_date
from portal.rulebooks.models import HolidayEdit, Letterhead
from tests.support import needs
from tests.support.world import World


def due(world):
    return str(due_date(world.state, "answer_notice", date(2026, 12, 18)))


def picture(kind="PNG"):
    drawn = BytesIO()
    Image.new("RGB", (900, 900), "navy").save(drawn, kind)
    return drawn.getvalue()


@pytest.mark.parametrize(
    ("sent", "expected"),
    [
        ("2026-12-18", "2027-01-05"),
        ("2026-03-02", "2026-03-16"),
        # From a Saturday, Monday is day 1.
        ("2026-03-07", "2026-03-20"),
        # July 4 is a Saturday, so Friday is the holiday.
        ("2026-06-22", "2026-07-07"),
    ],
)
def test_calc_gives_the_response_deadline(sent, expected):
    outputs = calculate(loading.load("oregon"), "response_deadline", {"notice_date": sent})

    assert str(outputs["due"]) == expected


def test_deadlines_follow_the_holidays_as_the_state_edits_them(oregon):
    browser, elsewhere = oregon.browser("administrator"), World("oregon", "elsewhere")

    page = browser.post("/rulebook/holidays/", {"day": "2026-12-24", "name": "Eve"}, follow=True)
    assert "Eve" in page.text and "Christmas Day" in page.text
    assert (due(oregon), due(elsewhere)) == ("2027-01-06", "2027-01-05")

    for day, day_off, expected in [
        ("2026-12-24", "false", "2027-01-05"),
        ("2026-12-25", "false", "2027-01-04"),
        ("2026-12-25", "true", "2027-01-05"),
    ]:
        browser.post("/rulebook/holidays/change/", {"day": day, "day_off": day_off})
        assert due(oregon) == expected
    assert not HolidayEdit.unscoped.exists()


def test_the_time_zone_decides_which_day_it_is(oregon, clock):
    clock("2017-01-06T06:00:00+00:00")
    browser = oregon.browser("administrator")
    assert oregon.state.today() == date(2017, 1, 5)

    assert browser.post("/rulebook/time-zone/", {"time_zone": "Mars/Base"}).status_code == 200
    browser.post("/rulebook/time-zone/", {"time_zone": "America/New_York"})

    oregon.state.refresh_from_db()
    assert oregon.state.today() == date(2017, 1, 6)


@pytest.mark.parametrize("role", ["reviewer", "compliance"])
def test_everyone_reads_the_holidays_and_only_an_administrator_edits(oregon, role):
    browser, change = oregon.browser(role), {"day": "2026-12-24", "name": "Eve", "day_off": "true"}

    assert "Christmas Day" in browser.get("/rulebook/holidays/?year=nonsense").text
    for page in ("holidays", "holidays/change", "time-zone", "letterhead"):
        assert browser.post(f"/rulebook/{page}/", change).status_code == 403


def test_a_sample_letter_carries_the_address_and_the_seal(oregon):
    needs.pango()
    browser, seal = oregon.browser("administrator"), SimpleUploadedFile("seal.jpg", picture("JPEG"))

    browser.post("/rulebook/letterhead/", {"address": "500 Sample Street", "seal": seal})

    (page,) = PdfReader(BytesIO(browser.get("/rulebook/letterhead/sample/").content)).pages
    assert "500 Sample Street" in page.extract_text() and len(page.images) == 1
    browser.post("/rulebook/letterhead/", {"remove_seal": "on"})
    assert Letterhead.unscoped.get().seal == ""


@pytest.mark.parametrize("content", [b"<svg/>", picture()[:200], picture("GIF")], ids=range(3))
def test_a_seal_that_is_not_a_whole_picture_is_refused(oregon, content):
    form = {"address": "Typed text", "seal": SimpleUploadedFile("seal.png", content)}

    page = oregon.browser("administrator").post("/rulebook/letterhead/", form).text

    assert "seal.png is not a whole PNG or JPEG" in page and "Typed text" in page
    assert not Letterhead.unscoped.exists()
