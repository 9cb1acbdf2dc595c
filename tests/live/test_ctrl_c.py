"""Ctrl-C, which a terminal sends to every process of the command's group."""

import json
import os
import select
import signal
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing, suppress
from pathlib import Path

import pytest

from tests.support.live import eventually

pytestmark = [pytest.mark.live, pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")]


def descendants(pid):
    found = []
    for listing in Path(f"/proc/{pid}/task").glob("*/children"):
        with suppress(OSError):
            found += listing.read_text().split()
    return [*found, *(each for child in found for each in descendants(child))]


def is_running(pid):
    with suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    return False


def interrupted(installation, *command, when):
    """Return the command's exit status and its unusual lines, once all its processes have ended."""
    with subprocess.Popen(
        [sys.executable, "-m", "portal", *command, "--port", "0"],
        env=installation.environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
        # Tests that run in the background have it ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            eventually(lambda: when(process.pid))
            started = descendants(process.pid)
            os.killpg(process.pid, signal.SIGINT)
            said = process.communicate(timeout=60)[0]
        finally:
            process.kill()
    eventually(lambda: not any(map(is_running, started)), seconds=5)
    usual = ("Preparing", "Nobody has", "Its set-up", "Planwatch is at")
    return process.returncode, [line for line in said.splitlines() if not line.startswith(usual)]


def test_ctrl_c_while_seeding_ends_everything_quietly(installation):
    installation.copy_migrated_database()

    def is_seeding(pid):
        # Loading the PDF library starts short-lived processes too.
        return (installation.folder / "data" / "demo-unfinished-ohio").exists() and descendants(pid)

    assert interrupted(installation, "demo", "--state", "ohio", when=is_seeding) == (130, [])


def test_ctrl_c_during_a_job_ends_everything_quietly_and_hands_the_job_back(installation):
    installation.copy_migrated_database()
    path = installation.folder / "data" / "planwatch.sqlite3"
    with (
        socket.create_server(("127.0.0.1", 0)) as silent,
        closing(sqlite3.connect(path, isolation_level=None)) as database,
    ):
        installation.environment["EMAIL_URL"] = f"smtp://127.0.0.1:{silent.getsockname()[1]}"
        database.execute(
            "INSERT INTO activity_job (lane, name, arguments, status, attempts, held_until, created_at, "
            "error) VALUES ('mail:1', 'activity.deliver_mail', ?, 'queued', 0, datetime(), datetime(), '')",
            [json.dumps({"to": "a@plan.test", "subject": "A", "body": "B"})],
        )

        def is_sending(_):
            return select.select([silent], [], [], 0)[0]

        assert interrupted(installation, "serve", when=is_sending) == (0, [])
        job = database.execute("SELECT status, attempts FROM activity_job WHERE lane = 'mail:1'")
        assert job.fetchall() == [("queued", 0)]
