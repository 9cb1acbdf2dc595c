"""When a result may be judged, and what it shows until then."""

from fractions import Fraction

import pytest

from measures.engine import scoring
from measures.kinds.base import Counts
from portal.periods import Period
from portal.rulebooks import corrections, documents, loading
from sanctions.corrective_actions.models import Finding
from tests.measures.scored import figures, keep_only
from tests.measures.stored import text_in
from tests.support.claims import dental, visit, voiding
from tests.support.world import World

MEMBERS = [f"M{number}" for number in range(1, 21)]


@pytest.fixture
def new_york(db, clock):
    clock("2021-12-31")
    world = World("new-york")
    keep_only(world, "pmpm_change")
    world.enroll(*MEMBERS)
    return world


def test_ohios_volume_raises_no_finding_until_90_days_have_passed(ohio):
    keep_only(ohio, "volume.dental")
    ohio.enroll("M1")

    # December 29 is day 90 from September 30.
    early = ohio.result("volume.dental", "2016Q3", "CFC", as_of="2016-12-29")
    assert (early.too_early, early.pace, Finding.unscoped.count()) == (True, "behind", 0)

    judged = ohio.result("volume.dental", "2016Q3", "CFC", as_of="2016-12-30")
    assert (judged.missed, judged.pace, Finding.unscoped.count()) == (True, "", 1)


def test_the_pace_allows_for_the_plans_own_claims_lag(ohio, clock):
    clock("2016-10-10")
    keep_only(ohio, "volume.dental")
    ohio.enroll(*MEMBERS)
    # One of Q2's four claims was in by the tenth day after the quarter.
    ohio.submit(dental("M1", "2016-04-05"), received="2016-07-10")
    ohio.submit(*(dental(m, "2016-06-05") for m in MEMBERS[:3]), received="2016-08-01")
    ohio.submit(dental("M1", "2016-07-05"), received="2016-10-01")

    result = ohio.result("volume.dental", "2016Q3", "CFC")

    assert (result.value, result.projected, result.pace) == ("16.667", "66.667", "on_pace")
    card, officer = result.run.scorecard, ohio.browser("compliance")
    page = officer.get(card.get_absolute_url()).text
    assert "On pace, toward 66.667" in page and "Too early to tell" in page
    assert "Not met" not in page and "Standards missed" not in officer.get("/").text
    assert "25% of the plan" in officer.get(result.get_absolute_url()).text
    shown = ohio.api("compliance").get(f"/api/v1/scorecards/{card.pk}/").json()["results"][0]
    names = ("status", "settled", "too_early", "settles_on", "pace", "projected", "warnings")
    expected = ["not_met", False, True, "2016-12-29", "on_pace", "66.667", []]
    assert [shown[name] for name in names] == expected


def test_a_running_quarter_has_only_the_member_months_that_have_begun(ohio, clock):
    clock("2016-08-31")
    keep_only(ohio, "volume.dental")
    ohio.enroll(*MEMBERS)
    ohio.submit(dental("M1", "2016-07-05"), received="2016-08-01")

    assert ohio.fraction("volume.dental", "2016Q3", "CFC") == (1, 40)
    (behind,) = text_in(ohio.browser("compliance").get("/").text, "Behind pace")[1:]
    assert behind[1:] == ["25.000", "At least 45.236", "Dec 29, 2016"]


def test_a_month_is_on_pace_by_the_days_that_have_passed(oregon):
    keep_only(oregon, "submission_volume")
    oregon.enroll("M1")
    oregon.load("terms", [{"plan": "A", "period": "2016", "term": "expected_volume", "value": 10}])
    oregon.submit(dental("M1"), received="2016-09-01")

    def pace(day):
        result = oregon.result("submission_volume", "2016-09", as_of=f"2016-09-{day}")
        return result.pace, result.projected

    assert [pace(day) for day in ("02", "06", "07")] == [
        ("", ""),
        ("on_pace", "50.00"),
        ("behind", "42.86"),
    ]


def test_a_steady_plan_shows_no_change_at_any_point(new_york):
    for year in (2019, 2020):
        for served, received in (("01-10", "02-20"), ("03-10", "04-20"), ("03-11", "11-01")):
            new_york.submit(visit("M1", f"{year}-{served}"), received=f"{year}-{received}")

    def change(as_of):
        result = new_york.result("pmpm_change", "2020Q1", "professional", as_of=as_of)
        return *figures(result)[:3], result.settled

    assert change("2020-02-29") == (1, 40, "0.00", False)
    assert change("2020-04-01") == (1, 60, "0.00", False)
    # September 27 is day 180 from March 31.
    assert change("2020-09-27") == (2, 60, "0.00", False)
    assert change("2020-09-28") == (2, 60, "0.00", True)
    assert change("2020-11-01") == (3, 60, "0.00", True)


def test_last_year_is_counted_as_it_stood_before_a_later_void(new_york):
    new_york.submit(
        visit("M1", "2019-01-10"), visit("M2", "2019-01-10", id="V"), received="2019-02-01"
    )
    new_york.submit(visit("M2", "2019-01-10", **voiding("V")), received="2019-12-01")
    new_york.submit(visit("M1", "2020-01-10"), received="2020-02-01")

    def change(as_of):
        return new_york.result("pmpm_change", "2020Q1", "professional", as_of=as_of).value

    assert [change("2020-11-30"), change("2020-12-01")] == ["-50.00", "0.00"]


@pytest.mark.parametrize(
    ("rate", "shown", "status"),
    [
        (Fraction(2501, 250), "10.004", "not_met"),
        (Fraction(1_000_001, 100_000), "10.00001", "not_met"),
        (Fraction(2001, 200), "10.01", "not_met"),
        (Fraction(10), "10.00", "met"),
        (Fraction(2499, 250), "10.00", "met"),
    ],
)
def test_a_miss_is_shown_with_enough_decimals_to_see_it(rate, shown, status):
    late = loading.load("oregon").measures["late"]

    result = scoring.judge(Counts(value=rate), late, Period.parse("2016Q3"), "")

    assert (result.value, result.status) == (shown, status)


@pytest.mark.parametrize("key", ["ohio", "oregon", "new-york"])
def test_the_offered_corrections_bring_a_released_rulebook_up_to_the_shipped_one(key):
    new = ("run_out_days", "reporting_only_from", "weekly", "every_month")
    document = documents.read(loading.read_text(key))
    for name, measure in document["measures"].items():
        for setting in new:
            measure.pop(setting, None)
        if name.endswith("_by_category"):
            measure["reporting_only"] = "true"
    for part in document.get("money", {}).get("completeness_penalty", {}).get("parts", []):
        del part["replaced_by"]

    for correction in corrections.open_in(documents.written(document)).values():
        correction.settle(document, take=True)

    def settings(rules):
        measures = {k: m.model_dump(exclude={"assumption"}) for k, m in rules.measures.items()}
        return measures, {k: rule.parameters for k, rule in rules.money.items()}

    assert settings(loading.parse(documents.written(document))) == settings(loading.load(key))
