"""Two steps at the same moment, on connections of their own."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from portal.jobs import schedule
from portal.problems import Conflict
from sanctions.corrective_actions import timeline, transitions
from sanctions.corrective_actions.actions import caps, notices
from sanctions.corrective_actions.models import Cap, Entry, Notice
from tests.sanctions.corrective_actions import steps
from tests.sanctions.corrective_actions.steps import audited, due_from, now
from tests.support import needs
from tests.support.live import eventually
from tests.support.world import World

pytestmark = [pytest.mark.postgresql, pytest.mark.django_db(transaction=True)]
# A notice of December 31, 2016 is due on January 17.
LAST_MINUTE, MIDNIGHT = "2017-01-18T07:59:00+00:00", "2017-01-18T08:00:01+00:00"


@pytest.fixture
def oregon(clock):
    needs.postgresql()
    world = World("oregon")
    for role in ("compliance", "reviewer"):
        world.member(role)
    return world


def outcome_of(step):
    try:
        step()
    except Conflict as refusal:
        return str(refusal)
    finally:
        connection.close()
    return "done"


def someone_waits_for_a_lock():
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT count(*) FROM pg_stat_activity "
            "WHERE datname = current_database() AND wait_event_type = 'Lock'"
        )
        return cursor.fetchone()[0]


@pytest.fixture
def race(monkeypatch):
    """Hold the first step open, uncommitted, until the second is waiting behind it."""

    def run(first, second, between=lambda: None):
        under_way, go_on, record = threading.Event(), threading.Event(), timeline.record

        def paused(*arguments, **options):
            under_way.set()
            assert go_on.wait(60)
            return record(*arguments, **options)

        with monkeypatch.context() as patch, ThreadPoolExecutor(2) as threads:
            patch.setattr(timeline, "record", paused)
            ahead = threads.submit(outcome_of, first)
            try:
                assert under_way.wait(60)
                between()
                behind = threads.submit(outcome_of, second)
                eventually(someone_waits_for_a_lock, seconds=30)
            finally:
                go_on.set()
            return ahead.result(), behind.result()

    return run


def test_an_answer_begun_before_midnight_beats_the_escalation(oregon, race, clock):
    notice = steps.notice(oregon)
    clock(LAST_MINUTE)

    outcomes = race(
        lambda: steps.answer(oregon, notice),
        lambda: schedule.start_day(oregon.state.pk),
        between=lambda: clock(MIDNIGHT),
    )

    assert outcomes == ("done", "done")
    assert now(notice).status == "answered" and not Cap.unscoped.exists()


def test_an_answer_behind_the_escalation_is_told_of_the_cap(oregon, race, clock):
    notice = steps.notice(oregon)
    clock(MIDNIGHT)

    _, told = race(
        lambda: schedule.start_day(oregon.state.pk), lambda: steps.answer(oregon, notice)
    )

    assert f"so it has become {Cap.unscoped.get()}" in told
    assert audited(notice) == ["notice.sent", "notice.escalated"]
    assert len(due_from(oregon, "compliance")) == 1


def test_two_workers_escalate_once(oregon, race, clock):
    notice = steps.notice(oregon)
    clock(MIDNIGHT)

    assert race(*[lambda: notices.escalate_if_silent(notice)] * 2) == ("done", "done")
    assert Cap.unscoped.count() == Entry.unscoped.filter(event="notice.escalated").count() == 1


def test_a_double_click_sends_one_notice_and_one_answer(oregon, race):
    finding = steps.finding(oregon)

    assert "no longer open" in race(*[lambda: steps.notice(oregon, finding)] * 2)[1]
    notice = Notice.unscoped.get()
    assert "recorded once" in race(*[lambda: steps.answer(oregon, notice)] * 2)[1]
    assert notice.answers.count() == 1


def test_the_plan_cannot_agree_to_a_version_that_is_being_replaced(oregon, race):
    cap = steps.requested_cap(oregon)
    steps.propose(oregon, cap, "reviewer")

    _, told = race(
        lambda: steps.propose(oregon, cap, "reviewer", target_date="2017-02-01"),
        lambda: caps.agree(cap=cap, version=1, by=oregon.member("compliance")),
    )

    assert "current proposal is version 2" in told
    assert now(cap).agreed is None and "agreed" in transitions.steps_open(
        now(cap), oregon.member("compliance")
    )
