"""Today is Saturday, December 31, 2016. Ten business days from it end on January 17."""

from datetime import date

import pytest
from django.core.exceptions import PermissionDenied

from portal.problems import BadInput, Conflict
from sanctions.corrective_actions.actions import caps, cases, exceptions, milestones
from sanctions.corrective_actions.cap_conditions import unmet_caps
from tests.sanctions.corrective_actions import steps
from tests.sanctions.corrective_actions.steps import now


def closes_only_after(world, cap, clock, last_day, next_day):
    clock(last_day)
    with pytest.raises(Conflict, match="cannot be closed as not met yet"):
        steps.close(world, cap, "not_met")
    clock(next_day)
    return steps.close(world, cap, "not_met").status == "not_met"


def milestone(due):
    return [{"title": "Feed restored", "due": due, "evidence": "Job log"}]


def test_a_cap_is_not_unmet_before_its_proposal_is_overdue(oregon, clock):
    assert closes_only_after(oregon, steps.requested_cap(oregon), clock, "2017-01-17", "2017-01-18")


def test_an_extension_gives_the_plan_that_time_too(oregon, clock):
    cap, reviewer = steps.requested_cap(oregon), oregon.member("reviewer")
    cases.extend_deadline(matter=cap, due=date(2017, 2, 1), reason="Asked.", by=reviewer)

    assert closes_only_after(oregon, cap, clock, "2017-02-01", "2017-02-02")


def test_a_cap_is_not_unmet_while_the_state_owes_the_next_move(oregon, clock):
    cap = steps.requested_cap(oregon)
    steps.propose(oregon, cap)
    clock("2017-06-01")

    with pytest.raises(Conflict, match="waiting for the state"):
        steps.close(oregon, cap, "not_met")


def test_an_agreed_cap_is_unmet_once_a_milestone_is_missed(oregon, clock):
    assert closes_only_after(oregon, steps.active_cap(oregon), clock, "2017-01-30", "2017-01-31")


def test_with_its_milestones_done_a_cap_runs_to_its_target_date(oregon, clock):
    cap = steps.active_cap(oregon)
    steps.complete(oregon, cap.milestones.get())
    caps.ask_for_changes(cap=cap, reason="Go faster.", by=oregon.member("reviewer"))

    assert closes_only_after(oregon, cap, clock, "2017-03-31", "2017-04-01")


def test_evidence_that_is_turned_down_late_leaves_the_plan_time_to_replace_it(oregon, clock):
    cap, reviewer = steps.active_cap(oregon), oregon.member("reviewer")
    steps.complete(oregon, cap.milestones.get())
    clock("2017-03-01")
    milestones.reopen_milestone(milestone=cap.milestones.get(), reason="Wrong log.", by=reviewer)

    assert closes_only_after(oregon, cap, clock, "2017-03-15", "2017-03-16")


def test_accepted_circumstances_cannot_be_escalated(oregon, clock):
    cited = {"kind": "circumstances", "circumstance": "staffing", "documents": [steps.document()]}
    notice = steps.decide(oregon, steps.answer(oregon, steps.notice(oregon), **cited), "accept")
    clock("2018-01-01")

    with pytest.raises(Conflict, match="accepted the circumstances"):
        steps.decide(oregon, notice, "escalate")


@pytest.mark.parametrize(
    ("dates", "message"),
    [
        ({"resolved_by": date(2016, 12, 30)}, "resolved_by: This date has passed"),
        ({"resolved_by": date(2027, 1, 1)}, "resolved_by: .* Check the year"),
        ({"starts_on": date(216, 12, 1)}, "starts_on: .* Check the year"),
    ],
)
def test_an_answer_with_an_impossible_date_is_refused(oregon, dates, message):
    notice = steps.notice(oregon)

    with pytest.raises(BadInput, match=message):
        steps.answer(oregon, notice, **dates)
    assert steps.answer(oregon, notice, starts_on=date(2016, 12, 1)).status == "answered"


def test_a_milestone_that_passed_while_the_state_was_reading_must_be_moved(oregon, clock):
    cap, reviewer = steps.requested_cap(oregon), oregon.member("reviewer")
    steps.propose(oregon, cap)
    clock("2017-01-31")

    with pytest.raises(Conflict, match="Milestone 1 was due by Jan 30, 2017"):
        caps.agree(cap=cap, version=1, by=reviewer)
    with pytest.raises(BadInput, match="dated in the past"):
        steps.propose(oregon, cap, "reviewer", milestones=milestone("2017-01-30"))
    clock("2017-01-30")
    caps.agree(cap=cap, version=1, by=reviewer)


def test_a_finding_cannot_be_about_a_period_that_has_not_begun(oregon):
    with pytest.raises(BadInput, match="has not begun"):
        steps.finding(oregon, period="2017Q1")
    assert steps.finding(oregon, period="2016Q4").period == "2016Q4"


@pytest.mark.parametrize(
    ("refused", "allowed", "message"),
    [
        ({"served_to": date(2018, 1, 2)}, {"served_to": date(2018, 1, 1)}, "one year ahead"),
        ({"received_to": date(2016, 5, 31)}, {"received_to": date(2016, 6, 1)}, "cover no claim"),
    ],
)
def test_an_exception_must_have_an_end_and_cover_something(oregon, refused, allowed, message):
    def request(dates):
        served = {"served_from": date(2016, 6, 1), "served_to": date(2016, 6, 30)}
        received = {"received_from": date(2016, 1, 1), "received_to": date(2016, 12, 31)}
        return exceptions.request_exception(
            circumstance="staffing",
            explanation="Two people left.",
            documents=[steps.document()],
            measures=["late"],
            by=oregon.member("compliance"),
            **served | received | dates,
        )

    with pytest.raises(BadInput, match=message):
        request(refused)
    assert request(allowed).status == "pending"


def test_a_rulebook_without_the_options_works_as_it_did(oregon):
    steps.set_options(oregon)
    notice = steps.answer(oregon, steps.notice(oregon), resolved_by=date(2010, 1, 1))
    cap = steps.decide(oregon, steps.decide(oregon, notice, "accept"), "escalate").case.cap

    assert steps.close(oregon, cap, "not_met").status == "not_met"


def test_the_closing_page_says_why_a_cap_can_only_be_met(oregon):
    page = oregon.browser("reviewer").get(f"/caps/{steps.active_cap(oregon).pk}/close/").text

    assert "has until Jan 30, 2017" in page
    assert 'value="met"' in page and 'value="not_met"' not in page


def test_a_withdrawn_cap_ends_the_case_with_no_sanction(oregon):
    cap, browser = steps.requested_cap(oregon), oregon.browser("reviewer")

    page = browser.post(f"/caps/{cap.pk}/withdraw/", {"reason": "Our error."}, follow=True)

    assert "Withdrawn on Dec 31, 2016" in page.text and not unmet_caps(oregon.plan)
    assert (cap.findings.get().status, now(cap).case.open) == ("dismissed", False)
    assert steps.due_from(oregon, "compliance") == []
    with pytest.raises(Conflict, match="in force"):
        revised = steps.active_cap(oregon)
        steps.propose(oregon, revised, target_date="2017-05-01")
        caps.withdraw_cap(cap=revised, reason="No.", by=oregon.member("reviewer"))


def test_a_cap_is_imposed_only_where_the_rulebook_allows(oregon):
    cap = steps.requested_cap(oregon)

    assert "Impose" not in oregon.browser("reviewer").get(cap.get_absolute_url()).text
    with pytest.raises(Conflict, match="does not allow"):
        steps.impose(oregon, cap)


def test_an_imposed_cap_binds_at_once_and_leaves_the_plan_time(oregon, clock):
    steps.set_options(oregon, state_may_impose=True)
    cap = steps.requested_cap(oregon)
    with pytest.raises(PermissionDenied):
        terms = steps.terms(oregon, cap)
        caps.impose_version(cap=cap, terms=terms, note="Ours.", by=oregon.member("compliance"))
    with pytest.raises(BadInput, match="Choose Jan 17, 2017 or later"):
        steps.impose(oregon, cap, milestones=milestone("2017-01-16"))
    with pytest.raises(BadInput, match="your reason"):
        steps.impose(oregon, cap, note=" ")

    version = steps.impose(oregon, cap, milestones=milestone("2017-01-17"))

    assert (now(cap).status, now(cap).agreed, version.agreed_by) == ("active", version, None)
    assert steps.due_from(oregon, "compliance") == [
        (f"Complete the next milestone of {cap}: {steps.ENTERED}", "2017-01-17")
    ]
    assert closes_only_after(oregon, cap, clock, "2017-01-17", "2017-01-18")


def test_a_cap_is_imposed_through_the_api(oregon):
    steps.set_options(oregon, state_may_impose=True)
    cap = steps.requested_cap(oregon)
    body = steps.terms(oregon, cap).model_dump(mode="json") | {"note": "No proposal came."}

    def post(role):
        url = f"/api/v1/caps/{cap.pk}/impose/"
        return oregon.api(role).post(url, body, content_type="application/json")

    assert post("compliance").status_code == 403
    shown = post("reviewer").json()
    assert (shown["status"], shown["agreed"], shown["versions"][0]["imposed"]) == (
        "active",
        1,
        True,
    )
    assert post("reviewer").status_code == 400
