"""Celery's own commands, with no Redis and nothing configured."""

import json
import socket
import sqlite3
import subprocess
import sys
from contextlib import ExitStack, closing

import pytest

from tests.support.live import eventually

pytestmark = pytest.mark.live
CELERY = [sys.executable, "-m", "celery", "-A", "portal.celery"]
MAIL = "activity.deliver_mail"


def jobs_of(installation, name):
    with closing(sqlite3.connect(installation.folder / "data/planwatch.sqlite3")) as database:
        query = "SELECT status, attempts, error FROM activity_job WHERE name = ?"
        return database.execute(query, [name]).fetchall()


def test_celerys_worker_beat_and_inspect_work_as_they_stand(installation):
    installation.copy_migrated_database()
    installation.run("adduser", "a@state.test", "--state", "ohio", "--role", "state_reviewer")
    options = {"env": installation.environment, "cwd": installation.folder}

    with ExitStack() as running:
        for command in ("worker", "beat"):
            process = subprocess.Popen([*CELERY, command], stdout=subprocess.DEVNULL, **options)
            running.callback(process.wait)
            running.callback(process.terminate)
        eventually(lambda: jobs_of(installation, "activity.start_day") == [("done", 1, "")])
        asked = [*CELERY, "inspect", "--timeout", "3", "registered"]
        answer = subprocess.run(asked, capture_output=True, text=True, **options)

    assert "* run_job" in answer.stdout, answer.stderr


@pytest.fixture
def stuck_mail(installation):
    """One queued e-mail, and a mail server that never answers."""
    installation.copy_migrated_database()
    with closing(sqlite3.connect(installation.folder / "data/planwatch.sqlite3")) as database:
        database.execute(
            """INSERT INTO activity_job (lane, name, arguments, status, attempts, held_until,
                   created_at, error)
               VALUES ('mail:1', ?, ?, 'queued', 0, datetime(), datetime(), '')""",
            [MAIL, json.dumps({"to": "a@state.test", "subject": "Stuck", "body": ""})],
        )
        database.commit()
    with socket.create_server(("127.0.0.1", 0)) as server:
        installation.environment["EMAIL_URL"] = f"smtp://127.0.0.1:{server.getsockname()[1]}"
        server.settimeout(120)
        yield server


def test_celery_stops_a_job_at_its_time_limit(installation, stuck_mail):
    installation.environment["PLANWATCH_JOB_SECONDS"] = "2"

    with installation.running("worker", "--concurrency", 1):
        eventually(lambda: jobs_of(installation, MAIL) == [("queued", 1, "TooSlow")])


def test_a_second_signal_hands_jobs_back_at_no_cost(installation, stuck_mail):
    with (
        installation.running("worker", "--concurrency", 1) as (worker, log),
        stuck_mail.accept()[0],
    ):
        worker.terminate()
        eventually(lambda: "Stopping once the running jobs end" in log.read_text())
        worker.terminate()
        status = worker.wait(25)

    assert (status, jobs_of(installation, MAIL)) == (0, [("queued", 0, "")]), log.read_text()
