"""Sorting, filtering, paging and export, as a person meets them on the list of submissions."""

import csv
import html
import io
import re
from datetime import UTC, date, datetime, timedelta

import openpyxl
import pytest

from portal.activity.models import AuditEvent
from portal.submissions.models import Submission
from portal.web.lists import exports
from portal.web.lists.records import Records


@pytest.fixture
def sent(ohio):
    """Plan A's files 1 to 60, one a day from January 1, with 1, 2, 0, 1... claims. One of B's."""

    def file(name, day, plan="A", **more):
        at = datetime(2015, 12, 31, 18, tzinfo=UTC) + timedelta(day)
        when = {"received_at": at, "received_on": at.date()}
        return Submission(plan=ohio.plans[plan], name=name, size=1, **when, **more)

    files = [file(f"file-{n}.csv", n, claims=n % 3) for n in range(1, 61)]
    Submission.unscoped.bulk_create([*files, file("=1+1", 61, "B", claims=1200, status="failed")])
    return ohio


def numbers(response):
    return [int(n) for n in re.findall(r">file-(\d+)\.csv<", response.text)]


def follow(client, response, text):
    address = re.search(rf'<a href="(\?[^"#]*)[^"]*">{text}</a>', response.text)[1]
    return client.get("/submissions/" + html.unescape(address))


def test_sorting_and_paging_keep_the_filters_and_lose_no_row(sent):
    plan = sent.browser("submitter")
    first = plan.get("/submissions/", {"received_from": "2016-01-03", "received_to": "2016-02-28"})
    assert numbers(first) == list(range(59, 9, -1))
    assert "1 to 50 of <strong>57</strong> matching rows" in first.text

    by_claims = follow(plan, first, "Claims")
    assert re.findall(r'aria-sort="(\w+)"><a [^>]*>(\w+)', by_claims.text) == [
        ("descending", "Claims")
    ]
    rest = follow(plan, by_claims, "Next")
    expected = [*range(59, 2, -3), *range(58, 2, -3), *range(57, 2, -3)]
    assert numbers(by_claims) + numbers(rest) == expected
    assert numbers(follow(plan, rest, "Claims"))[:2] == [57, 54]


def test_what_cannot_be_read_or_is_not_offered_shows_nothing_more(sent):
    plan = sent.browser("submitter")
    for odd in ({"sort": "sha256"}, {"sort": "-plan"}, {"page": "x"}, {"plan": sent.plans["B"].pk}):
        assert numbers(plan.get("/submissions/", odd)) == list(range(60, 10, -1))
    assert "Nothing matches" in plan.get("/submissions/", {"name": "%"}).text

    refused = plan.get("/submissions/", {"received_from": "soon", "export": "csv"})
    assert "Enter a valid date" in refused.text and not numbers(refused)


def test_an_export_has_every_matching_row_and_is_recorded(sent, monkeypatch):
    state = sent.browser("reviewer")
    page = state.get("/submissions/", {"name": "FILE", "sort": "received"})
    rows = list(csv.DictReader(io.StringIO(follow(state, page, "CSV").getvalue().decode())))
    assert [row["File"] for row in rows] == [f"file-{n}.csv" for n in range(1, 61)]
    event = AuditEvent.unscoped.get(verb="list.exported")
    assert event.detail == {"list": "Submissions", "format": "csv", "rows": 60, "filters": "name"}

    page = state.get("/submissions/", {"plan": sent.plans["B"].pk})
    assert b",'=1+1," in follow(state, page, "CSV").getvalue()
    sheet = openpyxl.load_workbook(io.BytesIO(follow(state, page, "Excel").getvalue())).active
    cells = {heading.value: cell for heading, cell in zip(*sheet.rows, strict=True)}
    assert (cells["File"].value, cells["File"].data_type) == ("=1+1", "s")
    assert (cells["Claims"].value, cells["Status"].value) == (1200, "Not processed")
    assert cells["Received"].value.date() == date(2016, 3, 1)

    monkeypatch.setattr(exports, "MOST_XLSX_ROWS", 60)
    assert state.get("/submissions/", {"name": "file", "export": "xlsx"}).streaming
    assert "too many rows for Excel" in state.get("/submissions/", {"export": "xlsx"}).text


def test_rows_in_memory_sort_with_blanks_last_and_ties_as_they_were():
    rows = Records({"id": name, "n": n} for name, n in zip("abcd", [2, None, 1, 2], strict=True))

    def ids(found):
        return "".join(row["id"] for row in found)

    assert ids(rows.sorted_by(["n"], descending=False)) == "cadb"
    assert ids(rows.sorted_by(["n"], descending=True)) == "adcb"
    assert (ids(rows.filter(n__gte=2)), ids(rows.filter(n=1))) == ("ad", "c")
    assert ids(rows.containing("B", ["id"])) == "b"
