"""A scorecard's page, its three files and the API say the same."""

import csv
import io

import openpyxl
import pypdf

from measures.actions import finalizing
from tests.measures.stored import store, text_in


def body(response):
    assert response.status_code == 200
    return b"".join(response.streaming_content) if response.streaming else response.content


def test_the_page_the_files_and_the_api_agree(oregon):
    oregon.plan.name = "=Plan A"
    oregon.plan.save()
    for code, earlier, late in [("B", 20, 10), ("C", 30, 40), ("A", 10, 250)]:
        store(oregon, code, "2016Q2", {"late": (earlier, 1000)})
        card = store(oregon, code, "2016Q3", {"late": (late, 2000)})
    browser, api = oregon.browser("compliance"), oregon.api("compliance")
    path = f"/scorecards/{card.pk}/"

    page = browser.get(path).text
    files = {kind: body(browser.get(f"{path}download/?format={kind}")) for kind in ("csv", "xlsx")}
    files["pdf"] = body(api.get(f"/api/v1{path}download/?format=pdf"))

    # 12.5%, 0.5% and 2% average 5%. The quarter before, 1%, 2% and 3% average 2%.
    trend = [
        ["Q2 2016", "1.00%", "At most 10%", "2.00%", "Met", "Provisional"],
        ["Q3 2016", "12.50%", "At most 10%", "5.00%", "Not met", "Provisional"],
    ]
    assert text_in(page, "Trend of Encounters sent late")[1:] == trend
    # On a scale of 0 to 15 between the heights of 186 and 14.
    assert 'class="average" d="M205 163L488 129"' in page
    assert 'class="standard" d="M64 71H347M347 71H630"' in page
    (row,) = csv.DictReader(io.StringIO(files["csv"].decode()))
    assert list(row.values())[:12] == [
        "'=Plan A", "Encounters sent late", "2016Q3", "", "250", "2000", "12.50", "Percent",
        "At most 10%", "5.00", "Not met", "Provisional",
    ]  # fmt: skip
    book = openpyxl.load_workbook(io.BytesIO(files["xlsx"]))
    *_, last = book["Results"].rows
    assert [cell.value for cell in last[4:11]] == [
        250, 2000, 12.5, "Percent", "At most 10%", 5, "Not met",
    ]  # fmt: skip
    assert (last[0].value, last[0].data_type) == ("=Plan A", "s")
    assert [(r[2], r[6], r[9]) for r in book["Trends"].values][1:] == [
        ("2016Q2", 1, 2),
        ("2016Q3", 12.5, 5),
    ]
    printed = " ".join(pypdf.PdfReader(io.BytesIO(files["pdf"])).pages[0].extract_text().split())
    assert "12.50% At most 10% 5.00% Not met" in printed
    assert " ".join(trend[0]) in printed
    assert body(api.get(f"/api/v1{path}download/")) == files["csv"]
    (series,) = api.get(f"/api/v1{path}trends/").json()["results"]
    assert [(p["value"], p["state_average"]) for p in series["points"]] == [
        ("1.00", "2.00"),
        ("12.50", "5.00"),
    ]
    assert browser.get(f"{path}download/?format=doc").status_code == 404
    assert api.get(f"/api/v1{path}download/?format=doc").status_code == 400


def test_a_restated_version_still_downloads(oregon):
    card = store(oregon, "A", "2016Q2", {"late": (1, 100)})
    finalizing.finalize(scorecard=card, by=oregon.member("reviewer"), reviewed=None)
    store(oregon, "A", "2016Q2", {"late": (2, 100)})
    browser, path = oregon.browser("auditor"), f"/scorecards/{card.pk}/download/"

    assert b",1,100,1.00," in body(browser.get(f"{path}?version=1"))
    assert b",2,100,2.00," in body(browser.get(path))
    assert browser.get(f"{path}?version=2").status_code == 404


def test_the_lists_of_scorecards_and_results_sort_filter_and_export(oregon):
    for code, late in [("A", 9), ("B", 11), ("C", 100)]:
        store(oregon, code, "2016Q3", {"late": (late, 100)})
    store(oregon, "A", "2016Q2", {"late": (0, 0)})
    reviewer = oregon.browser("reviewer")

    def column(url, heading, browser=reviewer):
        rows = csv.DictReader(io.StringIO(body(browser.get(f"{url}&export=csv")).decode()))
        return [row[heading] for row in rows]

    assert column("/results/?sort=-rate", "Rate") == ["100.00", "11.00", "9.00", ""]
    assert column("/results/?status=met&period=2016Q3", "Rate") == ["9.00"]
    assert column("/results/?sort=rate", "Rate", oregon.browser("submitter", "B")) == ["11.00"]
    assert column("/scorecards/?show=missed", "Plan") == ["Plan B of oregon", "Plan C"]
    assert column("/scorecards/?sort=-standards-met", "Standards met") == ["1", "0", "0", "0"]
    assert text_in(reviewer.get("/scorecards/?period=2016Q2").text, "Scorecards")[1:] == [
        ["Plan A of oregon, Q2 2016", "Provisional", "0", "0", "0", "Aug 29, 2016"]
    ]
    assert len(text_in(reviewer.get("/results/?measure=late").text, "Results")) == 5
