"""A plan cannot take its own figures out of a statewide one and be left with a rival's."""

import pytest

from measures.models import Result
from portal.accounts.models import Plan
from tests.measures.stored import store
from tests.measures.test_downloads import body
from tests.support.world import World

KEY, CODES = ("pmpm_vs_state", "dental"), ("monitoring.codes_per_encounter", "diagnoses")
# Plan A has 200 in 1,000 member months. With a rival's 7 in 500, the state has 207 in 1,500.
STATEWIDE, RATE = "0.1380", "144.93"


def new_york_with(rivals):
    """`rivals` has each other plan's line of business and count."""
    world = World("new-york")
    for code, (line, count) in {"A": ("MMC", 200), **rivals}.items():
        store(world, code, "2016Q1", {KEY: (count, 1000 if code == "A" else 500)})
        Plan.unscoped.filter(pk=world.plans[code].pk).update(line_of_business=line)
    own = Result.unscoped.filter(run__scorecard__plan=world.plan)
    own.update(
        exact="10000/69",
        value=RATE,
        status="met",
        extra={"pmpm": "0.2000", "statewide_pmpm": STATEWIDE},
        note=f"0.2000 encounters per member per month, against {STATEWIDE} for all plans.",
    )
    return world, own.get()


def test_no_page_download_or_route_gives_a_plan_the_rate_that_holds_its_one_rival(db, clock):
    world, result = new_york_with({"B": ("MMC", 7)})
    card = result.run.scorecard_id
    pages = [f"/scorecards/{card}/", f"/scorecards/{card}/download/?format=csv"]
    pages += ["/results/?period=2016Q1", "/results/?period=2016Q1&export=csv"]
    routes = [f"scorecards/{card}/", f"scorecards/{card}/trends/", f"results/{result.pk}/"]

    def texts(role):
        browser, api = world.browser(role), world.api(role)
        answers = [*map(browser.get, pages), *(api.get(f"/api/v1/{route}") for route in routes)]
        assert {answer.status_code for answer in answers} == {200}
        return [body(answer).decode() for answer in answers]

    assert [text for text in texts("compliance") if RATE in text or STATEWIDE in text] == []
    assert all(RATE in text for text in texts("reviewer"))
    assert Result.unscoped.get(pk=result.pk).value == RATE


@pytest.mark.parametrize(
    ("rivals", "shown"),
    [
        ({"B": ("HARP", 7)}, True),
        ({"B": ("Mainstream", 7), "C": ("HARP", 90)}, False),
        ({"B": ("MMC", 7), "C": ("MMC", 0)}, False),
        ({"B": ("MMC", 7), "C": ("MMC", 1)}, True),
    ],
)
def test_it_takes_two_rivals_with_encounters_in_the_line_of_business(db, clock, rivals, shown):
    world, result = new_york_with(rivals)
    api = world.api("compliance")

    seen = api.get(f"/api/v1/results/{result.pk}/").json()
    (trend,) = api.get(f"/api/v1/scorecards/{result.run.scorecard_id}/trends/").json()["results"]

    assert (seen["status"], seen["numerator"], seen["pmpm"]) == ("met", 200, "0.2000")
    assert (seen["value"], seen.get("statewide_pmpm")) == (
        (RATE, STATEWIDE) if shown else (None, None)
    )
    # With the pooled rate, a mean of these rates would be a second equation in the rivals' counts.
    assert [point["state_average"] for point in trend["points"]] == [None]


def test_a_percentile_of_two_plans_is_not_shown_to_either(db, clock):
    world = World("new-york")
    result = store(world, "A", "2016Q1", {CODES: (300, 100)}).run.results
    result.update(bounds={"at_least": "1.23"})
    url = f"/api/v1/results/{result.get().pk}/"

    assert world.api("compliance").get(url).json()["standard"] is None
    assert world.api("reviewer").get(url).json()["standard"] == "1.23"
