"""A large plan's drill-down, which is kept with its run, against a small plan's, which is not."""

import re

import pytest
from django.conf import settings

from measures.engine import first_rows, inputs
from measures.models import Run
from measures.scorecards import drill_down, evidence_copies
from tests.measures.scored import keep_only
from tests.measures.stored import text_in
from tests.measures.test_downloads import body
from tests.support.claims import dental, visit
from tests.support.world import World, span


def test_kept_pages_and_copies_show_the_rows_that_the_queries_give(oregon, monkeypatch, clock):
    keep_only(oregon, "late")
    members = [f"M{number:02}" for number in range(52)]
    oregon.enroll(*members)
    monkeypatch.setattr(inputs, "FEW_ROWS", 0)
    late = [dental(member, "2016-01-02") for member in members[:2]]
    oregon.submit(*(dental(m, "2016-07-05") for m in members[2:]), *late, received="2016-08-01")
    result = oregon.result("late", "2016Q3")
    browser, url = oregon.browser("compliance"), result.get_absolute_url()
    label = drill_down.first_pages.of_result(result)[0].table.title

    def rows(query=""):
        return text_in(browser.get(url + query).text, label)[1:]

    def views():
        found = text_in(browser.post(url, {"find": late[0][0]["claim_id"]}).text, label)[1:]
        export = body(browser.get(f"{url}?export=csv"))
        return (
            rows("?page=2"),
            rows("?sort=-control-number"),
            rows("?corrected_end_date_to=2016-01-02"),
            found,
            export,
        )

    with monkeypatch.context() as patch:
        patch.setattr(drill_down, "open_evidence", None)
        first = rows()
    copied = views()
    copy = evidence_copies.path_for(result, drill_down.first_pages.of_result(result)[0].table.key)
    assert copy.parent.parent == settings.DATA_DIR and copy.exists()
    clock("2016-12-31T19:30:00+00:00")
    browser = oregon.browser("compliance")
    browser.get("/healthz")
    assert not copy.exists()
    # As a run from before first pages were kept has it.
    Run.unscoped.update(first_pages="")

    assert (first, copied) == (rows(), views())
    second, _, early, found, export = copied
    assert [len(each) for each in (first, second, early)] == [50, 2, 2]
    assert late[0][0]["claim_id"] in found[0] and len(found) < 50
    assert len(re.findall(rb",1,1\n", export)) == 2 and export.count(b"\n") == 53


def test_a_first_page_in_order_of_date_is_whole_wherever_the_dates_fall(ohio, monkeypatch):
    keep_only(ohio, "volume.dental")
    ohio.enroll("M1")
    monkeypatch.setattr(inputs, "FEW_ROWS", 0)
    monkeypatch.setattr(drill_down.first_pages, "PAGE_ROWS", 2)
    # Twenty visits early in one quarter, and twenty late in the next.
    days = [f"2016-{month}-{day:02}" for month in ("04", "09") for day in range(20, 0, -1)]
    ohio.submit(*(dental("M1", day) for day in days), received="2016-10-01")

    for quarter, month in [("2016Q2", "04"), ("2016Q3", "09")]:
        page, _ = drill_down.first_pages.of_result(ohio.result("volume.dental", quarter, "CFC"))
        assert page.count == 20
        assert [str(row["day"]) for row in page.rows] == [f"2016-{month}-01", f"2016-{month}-02"]


@pytest.mark.parametrize(
    ("invalid", "days"), [((), [1, 2]), ((2, 3), [2, 3]), ((6,), [6, 1]), ((1, 6), [1, 6])]
)
def test_a_first_page_has_the_misses_first_wherever_they_fall(
    db, clock, monkeypatch, invalid, days
):
    minnesota = World("minnesota")
    keep_only(minnesota, "pay_to_provider", "dental_visit")
    minnesota.enroll(span("M1", "2015-01-01", population="FC_MA"))
    minnesota.load("providers", [{"npi": "KNOWN", "entity_type": "individual"}])
    monkeypatch.setattr(inputs, "FEW_ROWS", 0)
    monkeypatch.setattr(drill_down.first_pages, "PAGE_ROWS", 2)
    monkeypatch.setattr(first_rows, "KEPT_ROWS", 3)
    by = {day: "STRANGER" if day in invalid else "KNOWN" for day in range(1, 7)}
    visits = (visit("M1", f"2015-03-0{day}", billing_npi=by[day]) for day in by)
    minnesota.submit(*visits, received="2015-04-01")

    results = {result.measure: result for result in minnesota.run("2015").results.all()}

    (page,) = drill_down.first_pages.of_result(results["pay_to_provider"])
    assert (page.count, [row["day"].day for row in page.rows]) == (6, days)
    # This measure is Hennepin's alone.
    not_held_to = minnesota.browser("reviewer").get(results["dental_visit"].get_absolute_url())
    assert "does not apply" in not_held_to.text
