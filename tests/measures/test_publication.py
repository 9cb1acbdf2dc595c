import csv
import io

import openpyxl

from measures.models import Result
from tests.measures.stored import store
from tests.measures.test_downloads import body
from tests.support.world import World

PAGE, API = "/scorecards/publication/", "/api/v1/scorecards/publication/"


def published(world, period):
    content = body(world.api("auditor").get(f"{API}?period={period}"))
    return [row[:1] + row[3:7] + row[8:10] for row in csv.reader(io.StringIO(content.decode()))][1:]


def test_the_state_publishes_a_quarter_with_small_counts_and_their_traces_hidden(ohio):
    for code, rejected, visits in [("A", 3, 7), ("B", 40, 900)]:
        counts = {
            ("volume.emergency", "CFC"): (visits, 9000),
            ("volume.dental", "CFC"): (450, 9000),
            ("rejected", "dental"): (rejected, 800),
            ("acceptance_rate", "dental"): (800 - rejected, 9000),
        }
        store(ohio, code, "2016Q3", counts)
    a, b, reporting = "Plan A of ohio", "Plan B of ohio", ["", "Reporting only"]

    assert published(ohio, "2016Q3") == [
        # Any count under 590 misses this standard, so the status tells nothing.
        [a, "CFC", "*", "9000", "*", "At least 65.462", "Not met"],
        [b, "CFC", "900", "9000", "100.000", "At least 65.462", "Met"],
        ["All plans", "CFC", "*", "18000", "*", "", ""],
        [a, "CFC", "450", "9000", "50.000", "At least 45.236", "Met"],
        [b, "CFC", "450", "9000", "50.000", "At least 45.236", "Met"],
        ["All plans", "CFC", "900", "18000", "50.000", "", ""],
        [a, "Dental", "*", "800", "*", *reporting],
        [b, "Dental", "40", "800", "5.00", *reporting],
        ["All plans", "Dental", "*", "1600", "*", "", ""],
        # 800 less these 797 would be the 3 that were rejected.
        [a, "Dental", "*", "9000", "*", *reporting],
        [b, "Dental", "760", "9000", "84.444", *reporting],
        ["All plans", "Dental", "*", "18000", "*", "", ""],
    ]
    reviewer = ohio.browser("reviewer")
    assert '<option value="2016Q3" selected>' in reviewer.get(PAGE).text
    workbook = body(reviewer.get(f"{PAGE}?period=2016Q3&format=xlsx"))
    rows = list(openpyxl.load_workbook(io.BytesIO(workbook)).active.values)[-12:]
    assert [row[4:7] for row in rows[:2]] == [("*", 9000, "*"), (900, 9000, 100)]
    assert ohio.browser("compliance").get(f"{PAGE}?period=2016Q3&format=csv").status_code == 403
    assert ohio.api("compliance").get(f"{API}?period=2016Q3").status_code == 403
    assert ohio.api("reviewer").get(f"{API}?period=2016Q1").status_code == 409
    assert ohio.api("reviewer").get(f"{API}?period=soon").status_code == 400


def test_a_change_on_the_year_is_hidden_if_the_year_before_was_small(db, clock):
    new_york, key = World("new-york"), ("pmpm_change", "dental")
    for code, before in [("A", 10), ("B", 11)]:
        store(new_york, code, "2015Q3", {key: (before, 1000)})
        store(new_york, code, "2016Q3", {key: (22, 1000)})
    later = Result.unscoped.filter(period="2016Q3")
    later.update(extra={"previous_pmpm": "0.0110"}, exact="100", value="100.00", status="not_met")

    content = body(new_york.api("reviewer").get(f"{API}?period=2016Q3"))
    assert b"Change in encounters per member (Completeness),2016Q3" in content
    assert [row[2:5] + row[6:] for row in published(new_york, "2016Q3")] == [
        ["22", "1000", "*", "*"],
        ["22", "1000", "100.00", "Not met"],
    ]


def test_a_reported_rate_does_not_give_away_the_count_that_was_left_blank(db, clock):
    maryland = World("maryland")
    for code, counts, rate in [
        ("A", (None, 200), "5"),
        ("B", (None, 200), "95"),
        ("C", (None, 200), "5.5"),
        ("D", (97, None), "97"),
        ("E", (89, None), "89"),
    ]:
        run = store(maryland, code, "2015", {"well_child": (50, 100)}).run
        run.results.update(numerator=counts[0], denominator=counts[1], exact=rate, value=rate)

    assert {row[0][5]: row[2:5] for row in published(maryland, "2015")} == {
        "A": ["*", "200", "*"],  # 10 of 200
        "B": ["*", "200", "*"],  # all but 10
        "C": ["", "200", "5.5"],  # 11
        "D": ["*", "", "*"],  # all but 3 of 100
        "E": ["89", "", "89"],  # all but 11
    }
