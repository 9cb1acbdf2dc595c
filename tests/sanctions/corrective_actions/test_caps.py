from datetime import date

import pytest

from portal.periods import Period
from portal.problems import BadInput, Conflict
from portal.rulebooks.models import rules_of
from sanctions.corrective_actions import changes
from sanctions.corrective_actions.actions import caps, milestones
from sanctions.corrective_actions.cap_conditions import shielding_cap, unmet_cap
from sanctions.corrective_actions.progress import progress_of
from tests.sanctions.corrective_actions import steps
from tests.sanctions.corrective_actions.steps import audited, due_from, now, raised
from tests.support.claims import dental, visit
from tests.support.world import span

DENTAL = "volume.dental"


@pytest.fixture
def cap(measured):
    """In force from December 31, 2016, with a milestone on January 30 and an end on March 31."""
    about = {"measure": DENTAL, "stratum": "CFC", "period": "2016Q3"}
    return steps.active_cap(measured, steps.finding(measured, **about))


def complete(world, cap):
    steps.complete(world, cap.milestones.first())


def milestone(title="Feed restored", due="2017-01-30"):
    return {"title": title, "due": due, "evidence": "Job log"}


def test_versions_go_back_and_forth_until_both_sides_agree_to_the_same_one(oregon):
    cap, officer, reviewer = (
        steps.requested_cap(oregon),
        oregon.member("compliance"),
        oregon.member("reviewer"),
    )
    steps.propose(oregon, cap)
    with pytest.raises(Conflict, match="not available"):
        caps.agree(cap=cap, version=1, by=officer)
    caps.ask_for_changes(cap=cap, reason="Too slow.", by=reviewer)
    with pytest.raises(Conflict, match="No version is waiting"):
        caps.agree(cap=cap, version=1, by=officer)

    steps.propose(oregon, cap, target_date="2017-03-01")
    steps.propose(oregon, cap, "reviewer", target_date="2017-02-01")
    with pytest.raises(Conflict, match="current proposal is version 3"):
        caps.agree(cap=cap, version=2, by=officer)
    caps.agree(cap=cap, version=3, by=officer)

    agreed = now(cap).agreed
    assert (agreed.by, agreed.agreed_by, now(cap).status) == (reviewer, officer, "active")
    assert agreed.terms.target_date == date(2017, 2, 1)
    assert due_from(oregon, "compliance") == [
        (f"Complete the next milestone of {cap}: {steps.ENTERED}", "2017-01-30")
    ]
    assert due_from(oregon, "reviewer") == [
        (f"Close {cap} as met or not met: {steps.ENTERED}", "2017-02-15")
    ]


def test_changes_show_the_words_and_rows_that_differ(oregon):
    cap = steps.requested_cap(oregon)
    before = steps.terms(oregon, cap)
    after = steps.terms(
        oregon,
        cap,
        root_cause="The vendor's contract stopped.",
        milestones=[milestone(), milestone("Backlog sent", "2017-02-10")],
    )

    found = {c.part: c.lines for c in changes.between(before, after, rules_of(oregon.state))}

    assert found == {
        "Root cause": [
            [
                ("kept", "The vendor's "),
                ("removed", "feed "),
                ("added", "contract "),
                ("kept", "stopped."),
            ]
        ],
        "Milestones": [[("added", "Backlog sent, by Feb 10, 2017 (evidence: Job log)")]],
    }


def test_a_version_must_be_whole_and_its_dates_in_order(measured, subtests):
    measured.run("2016Q3")
    cap = steps.requested_cap(measured, raised("dental"))
    target = {"measure": "nonesuch", "comparison": "at_least", "value": "1"}
    for fault, given in {
        "at least one action": {"actions": []},
        "at least one milestone": {"milestones": []},
        "cannot be in the past": {"target_date": "2016-12-30"},
        "Check the year": {"target_date": "9999-12-31"},
        "Milestone 1 is after the target date": {"target_date": "2017-01-29"},
        "Milestone 1 is dated in the past": {"milestones": [milestone(due="2016-12-30")]},
        "Milestone 2 has the same name": {"milestones": [milestone(), milestone()]},
        "Add a target for Dental, Covered Families and Children": {"targets": []},
        "Target 1 is not for a measure": {"targets": [target]},
    }.items():
        with subtests.test(fault), pytest.raises(BadInput, match=fault):
            steps.propose(measured, cap, **given)

    today = {"target_date": "2016-12-31", "milestones": [milestone(due="2016-12-31")]}
    assert steps.propose(measured, cap, **today).number == 1
    with pytest.raises(BadInput, match="the same as version"):
        steps.propose(measured, cap, "reviewer", **today)


def test_a_version_whose_target_date_has_passed_cannot_be_agreed(oregon, clock):
    cap = steps.requested_cap(oregon)
    steps.propose(oregon, cap)
    clock("2017-04-01")

    with pytest.raises(Conflict, match="target date has passed"):
        caps.agree(cap=cap, version=1, by=oregon.member("reviewer"))


def test_later_runs_are_held_against_the_target(measured):
    measured.submit(dental(served="2016-10-10"))
    for quarter in ("2016Q2", "2016Q3", "2016Q4"):
        measured.run(quarter)
    target = {"measure": DENTAL, "stratum": "CFC", "comparison": "at_least"}
    targets = [target | {"value": value} for value in ("333.333", "333.334")]

    reached, missed = progress_of(steps.active_cap(measured, raised("dental"), targets=targets))

    assert [(r.result.period, r.result.value, r.on_target) for r in reached.readings] == [
        ("2016Q3", "0.000", False),
        ("2016Q4", "333.333", True),
    ]
    assert [reading.on_target for reading in missed.readings] == [False, False]


def test_the_shield_holds_while_every_agreed_date_is_kept(measured, cap, clock):
    def shielded_on(day):
        clock(day)
        return shielding_cap(measured.plan, DENTAL) == cap

    assert shielded_on("2017-01-30") and not shielded_on("2017-01-31")
    measured.new_day()
    assert f"Follow up on a missed deadline in {cap}: Dental, Q3 2016" in dict(
        due_from(measured, "reviewer")
    )

    complete(measured, cap)
    assert not any("Follow up" in title for title, _ in due_from(measured, "reviewer"))
    assert shielded_on("2017-03-31") and not shielded_on("2017-04-01")


def test_the_shield_is_for_the_plan_measure_stratum_and_periods_of_the_cap(measured, cap):
    plan = measured.plan

    assert shielding_cap(plan, DENTAL, stratum="CFC", period=Period.parse("2016Q3")) == cap
    assert not shielding_cap(plan, DENTAL, period=Period.parse("2016Q2"))
    assert not shielding_cap(plan, DENTAL, stratum="EXTENSION")
    assert not shielding_cap(plan, "volume.vision")
    assert not shielding_cap(measured.plans["B"], DENTAL)


def test_a_met_cap_goes_on_shielding_its_own_periods_and_no_later_one(measured, cap, clock):
    clock("2017-04-05")
    steps.close(measured, cap, "met")

    assert shielding_cap(measured.plan, DENTAL, period=Period.parse("2017Q1")) == cap
    assert not shielding_cap(measured.plan, DENTAL, period=Period.parse("2017Q2"))
    assert not shielding_cap(measured.plan, DENTAL) and not unmet_cap(measured.plan, DENTAL)
    assert due_from(measured, "compliance") == due_from(measured, "reviewer") == []


def test_an_unmet_cap_shields_nothing_and_opens_the_way_to_a_sanction(measured, cap, clock):
    clock("2017-04-01")
    assert not unmet_cap(measured.plan, DENTAL)
    steps.close(measured, cap, "not_met")

    assert unmet_cap(measured.plan, DENTAL) == cap
    assert not unmet_cap(measured.plan, "volume.vision")
    assert not shielding_cap(measured.plan, DENTAL, period=Period.parse("2016Q3"))
    with pytest.raises(Conflict, match="Not met"):
        steps.close(measured, cap, "met")
    with pytest.raises(Conflict, match="no longer in force"):
        complete(measured, cap)


def test_a_cap_that_was_never_agreed_shields_nothing_and_cannot_be_met(measured, clock):
    cap = steps.requested_cap(measured, steps.finding(measured, measure=DENTAL))
    steps.propose(measured, cap)

    assert not shielding_cap(measured.plan, DENTAL)
    with pytest.raises(Conflict, match="none to meet"):
        steps.close(measured, cap, "met")
    caps.ask_for_changes(cap=cap, reason="Too slow.", by=measured.member("reviewer"))
    clock("2017-01-18")
    assert steps.close(measured, cap, "not_met") == unmet_cap(measured.plan, DENTAL)


def test_a_new_miss_on_the_same_measure_joins_the_cap_and_needs_no_notice(measured, cap, clock):
    measured.submit(visit(served="2016-11-01", code="92004"))
    clock("2017-01-02")
    measured.run("2016Q4")

    assert (raised("dental", "2016Q4").status, raised("dental", "2016Q4").cap) == ("covered", cap)
    assert now(cap).status == "active"
    assert [title for title, _ in due_from(measured, "reviewer")] == [
        f"Close {cap} as met or not met: Dental, Q3 2016"
    ]


def test_the_same_miss_under_a_late_cap_stays_open(measured, cap, clock):
    measured.submit(visit(served="2016-11-01", code="92004"))
    clock("2017-01-31")
    measured.run("2016Q4")

    assert (raised("dental", "2016Q4").status, now(cap).status) == ("open", "active")


def test_an_unrelated_miss_starts_a_revision_while_the_agreed_version_binds(measured, cap, clock):
    complete(measured, cap)
    clock("2017-01-02")
    measured.run("2016Q4")
    vision = raised("vision", "2016Q4")
    assert (vision.status, now(cap).status) == ("open", "with_state")
    assert shielding_cap(measured.plan, DENTAL) == cap

    caps.ask_for_changes(
        cap=cap, reason="Add it.", findings=[vision], by=measured.member("reviewer")
    )
    steps.propose(measured, cap, milestones=[milestone(), milestone("Vision sent", "2017-02-20")])
    assert not shielding_cap(measured.plan, "volume.vision")
    caps.agree(cap=cap, version=2, by=measured.member("reviewer"))

    assert shielding_cap(measured.plan, "volume.vision") == cap
    assert [bool(each.done_on) for each in cap.milestones.all()] == [True, False]
    assert audited(cap).count("cap.reopened") == 1


@pytest.mark.parametrize("ending", ["kept", "not_met"])
def test_a_revision_that_is_given_up_releases_the_findings_that_it_took_in(
    measured, cap, ending, clock
):
    reviewer, other = measured.member("reviewer"), steps.finding(measured, measure="volume.vision")
    caps.ask_for_changes(cap=cap, reason="Add it.", findings=[other], by=reviewer)
    assert now(other).status == "covered"

    if ending == "kept":
        caps.keep_agreed_version(cap=cap, reason="It gets its own notice.", by=reviewer)
    else:
        clock("2017-04-01")
        steps.close(measured, cap, ending)

    assert (now(other).status, now(other).cap) == ("open", None)
    assert not unmet_cap(measured.plan, "volume.vision")


def test_a_milestone_needs_evidence_which_the_state_can_turn_down(measured, cap):
    first, officer = cap.milestones.get(), measured.member("compliance")
    with pytest.raises(BadInput, match="Job log"):
        milestones.complete_milestone(milestone=first, text="Done.", by=officer)
    complete(measured, cap)
    assert due_from(measured, "compliance") == []
    with pytest.raises(Conflict, match="already reported"):
        complete(measured, cap)

    milestones.reopen_milestone(
        milestone=first, reason="Wrong log.", by=measured.member("reviewer")
    )

    assert [due for _, due in due_from(measured, "compliance")] == ["2017-01-30"]


def test_duties_outlive_the_contract(measured, cap, clock, mailoutbox):
    measured.enroll(span(end="2016-12-31"))
    measured.plan.in_production = False
    measured.plan.save()
    clock("2017-01-27")
    measured.new_day()

    assert any(
        f"next milestone of {cap}: Dental, Q3 2016" in m.body and "Reminder" in m.subject
        for m in mailoutbox
    )
    complete(measured, cap)
    assert steps.close(measured, cap, "met").status == "met"
