"""New York's withhold and accuracy penalty where there is no worksheet to go by."""

from datetime import date

from measures.scorecards import report
from portal.periods import Period
from tests.sanctions.ledger import steps
from tests.sanctions.reconciliation.story import Story
from tests.support.claims import visit
from tests.support.world import World


def new_york(*kept):
    world = World("new-york")
    steps.only(world, change=lambda r: r.update(money={key: r["money"][key] for key in kept}))
    return world


def test_score_works_both_out_from_the_reported_table(db, clock, capsys):
    clock("2022-12-01")
    world = new_york("withhold", "accuracy_penalty")
    Story(world).send_claims()
    # After the cut-off of July 30, so primary care stays at $950.
    world.submit(visit(served="2021-05-01", paid_amount="500"), received="2022-07-31")

    def scored(**figures):
        rows = [
            {"plan": "A", "period": 2021, "measure": name.replace("__", "."), **given}
            for name, given in figures.items()
        ]
        assert not rows or world.load("reported", rows).status == "loaded"
        plan = report.score(world.state, Period.parse("2021"), date(2022, 12, 1))["plans"][0]
        return {row["rule"]: row["amount"] for row in plan["money"]}

    assert scored() == {}
    notes = capsys.readouterr().err
    assert "$2,000,000.00 is withheld" in notes and "Up to $1,330,000.00 depends on" in notes

    # Three quarters of $1,500,000 and three fifths of $500,000 come back: $1,425,000.
    assert scored(
        worksheet__variances={"numerator": 3, "denominator": 4},
        worksheet__days_late={"value": 2},
        cost_report__inpatient={"value": 8000},
        cost_report__pharmacy={"value": 1000},
        cost_report__primary_care={"value": 1000},
    ) == {"withhold": "-575000.00"}
    assert "needs a row for cost_report.inpatient.units" in capsys.readouterr().err

    # Pharmacy fails on dollars (1.20), which gives 90. Units give 100, and the mean is 95.
    units = {"inpatient": 5, "pharmacy": 1, "primary_care": 1}
    filed = {f"cost_report__{key}__units": {"value": count} for key, count in units.items()}
    assert scored(**filed)["accuracy_penalty"] == "0.00"
    # It now fails on units too. A composite of exactly 90 pays 33.3% of $1,330,000.
    assert scored(cost_report__pharmacy__units={"value": 2})["accuracy_penalty"] == "-442890.00"
    reconciled = {"value": 2, "designation": "Accepted"}
    assert scored(cost_report__pharmacy__units=reconciled)["accuracy_penalty"] == "0.00"
    assert "accuracy_penalty" not in scored(cost_report__farmacy={"value": 1})
    assert "cost_report.farmacy names no category" in capsys.readouterr().err


def test_a_plan_that_never_files_a_cost_report_pays_the_accuracy_penalty_in_full(db, clock):
    clock("2021-12-01")
    world = new_york("accuracy_penalty")
    outcome = Story(world, year=2020).open("final").complete()

    assert (outcome.composite, outcome.penalty) == (0, 1_330_000)
    assert steps.assess(world, "accuracy_penalty", "2020").amount == -1_330_000
    page = world.browser("compliance").get(outcome.get_absolute_url())
    assert "No cost report was filed" in page.text
