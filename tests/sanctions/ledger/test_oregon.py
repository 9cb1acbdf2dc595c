"""The pended claims penalty, from a file to the ledger."""

from datetime import date
from decimal import Decimal

import pytest

from measures.scorecards import report
from portal.activity.models import AuditEvent
from portal.periods import Period
from portal.problems import Conflict
from sanctions.ledger.actions import assessing, settling
from sanctions.ledger.evaluation import contract_terms
from sanctions.ledger.models import Entry
from sanctions.ledger.refresh import refresh
from tests.sanctions.corrective_actions import steps as cases
from tests.sanctions.ledger import steps

RULE = "pended_penalty"


def test_it_needs_final_results_and_then_an_unmet_cap(oregon):
    steps.backlog(oregon)
    oregon.run("2016Q3")
    with pytest.raises(Conflict, match="not final"):
        steps.propose(oregon, RULE, "2016Q3")
    steps.finalize(oregon, "2016Q3")
    with pytest.raises(Conflict, match="closed as not met"):
        steps.propose(oregon, RULE, "2016Q3")
    cap = steps.unmet_cap(oregon)

    sanction = steps.assess(oregon, RULE, "2016Q3")

    assert steps.booked(sanction) == [("penalty", "assessed", -10_000)]
    assert sanction.cap == cap and AuditEvent.unscoped.filter(verb="cap.sanctioned").exists()
    page = oregon.browser("compliance").get(sanction.get_absolute_url()).text
    result = oregon.result("pends_overdue", "2016Q3")
    for part in ("VI.B", f"/results/{result.pk}/#rows", "Enrollment limit, 2015", "is 3.0%"):
        assert part in page


def test_a_cap_on_time_shields_until_it_lapses(oregon, clock):
    steps.backlog(oregon)
    steps.finalize(oregon, "2016Q3")
    cases.active_cap(oregon, steps.finding(oregon))

    shielded = steps.estimate(oregon, RULE, "2016Q3")
    assert shielded.amount == 0 and "CAP" in shielded.calculation.steps[-1]
    clock("2017-01-31")  # its milestone was due on January 30
    assert steps.estimate(oregon, RULE, "2016Q3").amount == -10_000


def test_capacity_is_the_twelve_months_before_and_a_missing_month_leaves_an_estimate(
    oregon, capsys
):
    steps.only(oregon, "pends_overdue")
    oregon.enroll("M0")
    oregon.submit(*steps.fillings(0, 150), received="2016-07-01")
    steps.terms(oregon, 2016, monthly_capitation=5_000_000)
    steps.finalize(oregon, "2016Q3")

    def scored():
        return report.score(oregon.state, Period.parse("2016Q3"), date(2016, 12, 31))["plans"][0]

    blocked = steps.estimate(oregon, RULE, "2016Q3")
    assert blocked.amount is None and "enrollment_limit" in blocked.blocked
    assert "December 2015" in blocked.blocked
    plan = scored()
    (row,) = plan["blocked"]
    assert plan["money"] == [] and (row["rule"], row["period"]) == (RULE, "2016Q3")
    assert "enrollment_limit" in row["reason"]
    assert "plan A, pended_penalty, 2016Q3: " in capsys.readouterr().err

    # With December 2015 missing, the other eleven months give 7,000, of which 150 is 2.2%.
    steps.terms(oregon, 2016, enrollment_limit=7000)
    assert steps.estimate(oregon, RULE, "2016Q3").amount == -10_000
    assert scored()["money"][0]["amount"] == "-10000.00"
    assert "only an estimate for plan A, pended_penalty" in capsys.readouterr().err
    with pytest.raises(Conflict, match=r"enrollment_limit .* for December 2015"):
        steps.propose(oregon, RULE, "2016Q3")
    book = contract_terms.book_of(oregon.plan, contract_terms.entered_for(oregon.plan))
    missing = contract_terms.missing_terms(
        book, oregon.state.rulebooks.latest("number").rules, Period.parse("2015")
    )
    assert [term.name for term in missing] == ["enrollment_limit", "monthly_capitation"]

    # (11 x 7,000 + 19,000) / 12 is 8,000, of which 150 is 1.9%. December 2016 is not counted.
    steps.terms(oregon, "2015-12", enrollment_limit=19_000)
    steps.terms(oregon, "2016-12", enrollment_limit=1)
    assert steps.estimate(oregon, RULE, "2016Q3").amount == -5000
    (row,) = scored()["money"]
    assert (row["rule"], row["period"], row["amount"]) == (RULE, "2016Q3", "-5000.00")


def test_score_does_not_need_terms_up_to_a_distant_as_of_date(oregon):
    steps.backlog(oregon)

    scored = report.score(oregon.state, Period.parse("2016Q3"), date(2026, 1, 1))

    assert scored["plans"][0]["money"][0]["amount"] == "-10000.00"


def test_penalties_of_this_year_and_last_multiply_it_unless_they_were_reversed(oregon, clock):
    steps.pended_penalty(oregon)
    first = steps.assess(oregon, RULE, "2016Q3")
    clock("2017-04-03")
    for quarter in ("2016Q4", "2017Q1"):
        steps.finalize(oregon, quarter)
    steps.unmet_cap(oregon, "2016Q4", "2017Q1")
    second = steps.assess(oregon, RULE, "2016Q4")
    clock("2017-12-31")
    assert steps.estimate(oregon, RULE, "2017Q1").amount == -20_000
    clock("2018-01-01")
    assert steps.estimate(oregon, RULE, "2017Q1").amount == -10_000
    clock("2017-12-31")
    third = steps.assess(oregon, RULE, "2017Q1")
    assert [each.amount for each in (first, second, third)] == [-10_000, -10_000, -20_000]

    steps.decide(oregon, first, "reverse")
    steps.work(oregon)

    assert steps.now(second).pending is None
    assert steps.approve(oregon, third).amount == -10_000


def test_money_at_risk_names_the_smallest_correction(oregon, clock):
    clock("2016-09-10")
    steps.backlog(oregon, 90)
    # These pass 63 days on September 30, and the next would on October 1.
    oregon.submit(*steps.fillings(150, 100), received="2016-07-28")
    oregon.submit(*steps.fillings(300, 5), received="2016-07-29")
    oregon.run("2016Q3")
    steps.work(oregon)

    page = oregon.browser("compliance").get("/money/").text
    assert "Correct 90 pended claims before they become overdue" in page and "$10,000.00" in page
    assert "Correct 90" not in oregon.browser("compliance", "B").get("/money/").text

    corrected = steps.fillings(150, 90, tooth_number="30", tooth_surface="O")
    oregon.submit(*corrected, received="2016-09-10")
    clock("2016-10-01")
    oregon.run("2016Q3")
    assert steps.estimate(oregon, RULE, "2016Q3").amount == 0


def test_a_restatement_books_the_difference_once_and_takes_back_surplus_relief(oregon):
    steps.pended_penalty(oregon)
    reviewer = oregon.member("reviewer")
    assert len(assessing.propose_all(by=reviewer)) == 0  # nothing is ready until the job has run
    steps.work(oregon)
    (sanction,) = assessing.propose_all(by=reviewer)
    steps.approve(oregon, sanction)
    steps.work(oregon)
    assert assessing.propose_all(by=reviewer) == []
    with pytest.raises(Conflict, match="already covers"):
        steps.propose(oregon, RULE, "2016Q3")
    with pytest.raises(Conflict, match="Nothing here is waiting"):
        steps.approve(oregon, sanction)
    steps.decide(oregon, sanction, "reduce", Decimal(6000))
    paid = {"amount": Decimal(6000), "paid_on": date(2016, 12, 31), "reference": "1"}
    settling.record_payment(sanction=sanction, kind="collection", by=reviewer, **paid)

    steps.correct(oregon, 50, "2016-08-30")
    steps.restate(oregon, "2016Q3")
    refresh(oregon.plan.pk)
    assert Entry.unscoped.count() == 3
    with pytest.raises(Conflict, match="another reviewer"):
        assessing.approve(sanction=sanction, by=reviewer)
    sanction = steps.approve(oregon, sanction)
    steps.work(oregon)

    assert steps.booked(sanction)[3:] == [
        ("penalty", "adjusted", 10_000),
        ("penalty", "reduced", -4000),
    ]
    assert (sanction.amount, sanction.balance, steps.now(sanction).pending) == (0, 6000, None)


def test_a_proposal_whose_figures_moved_cannot_be_approved_and_lapses(oregon):
    steps.pended_penalty(oregon)
    sanction = steps.propose(oregon, RULE, "2016Q3")
    steps.terms(oregon, "2016-09", monthly_capitation=700_000)

    with pytest.raises(Conflict, match="no longer produces"):
        steps.approve(oregon, sanction)
    steps.work(oregon)

    assert steps.now(sanction).status == "declined"
    assert steps.assess(oregon, RULE, "2016Q3").amount == -7000


def test_a_declined_adjustment_is_not_raised_again_and_an_amendment_does_not_reach_back(oregon):
    steps.pended_penalty(oregon)
    sanction = steps.assess(oregon, RULE, "2016Q3")
    oregon.amend(lambda rules: rules["money"][RULE].update(cap_percent="0.01"))
    steps.work(oregon)
    assert steps.now(sanction).pending is None

    steps.terms(oregon, "2016-09", monthly_capitation=700_000)
    steps.work(oregon)
    assert steps.now(sanction).pending.calculation.amount == -7000
    assessing.decline(sanction=sanction, reason="A typing error.", by=oregon.member("reviewer"))
    steps.work(oregon)

    assert (steps.now(sanction).pending, steps.now(sanction).amount) == (None, -10_000)
