"""The Celery tasks, called here with a list in place of the broker."""

import ssl
from contextlib import ExitStack
from datetime import timedelta

import pytest
from celery import Celery
from django.utils import timezone

from portal import celery, jobs
from portal.jobs import fair_shares, lanes, tasks
from portal.jobs.models import Job

done = []


@jobs.job("tests.note")
def note(what):
    done.append(what)


@pytest.fixture
def pool(tmp_path, monkeypatch):
    """`pool(size)` is a pool with that many processes."""
    monkeypatch.setenv("PLANWATCH_POOL_FOLDER", str(tmp_path))
    return lambda size: monkeypatch.setenv("PLANWATCH_POOL_SIZE", str(size))


@pytest.fixture
def messages(db, settings, monkeypatch, pool):
    sent = []
    done.clear()
    settings.WAKE_WORKERS = True
    monkeypatch.setattr(celery, "send", lambda _, *arguments, **__: sent.append(arguments))
    return sent


def started(*waiting):
    with ExitStack() as running:
        return [job.lane for job in waiting if running.enter_context(fair_shares.place_for(job))]


def test_one_plan_takes_half_the_places_at_most(pool):
    pool(4)
    waiting = [Job(lane=lane) for lane in ("intake:1", "runs:1", "money:1", "intake:2")]

    assert started(*waiting) == ["intake:1", "runs:1", "intake:2"]
    assert started(waiting[2]) == ["money:1"]


def test_the_webhooks_of_all_states_leave_a_place_for_mail(pool):
    pool(4)
    hooks = ["webhooks:1:1", "webhooks:1:2", "webhooks:2:3", "webhooks:3:4"]

    assert started(*(Job(lane=lane) for lane in [*hooks, "mail:1"])) == [*hooks[:3], "mail:1"]


def test_a_webhook_that_ends_wakes_another_states_that_found_no_room(messages):
    first, _, _ = (
        Job.objects.create(lane=lane, name="tests.note", arguments={"what": lane})
        for lane in ("webhooks:1:1", "webhooks:2:2", "intake:2")
    )

    tasks.run_job(first.lane, first.pk, 0)

    assert [lane for lane, *_ in messages] == ["webhooks:2:2"]


def test_heavy_work_and_a_slow_mail_server_leave_room_for_deadlines():
    queues = [lanes.queue_of(lane) for lane in ("intake:1", "mail:1", "day:1")]

    assert queues == [celery.HEAVY, celery.MAIL, celery.QUICK]


def test_a_plan_with_many_files_waits_for_each_other_plan_in_turn(messages):
    for plan, what in [(1, "a1"), (1, "a2"), (1, "a3"), (2, "b1"), (3, "c1"), (2, "b2")]:
        jobs.enqueue(note, lane=f"intake:{plan}", what=what)
        jobs.wake(f"intake:{plan}")

    while messages:
        tasks.run_job(*messages.pop(0))

    assert done == ["a1", "b1", "c1", "a2", "b2", "a3"]


def test_jobs_that_went_down_twice_with_a_worker_run_apart(pool):
    pool(4)
    tries = {1: 2, 2: 2, 3: 1}
    orphans = [Job(lane=f"intake:{n}", status="running", attempts=tries[n]) for n in tries]

    assert started(*orphans) == ["intake:1", "intake:3"]


def test_a_lapsed_lease_is_not_taken_over_just_after_the_database_was_down(messages, tmp_path):
    lapsed = timezone.now() - timedelta(seconds=1)
    job = Job.objects.create(
        lane="runs:1", name="tests.note", status="running", attempts=1, held_until=lapsed
    )

    fair_shares.note_database_down()
    tasks.resend()
    assert messages == []
    (tmp_path / "database-down").unlink()
    tasks.resend()
    assert messages == [("runs:1", job.pk, 1)]


@pytest.mark.parametrize(("tries", "expected"), [(2, ("queued", "TooSlow")), (1, ("running", ""))])
def test_a_stopped_process_costs_its_own_try_and_no_later_one(messages, tries, expected):
    job = Job.objects.create(lane="runs:1", name="tests.note", status="running", attempts=2)

    tasks.job_stopped(job.pk, tries, jobs.TOO_SLOW)

    job.refresh_from_db()
    assert (job.status, job.error) == expected


@pytest.mark.parametrize("query", ["", "?ssl_ca_certs=/agency.pem"])
def test_a_rediss_address_checks_the_certificate_and_its_name(query):
    with Celery(set_as_current=False) as app:
        app.conf.update(celery.redis_broker(f"rediss://127.0.0.1:6380/0{query}"))
        options = app.connection_for_write().ssl

    # redis-py checks both unless it is told not to.
    assert options and options.get("ssl_cert_reqs", ssl.CERT_REQUIRED) == ssl.CERT_REQUIRED
    assert options.get("ssl_check_hostname", True)
    assert options.get("ssl_ca_certs") == ((query and "/agency.pem") or None)
