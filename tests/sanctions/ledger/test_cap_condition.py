"""A sanction needs a missed CAP on that same failure (Oregon, Exhibit D, VI.A.5 and VI.B.1)."""

from datetime import date

import pytest

from measures.models import Exclusion
from portal.problems import BadInput, Conflict
from portal.submissions.actions.correction_orders import order_corrections
from sanctions.corrective_actions.actions import cases as case_actions
from sanctions.corrective_actions.models import Finding
from tests.sanctions.corrective_actions import steps as cases
from tests.sanctions.ledger import steps
from tests.support.claims import replacing

RULE = "pended_penalty"
TOOTH = {"tooth_number": "30", "tooth_surface": "O"}


def overdue(world, period, claims=150, **options):
    result = {"measure": "pends_overdue", "exact": str(claims), "value": str(claims)}
    steps.store(world, period, result | {"bounds": {"at_most": "0"}}, **options)


@pytest.fixture
def world(oregon):
    """$10,000 for 2016Q3, in a rulebook that lets a CAP be closed on any day."""
    steps.only(oregon, "pends_overdue", change=lambda rules: rules.pop("corrective_action"))
    for year in range(2015, 2022):
        for term, value in (("enrollment_limit", 5000), ("monthly_capitation", 5_000_000)):
            oregon.plan.contractterm_set.create(period=year, term=term, value=value)
    overdue(oregon, "2016Q3")
    return oregon


def may_propose(world, period="2016Q3"):
    try:
        return bool(steps.propose(world, RULE, period))
    except Conflict as refusal:
        assert "same failure" in str(refusal)
        return False


@pytest.mark.parametrize(("closed", "allowed"), [("2017-01-17", False), ("2017-01-18", True)])
def test_the_time_to_propose_must_have_run_out(world, clock, closed, allowed):
    cap = cases.requested_cap(world, steps.finding(world))
    clock(closed)
    cases.close(world, cap, "not_met")

    assert may_propose(world) is allowed


def test_an_extension_moves_that_time(world, clock):
    cap = cases.requested_cap(world, steps.finding(world))
    by = world.member("reviewer")
    case_actions.extend_deadline(matter=cap, due=date(2017, 2, 1), reason="Asked.", by=by)
    clock("2017-02-01")
    cases.close(world, cap, "not_met")

    assert not may_propose(world)


def test_a_proposal_that_the_state_never_answered_is_no_default(world, clock):
    cap = cases.requested_cap(world, steps.finding(world))
    cases.propose(world, cap)
    clock("2017-06-01")
    cases.close(world, cap, "not_met")

    assert not may_propose(world)


@pytest.mark.parametrize(("closed", "allowed"), [("2017-01-30", False), ("2017-01-31", True)])
def test_an_agreed_date_must_have_been_missed(world, clock, closed, allowed):
    cap = cases.active_cap(world, steps.finding(world))
    clock(closed)
    cases.close(world, cap, "not_met")

    assert may_propose(world) is allowed


@pytest.mark.parametrize(("period", "allowed"), [("2017Q1", True), ("2017Q2", False)])
def test_an_agreed_cap_covers_the_periods_in_which_it_ran(world, clock, period, allowed):
    cap = cases.active_cap(world, steps.finding(world))
    clock("2017-04-05")
    cases.close(world, cap, "not_met")
    clock("2017-08-01")
    overdue(world, period)

    assert may_propose(world, period) is allowed


@pytest.mark.parametrize(("setting", "allowed"), [(True, False), (False, True)])
def test_a_cap_from_years_before_allows_nothing(world, clock, setting, allowed):
    world.amend(lambda rules: rules["money"][RULE].update(cap_on_same_failure=setting))
    steps.unmet_cap(world)
    clock("2021-05-01")
    overdue(world, "2021Q1")

    assert may_propose(world, "2021Q1") is allowed


def test_an_accepted_answer_bars_it(world, clock):
    cap = cases.active_cap(world, steps.finding(world))
    clock("2017-04-05")
    cases.close(world, cap, "not_met")
    overdue(world, "2017Q1")
    notice = cases.notice(world, steps.finding(world, "2017Q1"))
    cases.decide(world, cases.answer(world, notice), "accept")

    with pytest.raises(Conflict, match="accepted the plan's answer"):
        steps.propose(world, RULE, "2017Q1")


def test_an_exception_bars_it_until_the_results_are_restated(world):
    steps.unmet_cap(world)
    by = world.member("reviewer")
    Exclusion.unscoped.create(state=world.state, plan=world.plan, label="Exception 1", by=by)
    overdue(world, "2016Q3", 120, final=False)
    with pytest.raises(Conflict, match="must be restated"):
        steps.propose(world, RULE, "2016Q3")

    overdue(world, "2016Q3", 120)

    assert may_propose(world)


def test_a_sanction_of_the_states_own_cannot_cite_a_cap_that_was_not_missed(world):
    cap = cases.close(world, cases.requested_cap(world), "not_met")

    with pytest.raises(BadInput, match="only once it is closed as not met, after"):
        steps.other(world, cap=cap)


def test_a_sanction_of_the_states_own_needs_a_missed_cap_too(world):
    with pytest.raises(BadInput, match="Choose the CAP"):
        steps.other(world)

    assert steps.approve(world, steps.other(world, cap=steps.unmet_cap(world))).amount == -1000


def test_an_older_rulebook_needs_no_cap_for_it(world):
    world.amend(lambda rules: rules["money"][RULE].pop("cap_on_same_failure"))

    assert steps.other(world).cap is None


def test_ordered_corrections_that_are_overdue_cost_the_penalty(oregon, clock):
    """101 of 5,000 is 2.1%, rounded up, which is the $10,000 tier. 100 would cost nothing."""
    clock("2016-07-05")
    steps.only(oregon, "pends_overdue")
    oregon.enroll("M0")
    steps.terms(oregon, 2015, 2016, enrollment_limit=5000, monthly_capitation=5_000_000)
    sent = oregon.submit(*steps.fillings(0, 102, **TOOTH), received="2016-07-01")
    numbers = [sent.control_number(place) for place in range(1, 103)]
    by = oregon.member("reviewer")
    order_corrections(plan=oregon.plan, control_numbers=numbers, reason="Wrong tooth", by=by)
    clock("2016-12-31")
    # September 6 is day 63.
    for number, received in enumerate(("2016-09-06", "2016-09-07")):
        corrected = TOOTH | {"tooth_number": "31"} | replacing(f"P{number}")
        oregon.submit(*steps.fillings(number, 1, **corrected), received=received)
    steps.finalize(oregon, "2016Q3")
    steps.unmet_cap(oregon)

    penalty = steps.assess(oregon, RULE, "2016Q3")

    assert (penalty.assessment.calculation.instances, penalty.amount) == (101, -10_000)


def test_only_the_misses_under_the_cap_are_charged(ohio):
    steps.own_fine(ohio, after_unmet_cap=True, cap_on_same_failure=True)
    steps.store(ohio, "2016Q3", *steps.emergency(3))
    steps.cap_run_out(ohio, Finding.unscoped.get(stratum="CFC"))

    assert steps.assess(ohio, "fine", "2016Q3").amount == -1000
