from datetime import date

import pytest
from django.core.exceptions import PermissionDenied

from portal.attachments.models import Attachment
from portal.problems import BadInput, Conflict
from sanctions.corrective_actions.actions import cases, drafts, notices
from sanctions.corrective_actions.models import Cap, Draft
from sanctions.corrective_actions.transitions import AlreadyDone
from tests.sanctions.corrective_actions import steps
from tests.sanctions.corrective_actions.steps import audited, due_from, now

# Oregon is eight hours behind UTC in winter.
LAST_MINUTE, MIDNIGHT = "2027-01-06T07:59:00+00:00", "2027-01-06T08:00:00+00:00"


@pytest.fixture
def notice(oregon, clock):
    """Sent on December 18, 2026. With Christmas and New Year's Day, it is due on January 5."""
    oregon.member("compliance")
    clock("2026-12-18")
    return steps.notice(oregon, steps.finding(oregon, "One"), steps.finding(oregon, "Two"))


def extend(world, matter, due):
    cases.extend_deadline(
        matter=matter, due=date.fromisoformat(due), reason="Asked.", by=world.member("reviewer")
    )


def test_each_step_hands_the_notice_over_and_is_audited(oregon, notice, clock):
    assert [finding.status for finding in notice.findings.all()] == ["noticed", "noticed"]
    assert due_from(oregon, "compliance") == [
        ("Answer notice 1: Finding of Dec 18, 2026", "2027-01-05")
    ]
    assert due_from(oregon, "reviewer") == []

    steps.answer(oregon, notice)
    deciding = "Decide on the answer to notice 1: Finding of Dec 18, 2026"
    assert due_from(oregon, "reviewer") == [(deciding, "2027-01-17")]
    assert due_from(oregon, "compliance") == []

    clock("2027-02-01")
    steps.decide(oregon, notice, "return")
    # Presidents' Day is February 15.
    assert due_from(oregon, "compliance") == [
        ("Answer notice 1: Finding of Dec 18, 2026", "2027-02-16")
    ]

    steps.decide(oregon, steps.answer(oregon, notice), "accept")
    assert due_from(oregon, "reviewer") == due_from(oregon, "compliance") == []
    assert not now(notice).case.open
    assert audited(notice) == [
        f"notice.{step}" for step in ("sent", "answered", "returned", "answered", "accepted")
    ]


def test_the_day_counts_are_the_rulebooks(oregon, clock):
    oregon.amend(lambda rules: rules["deadlines"]["answer_notice"].update(days="3"))
    clock("2026-12-18")

    assert steps.notice(oregon).due == date(2026, 12, 23)


def test_an_answer_in_the_last_minute_is_on_time(oregon, notice, clock):
    clock(LAST_MINUTE)
    oregon.new_day()

    assert steps.answer(oregon, notice).status == "answered"
    clock("2027-06-01")
    oregon.new_day()
    assert not Cap.unscoped.exists()


def test_an_answer_at_midnight_finds_a_cap_even_if_no_worker_has_run(oregon, notice, clock):
    clock(MIDNIGHT)

    for _ in range(2):
        with pytest.raises(Conflict, match=r"was due by Jan 5, 2027, so it has become CAP \d+"):
            steps.answer(oregon, notice)

    assert not notice.answers.exists()
    assert (now(notice).status, Cap.unscoped.get().status) == ("escalated", "with_plan")


@pytest.mark.parametrize(
    ("worker_back", "proposal_due"), [(MIDNIGHT, "2027-01-21"), ("2027-03-01", "2027-03-15")]
)
def test_silence_escalates_once_whenever_a_worker_next_runs(
    oregon, notice, clock, mailoutbox, worker_back, proposal_due
):
    clock(worker_back)
    oregon.new_day()

    cap = Cap.unscoped.get()
    assert [due for _, due in due_from(oregon, "compliance")] == [proposal_due]
    assert {finding.cap for finding in notice.findings.all()} == {cap}
    told = {message.to[0].split("@")[0] for message in mailoutbox if str(cap) in message.subject}
    assert told == {"compliance1", "reviewer1"}
    assert not [message for message in mailoutbox if "Overdue" in message.body]
    clock("2027-03-02")
    oregon.new_day()
    assert audited(notice) == ["notice.sent", "notice.escalated"]


def test_silence_after_a_returned_answer_escalates_too(oregon, notice, clock):
    steps.decide(oregon, steps.answer(oregon, notice), "return")
    clock(MIDNIGHT)
    oregon.new_day()

    assert now(notice).status == "escalated"


def test_an_extension_moves_the_escalation_and_spoils_no_answer_under_way(oregon, notice, clock):
    turn = now(notice).case.turn
    extend(oregon, notice, "2027-01-06")
    clock(MIDNIGHT)
    oregon.new_day()

    assert due_from(oregon, "compliance")[0][1] == "2027-01-06"
    assert steps.answer(oregon, notice, turn=turn).status == "answered"


def test_an_extension_is_to_a_later_day_and_comes_before_the_deadline(oregon, notice, clock):
    with pytest.raises(Conflict, match="already Jan 5, 2027"):
        extend(oregon, notice, "2027-01-05")
    for day in ("2027-01-04", "9999-12-31"):
        with pytest.raises(BadInput, match="from Jan 6, 2027"):
            extend(oregon, notice, day)
    clock(MIDNIGHT)
    with pytest.raises(Conflict, match="has become CAP"):
        extend(oregon, notice, "2027-02-01")


@pytest.mark.parametrize(
    ("given", "where"),
    [
        ({"resolved_by": None}, "resolved_by"),
        ({"starts_on": date(2026, 12, 19)}, "starts_on"),
        ({"kind": "circumstances", "circumstance": "weather"}, "circumstance"),
        ({"kind": "circumstances", "circumstance": "staffing"}, "documents"),
    ],
)
def test_an_incomplete_answer_changes_nothing(oregon, notice, given, where):
    drafts.save_draft(matter=notice, values={"text": "So far"}, by=oregon.member("compliance"))

    with pytest.raises(BadInput) as refusal:
        steps.answer(oregon, notice, **given)

    assert refusal.value.problems[0].where == where
    assert now(notice).status == "sent" and Draft.unscoped.exists()


def test_a_draft_and_its_files_are_the_plans_alone_until_they_are_sent(oregon, notice):
    officer, reviewer = oregon.member("compliance"), oregon.member("reviewer")
    files = [steps.document("kept.txt"), steps.document("wrong.txt")]
    draft = drafts.save_draft(matter=notice, values={"text": "Half"}, documents=files, by=officer)

    assert Draft.of(notice, oregon.member("compliance", number=2)) == draft
    assert not Draft.visible_to(reviewer) and not Attachment.visible_to(reviewer)

    wrong = draft.files[1]["key"]
    steps.answer(oregon, notice, kind="circumstances", circumstance="staffing", discard=[wrong])
    assert [each.name for each in notice.answers.get().documents.all()] == ["kept.txt"]
    assert not Draft.unscoped.exists()


def test_a_double_click_is_recorded_once(oregon, notice):
    steps.answer(oregon, notice)

    with pytest.raises(AlreadyDone):
        steps.answer(oregon, notice)
    assert notice.answers.count() == 1


def test_a_stale_page_cannot_accept_an_answer_that_it_never_showed(oregon, notice):
    seen = steps.answer(oregon, notice).case.turn
    colleague = oregon.member("reviewer", number=2)
    notices.decide_notice(notice=notice, decision="return", reason="Too vague.", by=colleague)
    steps.answer(oregon, notice, text="Something else.")

    with pytest.raises(Conflict, match="has changed since you opened it"):
        steps.decide(oregon, notice, "accept", turn=seen)


def test_an_accepted_solution_that_is_not_carried_out_can_still_be_escalated(oregon, notice, clock):
    steps.decide(oregon, steps.answer(oregon, notice, resolved_by=date(2027, 2, 1)), "accept")
    clock("2027-02-01")
    with pytest.raises(Conflict, match="has until Feb 1, 2027"):
        steps.decide(oregon, notice, "escalate")
    clock("2027-02-02")

    assert steps.decide(oregon, notice, "escalate").case.open
    assert Cap.unscoped.get().findings.count() == 2


def test_each_side_takes_only_its_own_steps(oregon, notice):
    answer = {"notice": notice, "kind": "solution", "text": "x", "resolved_by": date(2027, 1, 1)}
    others = [oregon.member(role) for role in ("reviewer", "submitter", "certifier")]
    for member in [*others, oregon.member("compliance", "B")]:
        with pytest.raises(PermissionDenied):
            notices.answer_notice(by=member, **answer)
    steps.answer(oregon, notice)
    for role in ("compliance", "auditor", "administrator"):
        with pytest.raises(PermissionDenied):
            notices.decide_notice(
                notice=notice, decision="accept", reason="x", by=oregon.member(role)
            )
