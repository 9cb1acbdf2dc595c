"""Sending nothing, sending late or reporting zeros never passes for good performance."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from types import SimpleNamespace

import pytest

from measures.filings.designations import Designation
from measures.kinds import KINDS, kind_of
from measures.kinds.quality import judging
from measures.kinds.quality.base import QualityKind
from measures.kinds.quality.earlier_years import EarlierRate, EarlierYears
from measures.scorecards import report
from portal.periods import Period
from portal.rulebooks import corrections, documents, loading
from portal.rulebooks.calculations import calculate
from sanctions.ledger.rules import bands, money_rules
from sanctions.ledger.rules.calculation import Blocked
from sanctions.ledger.rules.scores import Score
from tests.measures.quality.test_claims_data import row, upload
from tests.measures.scored import keep_only
from tests.support.claims import dental, visit
from tests.support.world import span

MINNESOTA, MARYLAND = loading.load("minnesota"), loading.load("maryland")
YEAR = Period.parse("2002")


def monthly(member, year, code="99213", months=range(1, 13)):
    return [visit(member, f"{year}-{month:02}-05", code) for month in months]


def test_a_plan_that_sends_everything_late_earns_nothing(minnesota):
    measures = ["ed_rate", "treating_provider", "pca_provider"]

    def trim(rules):
        rules["measures"] = {key: rules["measures"][key] for key in measures}
        rules["money"]["withhold"]["measures"] = measures

    minnesota.amend(trim)
    minnesota.enroll(*(span(plan, "2013-01-01", population="FC_MA", plan=plan) for plan in "AB"))
    minnesota.load("providers", [{"npi": "1234567893", "entity_type": "individual"}])
    terms = {"withheld_amount": 1000} | {f"points.{key}": 10 for key in measures}
    for plan, received in (("A", "2014-05-31"), ("B", "2014-06-01")):
        claims = [*monthly(plan, 2013), visit(plan, "2013-03-01", "99283")]
        minnesota.submit(*claims, plan=plan, received=received)
    about = [{"plan": plan, "period": 2013} for plan in "AB"]
    minnesota.load("terms", [a | {"term": t, "value": v} for a in about for t, v in terms.items()])
    minnesota.load(
        "reported", [a | {"period": 2012, "measure": "ed_rate", "value": 50} for a in about]
    )

    scored = report.score(minnesota.state, Period.parse("2013"), minnesota.state.today())["plans"]

    # A earns the treating provider's 10 points of 20. Its emergency rate rose, and it has no aides.
    assert [plan["money"][0]["amount"] for plan in scored] == ["-500.00", "-1000.00"]
    on_time, late = (plan["results"] for plan in scored)
    assert [result["warnings"] for result in on_time] == [[], [], []]
    assert {(r["status"], r["share_exact"], r["raises_finding"]) for r in late} == {
        ("not_applicable", "0", True)
    }


def test_an_incomplete_year_is_never_relied_on_in_silence(minnesota):
    keep_only(minnesota, "ed_rate")
    minnesota.enroll(span("M1", "2011-01-01", population="FC_MA"))
    minnesota.submit(
        visit("M1", "2011-12-30"), *monthly("M1", 2012, "99283"), received="2012-12-31"
    )
    minnesota.submit(*monthly("M1", 2013, "99283", range(1, 12)), received="2014-01-15")
    minnesota.submit(
        *monthly("M1", 2014), *monthly("M1", 2014, "99283", [1]), received="2015-01-15"
    )

    short, after = (minnesota.result("ed_rate", year) for year in ("2013", "2014"))

    assert "December 2013" in short.warnings[0]
    assert after.status == "met"
    assert after.warnings[0].startswith("The target is based on the rate for 2013.")
    assert "fell by half or more, from 916.67 in 2013 to 83.33 in 2014" in after.warnings[1]
    assert minnesota.result("ed_rate", "2013", as_of="2014-05-31").warnings == []
    # The one stray claim of 2011 is no rate of zero, which would have been the final target.
    minnesota.load("reported", [{"plan": "A", "period": 2009, "measure": "ed_rate", "value": 900}])
    assert minnesota.result("ed_rate", "2013").status == "not_met"


def test_a_month_marked_as_duplicates_warns_and_an_ended_target_has_a_page(minnesota):
    keep_only(minnesota, "ed_rate")
    minnesota.enroll(span("M1", "2013-01-01", population="FC_MA"))
    denied = visit("M1", "2013-12-05", "99283", claim_status="denied", carc="18")
    minnesota.submit(*monthly("M1", 2013, "99283", range(1, 12)), denied, received="2014-01-15")
    earlier = {2009: 800, 2011: 600, 2012: 900}
    about = {"plan": "A", "measure": "ed_rate"}
    minnesota.load("reported", [about | {"period": y, "value": v} for y, v in earlier.items()])

    result = minnesota.result("ed_rate", "2013")

    assert (result.value, result.status, result.bounds) == ("916.67", "met", {})
    assert result.warnings == ["2013 has a month in which every claim is denied or shows no care."]
    browser = minnesota.browser("compliance")
    assert "2011, when the final target was met" in browser.get(result.get_absolute_url()).text
    assert "916.67" in browser.get(result.run.scorecard.get_absolute_url()).text


def judged(rate, computed=None, **facts):
    kind = kind_of(MINNESOTA.measures["ed_rate"])
    tally = kind.tally(rate, 1000)
    facts = {"entered": {}, "final": {}, "risk": None} | facts
    earlier = EarlierYears(facts, 1000, (computed or {}).get)
    judging.by_reduction(tally, 2015, kind.target, earlier, "visits")
    return tally


@pytest.mark.parametrize(
    ("final", "risk", "ended"),
    [
        ({"2009": "60", "2012": "45.00", "2014": "50"}, {}, True),
        ({"2009": "60", "2012": "45.01", "2014": "50"}, {}, False),
        ({"2009": "60", "2014": "45.00"}, {}, True),
        ({"2009": "60", "2010": "45.00"}, {}, True),  # even with no rate for the year before
        ({"2009": "60", "2008": "40.00", "2014": "50"}, {}, False),
        ({"2012": "10.00", "2014": "50"}, {}, False),
        ({"2009": "60", "2013": "49.50", "2014": "50"}, {"2013": "1.1"}, True),
        ({"2009": "60", "2013": "49.50", "2014": "50"}, {"2012": "1.1"}, False),
    ],
)
def test_a_25_percent_reduction_in_an_earlier_year_ends_the_targets(final, risk, ended):
    tally = judged(55, final=final, earlier_risk=risk)

    assert (tally.deemed_met, tally.extra["share_exact"]) == (ended, str(int(ended)))


def test_a_final_target_met_on_incomplete_data_warns_in_every_later_year():
    doubtful = {2012: EarlierRate(Decimal(40), "computed", doubts=("July is empty.",))}

    tally = judged(55, doubtful, final={"2009": "60", "2014": "50"})

    assert tally.warnings == ["The target is based on the rate for 2012. July is empty."]


@pytest.mark.parametrize(("earlier", "points"), [(["45.00"], "10.00"), (["45.01"], "0.00")])
def test_calc_takes_earlier_years_rates(earlier, points):
    given = {"rate": 55, "previous_rate": 50, "baseline_rate": 60, "points": 10}

    outputs = calculate(MINNESOTA, "reduction_points", given | {"earlier_rates": earlier})

    assert str(outputs["points"]) == points


def score(key, rate=None, band=None, designation=None, **fields):
    edges = kind_of(MARYLAND.measures[key]).target.edges_on(YEAR.start)
    extra = {
        "better": "higher",
        "disincentive_target": str(edges.disincentive),
        "incentive_target": edges.incentive and str(edges.incentive),
        "raises_finding": designation in ("Not Report", "Not Valid"),
    }
    extra |= {name: v for name, v in (("band", band), ("designation", designation)) if v}
    return Score(key, key, YEAR, "met", rate and Fraction(rate), extra=extra, **fields)


def settled(well_child, **settings):
    """Lead screening is 10 points short for 10,000 members, which costs $5,000."""
    scores = {
        "lead_screening": score("lead_screening", 26, "disincentive"),
        "well_child": well_child,
    }
    rule = money_rules(MARYLAND)["settlement"]
    facts = SimpleNamespace(
        rules=MARYLAND,
        scores=lambda key, _: [scores[key]],
        terms=SimpleNamespace(find=lambda *_: Decimal(10_000)),
    )
    return rule.model_copy(update={"measures": tuple(scores)} | settings).assess(facts, YEAR)


@pytest.mark.parametrize(
    ("well_child", "settings", "amount", "warned"),
    [
        (score("well_child", 70, "incentive", "Report"), {}, -3000, False),
        (score("well_child", 70, "incentive"), {}, -5000, True),
        (score("well_child", 70, "incentive"), {"needs_designations": False}, -3000, False),
        (score("well_child", 51, "disincentive"), {}, -6000, True),
        (score("well_child"), {"needs_designations": False}, -5000, False),
        (score("well_child", designation="Not Applicable"), {}, -5000, False),
        (score("well_child", designation="Report", nothing_to_measure=True), {}, -5000, False),
        (score("well_child", designation="Not Report"), {}, -5000, True),
        (
            score("well_child", designation="Not Report"),
            {"not_reportable_dollars": 70},
            -5070,
            False,
        ),
        # Ten points at $50 and one at $100, for ten thousand members.
        (
            score("well_child", designation="Not Report"),
            {"not_reportable_points": 11},
            -11_000,
            False,
        ),
    ],
)
def test_what_a_reported_rate_does_to_the_settlement(well_child, settings, amount, warned):
    working = settled(well_child, **settings)

    assert (working.amount, bool(working.warnings)) == (amount, warned)


@pytest.mark.parametrize(
    "well_child",
    [
        score("well_child"),
        replace(score("well_child"), nothing_to_measure=True),
        score("well_child", designation="Report"),
        score("well_child", designation="Maybe"),
    ],
    ids=["missing", "zeros", "designated but missing", "unknown designation"],
)
def test_a_missing_rate_blocks_the_settlement(well_child):
    with pytest.raises(Blocked, match='no usable rate for 2002: "well_child"'):
        settled(well_child)


def test_the_settlement_knows_every_reported_kind_and_accepting_designation():
    quality = {name: kind for name, kind in KINDS.items() if issubclass(kind, QualityKind)}
    reported = {name for name, kind in quality.items() if kind.takes_reported_figure}

    assert set(bands.REPORTED_KINDS) == reported
    assert set(bands.ACCEPTING) == {each.label for each in Designation if each.scored}


def test_only_a_pended_claim_that_is_not_clean_restarts_its_30_days(maryland):
    keep_only(maryland, "claims_30_days")

    def slow(claim, clean, pended):
        answered = {"information_received_date": "2015-11-20", "pended_date": pended}
        return row(claim, "2015-10-01", 60, clean=clean, **answered)

    file = upload(
        maryland,
        [
            slow("RESTARTS", "no", "2015-10-05"),
            slow("RESTARTS-UNMARKED", "", "2015-11-20"),
            slow("CLEAN", "yes", "2015-10-05"),
            slow("NEVER-PENDED", "no", ""),
            slow("PENDED-AFTERWARDS", "no", "2015-11-21"),
        ],
    )

    assert maryland.fraction("claims_30_days", "2015") == (2, 5)
    assert file.totals["lines"]["within_30_count"] == 2
    assert "were not pended by that day: 3." in file.problems[0]["message"]


def test_maryland_waits_for_a_years_claims_and_counts_no_missed_appointment(maryland):
    keep_only(maryland, "dental")
    maryland.enroll(*(span(m, "2002-01-01", population="OTHER", born="1995-01-01") for m in "XY"))
    claims = dental("X", "2002-05-01", "D9986"), dental("Y", "2002-05-01", "D0120")
    maryland.submit(*claims, received="2002-06-01")

    on_day_90, later = (
        maryland.result("dental", "2002", as_of=f"2003-{d}") for d in ("03-31", "04-01")
    )

    assert (on_day_90.settled, later.settled) == (False, True)
    assert (later.numerator, later.denominator) == (1, 2)


def test_a_running_year_is_paced_by_the_same_part_of_the_year_before(maryland):
    keep_only(maryland, "dental")
    maryland.enroll(*(span(m, "2002-01-01", population="OTHER", born="1995-01-01") for m in "WXYZ"))
    last_year = dental("X", "2002-03-01"), dental("Y", "2002-03-02"), dental("X", "2002-09-01")
    maryland.submit(*last_year, dental("X", "2003-02-01"), received="2003-02-15")

    result = maryland.result("dental", "2003", as_of="2003-03-01")

    # One of last year's two had come by March 1, so one child of four is heading for two.
    assert (result.value, result.projected, result.pace) == ("25.00", "50.00", "on_pace")


def test_a_claim_sent_in_time_counts_once_the_state_enrolls_its_member(minnesota):
    keep_only(minnesota, "ed_rate")
    minnesota.enroll(span("M1", "2013-01-01", population="FC_MA"))
    minnesota.submit(visit("M2", "2013-12-05", "99283"), received="2014-05-31")
    assert minnesota.result("ed_rate", "2013").extra["no_encounters"]

    minnesota.enroll(*(span(m, "2013-01-01", population="FC_MA") for m in ("M1", "M2")))
    minnesota.finish()

    assert minnesota.fraction("ed_rate", "2013") == (1, 24)


@pytest.mark.parametrize("key", ["minnesota", "maryland"])
def test_taking_each_correction_restores_the_shipped_settings(key):
    shipped = documents.read(loading.read_text(key))
    document = documents.read(loading.read_text(key))
    offered = loading.document_of((corrections.OFFERED / "quality.yaml").read_text())
    own = {name: each for name, each in offered.items() if key in each["rulebooks"]}

    def at(whole, place):
        for step in place:
            whole = whole.get(step, {})
        return whole

    places = [(*rule["place"], each["setting"]) for each in own.values() for rule in each["rules"]]
    for place in places:
        at(document, place[:-1]).pop(place[-1], None)
    del document["code_sets"]["missed_appointments"]
    for measure in document["measures"].values():
        measure.get("estimate", {}).pop("not_care", None)

    found = corrections.open_in(documents.written(document))
    for correction in found.values():
        correction.settle(document, take=True)

    assert found.keys() == own.keys()
    assert [at(document, place) for place in places] == [at(shipped, place) for place in places]
    assert loading.parse(documents.written(document)).code_sets == loading.load(key).code_sets
