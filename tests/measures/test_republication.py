"""No two exports for publication differ by a count of 1 to 10."""

import pytest

from measures.scorecards.disclosure import Figure, Key, hidden_in
from portal.activity import audit
from portal.periods import Period
from tests.measures.stored import store
from tests.measures.test_publication import PAGE, published

VISITS = ("volume.emergency", "CFC")


def export(world, visits, member_months=9000):
    """Return the numerator, denominator and rate of plan A, of plan B and of both."""
    store(world, "A", "2016Q3", {VISITS: (visits, member_months)})
    store(world, "B", "2016Q3", {VISITS: (500, 8000)})
    return [row[2:5] for row in published(world, "2016Q3")]


@pytest.mark.parametrize(
    ("visits", "shown"),
    [(900, "900"), (901, "*"), (910, "*"), (911, "911"), (890, "*"), (889, "889")],
)
def test_a_count_that_moved_by_a_few_since_it_was_published_is_hidden(ohio, visits, shown):
    export(ohio, 900)

    own, other, total = export(ohio, visits)

    assert (own[0], other[0], own[2] == "*", total[0] == "*") == (shown, "500", *[shown == "*"] * 2)


def test_every_earlier_export_counts_and_so_does_a_denominator(ohio):
    assert [export(ohio, visits)[0][0] for visits in (900, 950, 903)] == ["900", "950", "*"]
    assert export(ohio, 950, 9004)[0] == ["*", "*", "*"]


def test_an_export_from_before_exports_were_kept_counts_too(ohio, clock):
    store(ohio, "A", "2016Q3", {VISITS: (900, 9000)})
    by = ohio.member("reviewer")
    audit.record("publication.exported", by=by, about=ohio.state, period="2016Q3", format="csv")
    clock("2017-01-05")

    assert export(ohio, 903)[0][0] == "*"


def test_an_export_that_never_left_the_agency_can_be_set_aside(ohio):
    export(ohio, 900), export(ohio, 900)
    (kept,) = ohio.api("reviewer").get("/api/v1/publications/").json()["results"]
    url = f"/scorecards/publication/{kept['id']}/discard/"
    assert url in ohio.browser("reviewer").get(PAGE).text
    assert ohio.browser("auditor").post(url).status_code == 403

    ohio.browser("reviewer").post(url)

    assert export(ohio, 903)[0][0] == "903"


def figure(measure, period, count):
    return Figure(Key("A", measure, Period.parse(period), ""), count, None)


def shown(figures, earlier=()):
    hidden = hidden_in(figures, earlier=earlier) if earlier else hidden_in(figures)
    return [None if hidden[each.key].numerator else each.numerator for each in figures]


QUARTERS = [figure("quarterly", f"2016Q{n}", 100 * n) for n in (1, 2, 3)]


@pytest.mark.parametrize(("year", "seen"), [(600, 600), (601, None), (610, None), (611, 611)])
def test_a_year_is_hidden_if_its_quarters_would_leave_a_few_over(year, seen):
    assert shown([*QUARTERS, figure("yearly", "2016", year)]) == [100, 200, 300, seen]


@pytest.mark.parametrize("fourth", [[], [figure("quarterly", "2016Q4", 4)]])
def test_if_the_year_is_already_out_its_quarters_are_hidden_instead(fourth):
    year = figure("yearly", "2016", 604)

    assert shown([*QUARTERS, *fourth, year], earlier=[year])[:3] == [None] * 3


def test_a_year_is_hidden_if_a_quarter_has_moved_by_a_few_since_it_was_published():
    now = [*QUARTERS[:2], figure("quarterly", "2016Q3", 303), figure("yearly", "2016", 603)]

    assert shown(now, earlier=QUARTERS) == [100, 200, None, None]
