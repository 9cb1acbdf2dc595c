"""Maryland's formulas for a later year's targets, from 2002 Performance Measures."""

from datetime import date

import pytest
from playwright.sync_api import expect

from measures.filings import rules
from portal.problems import BadInput
from portal.rulebooks import loading
from portal.rulebooks.calculations import calculate
from portal.rulebooks.models import rules_of
from tests.measures.quality.test_in_the_browser import go
from tests.measures.scored import keep_only
from tests.support.dialogs import confirm
from tests.support.live import assert_accessible
from tests.support.navigation import open_from_menu
from tests.support.world import span

RULES = loading.load("maryland")
JSON = "application/json"


@pytest.mark.parametrize(
    ("measure", "rates", "benchmark", "targets"),
    [
        # Table 2: 95% of 273.2 / 6 is 43.26, and 105% of 50.5 is 53.025.
        ("lead_screening", ["45.0", "47.1", "50.5", "47.3", "45.2", "38.1"], None, (43, 53)),
        ("lead_screening", {"A": "50"}, None, (48, 53)),  # 47.5 and 52.5 round up
        ("lead_screening", ["49.99"], None, (47, 52)),
        ("ssi_adult_ambulatory", ["99", "61"], None, (76, 100)),
        ("well_child", ["70", "50"], "68.5", (57, 69)),
        ("well_child", ["90", "70"], "68", (76, 76)),
    ],
)
def test_the_formulas(measure, rates, benchmark, targets):
    given = {"measure": measure, "rates": rates, "national_benchmark": benchmark}

    outputs = calculate(RULES, "next_targets", given)

    assert (outputs["disincentive"], outputs["incentive"]) == targets


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"measure": "dental"}, "no formula"),
        ({"measure": "height"}, 'no measure "height"'),
        ({"measure": "prenatal"}, "national_benchmark: The incentive target is this"),
        ({"national_benchmark": 60}, "Leave it out"),
        ({"rates": []}, "rates"),
        ({"rates": [101]}, "rates"),
    ],
)
def test_calc_names_what_it_cannot_use(given, message):
    with pytest.raises(BadInput, match=message):
        calculate(RULES, "next_targets", {"measure": "lead_screening", "rates": [50]} | given)


@pytest.fixture
def audited(maryland):
    """In 2015 plan A tested one child of two for lead, and B its only one. B's rate is unaudited."""
    keep_only(maryland, "lead_screening", "well_child", "prenatal")
    born = {"population": "OTHER", "born": "2014-06-01"}
    maryland.enroll(*(span(m, "2014-06-01", plan=m[0], **born) for m in ("A1", "A2", "B1")))
    maryland.load(
        "lead_registry", [{"member_id": m, "test_date": "2015-07-01"} for m in ("A1", "B1")]
    )
    about = {"period": 2015, "measure": "well_child"}
    maryland.load(
        "reported",
        [
            about | {"plan": "A", "value": 60, "designation": "R"},
            about | {"plan": "B", "value": 10},
        ],
    )
    for plan in "AB":
        maryland.run("2015", plan=plan)
    return maryland


def edges(world, year):
    found = {
        key: bands.edges_on(date(year, 1, 1))
        for key, bands in rules.measures_with_formulas(rules_of(world.state)).items()
    }
    return {key: (each.disincentive, each.incentive) for key, each in found.items()}


BEFORE = {"well_child": (53, 68), "prenatal": (68, 87), "lead_screening": (36, 53)}
# 95% of A's 60%, and of the average of 50% and 100%. No plan reported prenatal care.
AFTER = BEFORE | {"well_child": (57, 72), "lead_screening": (71, 100)}


def test_the_state_proposes_and_adopts_by_api(audited):
    asked = {"base_year": "2015", "benchmarks": {"well_child": "72.4"}}

    def post(role, step, **fields):
        return audited.api(role).post(f"/api/v1/targets/{step}/", asked | fields, JSON)

    proposal = post("reviewer", "proposal").json()
    adoption = {"fingerprint": proposal["fingerprint"], "effective": "2017"}

    well_child = proposal["targets"][0]
    assert well_child["rates"] == [{"plan": "A", "value": "60.00"}]
    assert well_child["left_out"] == [audited.plans["B"].name]
    assert post("compliance", "proposal").status_code == 403
    assert audited.browser("compliance").get("/targets/").status_code == 403
    assert post("reviewer", "proposal", benchmarks={"lead_screening": 5}).status_code == 400
    assert post("reviewer", "adopt", **adoption).status_code == 403
    assert post("administrator", "adopt", **adoption, benchmarks={}).status_code == 409
    assert post("administrator", "adopt", **adoption | {"effective": "2015"}).status_code == 400
    assert post("administrator", "adopt", **adoption).status_code == 201
    assert post("administrator", "adopt", **adoption).status_code == 409
    assert (edges(audited, 2016), edges(audited, 2017)) == (BEFORE, AFTER)


@pytest.mark.live
@pytest.mark.django_db(transaction=True)
def test_an_administrator_sets_targets_in_the_browser(audited, page_of):
    page = page_of(audited.member("administrator"))

    open_from_menu(page, "Scorecards", "Set targets")
    expect(page.get_by_text("The national benchmark is not entered.")).to_be_visible()
    page.get_by_label("Well-child visits").fill("72.4")
    go(page, "Calculate targets")
    expect(page.get_by_text("57% to 72%")).to_be_visible()
    page.get_by_text("Calculation: Well-child").click()
    assert_accessible(page)
    go(page, "Adopt these targets")
    confirm(page)

    expect(page.get_by_text("The targets for 2017 are adopted")).to_be_visible()
    assert edges(audited, 2017) == AFTER
