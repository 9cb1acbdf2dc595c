"""New York, Minnesota, Maryland and a state's own fines, from files to the ledger."""

from datetime import date
from decimal import Decimal

import pytest

from measures.scorecards import report
from portal.accounts.models import Plan
from portal.periods import Period
from portal.problems import Conflict
from sanctions.ledger.actions import settling
from sanctions.ledger.models import Estimate
from sanctions.ledger.refresh import refresh
from sanctions.reconciliation.actions import review
from tests.sanctions.ledger import steps
from tests.sanctions.reconciliation.story import VARIANCES, Story
from tests.support.claims import dental, visit
from tests.support.world import World, span


def scored(world, period):
    plans = report.score(world.state, Period.parse(period), world.state.today())["plans"]
    return {(row["rule"], row["period"]): row["amount"] for row in plans[0]["money"]}


def keep_rule(key, **changes):
    return lambda rules: rules.update(money={key: rules["money"][key] | changes})


def test_new_yorks_timeliness_penalty_charges_each_missed_cell(db, clock):
    clock("2021-04-01")
    world = World("new-york")
    steps.only(world, "accepted", "on_time", change=keep_rule("timeliness_penalty"))
    world.enroll(span(population=""))
    steps.terms(world, 2020, premium=96_000_000)
    # Professional claims miss acceptance in Q1, and timeliness in Q4. No other cell applies.
    world.submit(visit(served="2020-01-05"), visit("NOBODY", "2020-01-05"), received="2020-02-01")
    world.submit(visit(served="2020-01-06"), received="2020-12-01")
    for quarter in ("2020Q1", "2020Q2", "2020Q3"):
        steps.finalize(world, quarter)
    assert "line of business" in steps.estimate(world, "timeliness_penalty", "2020").blocked
    Plan.unscoped.update(line_of_business="MLTC")
    with pytest.raises(Conflict, match="Q4 2020 has not been measured"):
        steps.propose(world, "timeliness_penalty", "2020")
    steps.finalize(world, "2020Q4")

    # 0.25% of the premium is $240,000, and each of the 32 cells is $7,500.
    assert steps.assess(world, "timeliness_penalty", "2020").amount == -15_000
    assert scored(world, "2020") == {("timeliness_penalty", "2020"): "-15000.00"}
    assert scored(world, "2020Q1") == {("timeliness_penalty", "2020Q1"): "-7500.00"}


def test_new_yorks_withhold_is_at_risk_then_returned_then_adjusted(db, clock):
    clock("2021-11-30")
    world = World("new-york")
    steps.only(world, change=keep_rule("withhold"))
    story = Story(world).send_claims().open().file().release()
    steps.work(world)
    at_risk = Estimate.unscoped.get(plan=world.plan)
    assert (at_risk.running, at_risk.amount) == (True, -2_000_000)
    assert (
        at_risk.calculation.remedies[0].text
        == "Submit answers to 4 open variances by December 30, 2021."
    )

    story.submit()
    story.decide("accept", *VARIANCES[:3])
    story.decide("reject", VARIANCES[3])
    story.complete()
    sanction = steps.assess(world, "withhold", "2021")

    # Three quarters of $1,500,000 for quality, and all $500,000 for timeliness.
    assert steps.booked(sanction) == [
        ("withhold", "assessed", -2_000_000),
        ("deduction", "assessed", 2_000_000),
        ("withhold_return", "assessed", 1_625_000),
    ]
    assert (sanction.amount, sanction.balance) == (-375_000, 1_625_000)

    story.term("premium", 200_000_000)
    review.restate_outcome(worksheet=story.worksheet, by=story.reviewer)
    steps.work(world)
    assert steps.approve(world, sanction).balance == 3_250_000


def test_new_yorks_accuracy_penalty_follows_the_final_worksheet(db, clock):
    clock("2021-11-30")
    world = World("new-york")
    steps.only(world, change=keep_rule("accuracy_penalty"))
    story = Story(world, year=2020).send_claims().open("final").file().release()
    with pytest.raises(Conflict, match="not complete"):
        steps.propose(world, "accuracy_penalty", "2020")
    story.submit()
    story.decide("reject")
    story.complete()

    # Only primary care passes: $1,000 of $12,000, which pays in full.
    penalty = steps.assess(world, "accuracy_penalty", "2020")
    assert penalty.amount == -1_330_000
    assert "no accepted encounter for their care" in penalty.assessment.calculation.warnings[-1]


def test_minnesota_returns_the_withhold_by_points_and_blocks_without_them(db, clock):
    clock("2017-06-01")
    world, measures = World("minnesota"), ["ed_rate", "readmissions", "dental_visit"]
    steps.only(world, *measures, change=keep_rule("withhold", measures=measures))
    world.enroll(*(span(f"M{n}", "2015-01-01", population="FC_MA") for n in range(10)))
    visits = (visit(f"M{n}", "2016-03-01", "99283", place_of_service_code="23") for n in range(6))
    world.submit(*visits, received="2016-04-01")
    # 6 visits in 120 months is 50.00: 4% under last year, of a target of 10%.
    world.load("reported", [{"plan": "A", "period": 2015, "measure": "ed_rate", "value": "52.083"}])
    steps.terms(world, 2016, premium=10_000_000, withhold_percent=5, readmissions_points=10)
    steps.finalize(world, "2016")

    assert "points.ed_rate" in steps.estimate(world, "withhold", "2016").blocked
    steps.terms(world, 2016, points_ed_rate=10)

    # Nobody was admitted, so readmissions have no denominator and their points leave the total.
    # (52.08 - 50.00) / 52.08 is 3.99%, which earns 3.99 of 10 points of the $500,000.
    sanction = steps.assess(world, "withhold", "2016")
    assert (sanction.balance, sanction.amount) == (199_500, -300_500)
    assert scored(world, "2016") == {("withhold", "2016"): "-300500.00"}


def test_maryland_offsets_counts_its_own_enrollment_and_can_reinvest(db, clock):
    clock("2017-06-01")
    world, measures = World("maryland"), ["dental", "well_child", "prenatal"]
    steps.only(world, *measures, change=keep_rule("settlement", measures=measures))
    children = [span(f"C{n}", population="OTHER", born="2006-01-01") for n in range(500)]
    half_year = [span(f"A{n}", "2016-07-01", population="OTHER") for n in range(2000)]
    world.enroll(*children, *half_year)
    world.submit(*(dental(f"C{n}") for n in range(200)), received="2016-08-01")
    reported = {"plan": "A", "period": 2016}
    world.load(
        "reported",
        [
            reported | {"measure": "well_child", "value": "71", "designation": "Report"},
            reported | {"measure": "prenatal", "value": "10", "designation": "Not Report"},
        ],
    )
    steps.finalize(world, "2016")

    # Dental is 10 points short for 500 children, or 1 thousand: $5,000. Well-child visits are 3
    # points over for an average of 1,500 members, or 2 thousand: $600.
    assert scored(world, "2016") == {("settlement", "2016"): "-4400.00"}
    steps.terms(world, 2016, enrollment=10_000, dental_enrollment=4000)
    sanction = steps.assess(world, "settlement", "2016")
    assert steps.booked(sanction) == [
        ("penalty", "assessed", -20_000),
        ("offset", "assessed", 3000),
    ]

    by = world.member("reviewer")
    settling.reinvest(sanction=sanction, amount=Decimal(17_000), purpose="Dental rates.", by=by)
    sanction = steps.now(sanction)
    assert (sanction.status, sanction.amount, sanction.balance) == ("settled", -17_000, 0)


def test_a_states_own_fine_rises_is_capped_brings_a_freeze_and_is_refunded(ohio, clock):
    common = {"source": "Appendix N", "measures": ["volume.emergency"]}
    fine = {"kind": "fine", "title": "Fine", "percents": [1, 2], "premium_of": "month"}
    fine |= {"most_a_year": 40_000, "refundable": True}
    freeze = {"kind": "restriction", "title": "Freeze", "after_misses": 3, "imposes": "No members."}

    def own_rules(rules):
        rules["measures"]["volume.emergency"]["standard"] = {"2016-01-01": {"at_least": 1}}
        rules["money"] = {"fine": common | fine, "freeze": common | freeze}

    steps.only(ohio, "volume.emergency", change=own_rules)
    ohio.enroll("M1")
    steps.terms(ohio, 2016, monthly_capitation=1_000_000)
    ohio.submit(visit("M1", "2016-11-01", "99283", place_of_service_code="23"))

    # `score` looks back to quarters that it was not asked for. The third would be $20,000.
    assert scored(ohio, "2016Q3") == {("fine", "2016Q3"): "-10000.00"}
    steps.finalize(ohio, "2016Q2")
    with pytest.raises(Conflict, match="Q1 2016 are not final"):
        steps.propose(ohio, "fine", "2016Q2")
    for quarter in ("2016Q1", "2016Q3"):
        steps.finalize(ohio, quarter)
    with pytest.raises(Conflict, match="no charge or restriction"):
        steps.propose(ohio, "freeze", "2016Q2")
    frozen, fined = steps.assess(ohio, "freeze", "2016Q3"), steps.assess(ohio, "fine", "2016Q2")
    assert (steps.booked(frozen), fined.amount) == ([], -20_000)

    clock("2017-04-03")
    ohio.run("2016Q4")
    refresh(ohio.plan.pk)
    with pytest.raises(Conflict, match="final results show compliance"):
        settling.refund(sanction=fined, by=ohio.member("reviewer"))
    steps.finalize(ohio, "2016Q4")
    steps.work(ohio)
    settling.refund(sanction=fined, by=ohio.member("reviewer"))

    assert steps.booked(fined)[1:] == [("refund", "recorded", 20_000)]
    assert steps.now(fined).remediated_on == date(2016, 12, 31)
    assert steps.now(frozen).complied_in == "2016Q4"


@pytest.mark.parametrize(("year", "cost"), [(2020, 33_000), (2021, 16_500)])
def test_new_yorks_completeness_penalty_rests_on_categories_from_year_2(db, clock, year, cost):
    """Half of $1,056,000, over four quarters, and over four claim types or eight categories."""
    clock("2022-12-01")
    world = World("new-york")
    Plan.unscoped.update(line_of_business="MMC")
    world.plan.contractterm_set.create(period=year, term="premium", value=320_000_000)
    results = [
        {"measure": measure, "stratum": str(n), "status": "not_applicable" if n else "not_met"}
        for measure, strata in (("pmpm_change", 4), ("pmpm_change_by_category", 8))
        for n in range(strata)
    ]
    steps.store(world, f"{year}Q1", *results)

    assert steps.estimate(world, "completeness_penalty", str(year)).amount == -cost
