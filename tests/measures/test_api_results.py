"""A result names its plan and scorecard, and the schema has every field that any kind gives it."""

from datetime import date
from decimal import Decimal

import pytest

from measures.actions import exclusions
from measures.engine.outputs import Extra, Outputs
from measures.kinds.studies import ClaimsAgreement, RecordErrors
from measures.studies import comparison
from measures.studies.estimates import Sample, estimate
from portal.rulebooks.models import rules_of
from portal.web.api_schema import published
from tests.support.api_schema import faults_in, faults_of
from tests.support.claims import visit
from tests.support.world import World, span

# Each state's year and population, and the rates that its targets need.
STATES = {
    "ohio": (2016, "CFC", []),
    "oregon": (2016, "", []),
    "new-york": (2016, "", []),
    "minnesota": (
        2013,
        "FC_MA",
        [("ed_rate", 2009, 900), ("ed_rate", 2012, 800), ("dental_visit", 2012, 40)],
    ),
    "maryland": (2016, "SSI", [("well_child", 2016, 70)]),
}
SOME_FIELDS = {
    "ohio": set(),
    "oregon": {"errors"},
    "new-york": {"pmpm", "statewide_pmpm"},
    "minnesota": {"compared_with", "share_earned", "reduction_percent", "steps"},
    "maryland": {"band", "better", "incentive_target", "estimate"},
}


def result_fields():
    return published()["components"]["schemas"]["Result"]["properties"]


@pytest.mark.parametrize("rulebook", STATES)
def test_every_kind_in_a_shipped_rulebook_keeps_to_the_schema(db, clock, rulebook):
    year, population, rates = STATES[rulebook]
    clock(f"{year + 1}-12-31")
    world = World(rulebook)
    world.enroll(span("M1", f"{year}-01-01", population=population))
    if rates:
        names = ("measure", "period", "value")
        world.load("reported", [dict(zip(names, r, strict=True)) | {"plan": "A"} for r in rates])
    world.submit(visit(served=f"{year}-07-05"), received=f"{year}-08-01")
    for period in (f"{year}Q3", str(year)):
        world.run(period)

    answer = world.api("reviewer").get("/api/v1/results/?limit=1000")

    results, measures = answer.json()["results"], rules_of(world.state).measures
    assert faults_of(answer) == []
    assert {measures[each["measure"]].kind for each in results} == {
        measure.kind for measure in measures.values()
    }
    assert SOME_FIELDS[rulebook] <= {name for each in results for name in each}


def test_a_reviewer_can_tell_whose_each_result_is(ohio):
    runs = {plan: ohio.run("2016Q3", plan=plan) for plan in "AB"}
    api, card = ohio.api("reviewer"), runs["B"].scorecard_id

    listed = api.get("/api/v1/results/?measure=volume.dental").json()["results"]
    of_one = api.get(f"/api/v1/results/?scorecard={card}").json()["results"]
    within = api.get(f"/api/v1/scorecards/{card}/").json()["results"]

    assert {(r["state"], r["plan"], r["scorecard"], r["run"]) for r in listed} == {
        ("ohio", plan, run.scorecard_id, run.pk) for plan, run in runs.items()
    }
    assert of_one[::-1] == within
    assert ohio.api("compliance").get(f"/api/v1/results/?scorecard={card}").json()["results"] == []


def test_a_plans_exclusions_include_those_of_every_plan(ohio):
    day, reviewer = date(2016, 7, 1), ohio.member("reviewer")
    for plan in (None, *ohio.plans.values()):
        exclusions.declare_outage(
            first_day=day, last_day=day, reason="Down", plan=plan, by=reviewer
        )

    listed = ohio.api("reviewer").get("/api/v1/exclusions/?plan=b").json()["results"]

    assert [each["plan"] for each in listed] == ["B", None]


def test_every_output_that_a_kind_can_store_is_declared():
    assert {*Outputs.model_fields, *Extra.__annotations__} - result_fields().keys() == set()


@pytest.mark.parametrize("draws", [[(1, 2), (0, 3)], []], ids=["a sample", "nothing observed"])
def test_a_record_review_keeps_to_the_schema(draws):
    part = estimate(Sample(draws, 50), 200, Decimal(95))
    figures = RecordErrors(study="review", part="accuracy").figures({"accuracy": part})

    assert faults_in(part, "SampleResult") == []
    assert faults_in(figures, {"properties": result_fields()}) == []


@pytest.mark.parametrize("count", [0, 4])
def test_a_claims_comparison_keeps_to_the_schema(count):
    counts = {name: count for pair in comparison.RATES.values() for name in pair}
    total = comparison._with_rates(counts)

    figures = ClaimsAgreement(study="comparison").figures({"total": total})

    assert len(figures) == 10
    assert faults_in(figures, {"properties": result_fields()}) == []
