"""Ctrl-C, which a terminal sends to every process of the command's group."""

import os
import signal
import subprocess
import sys
from contextlib import suppress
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


# The demo has a seeder and a resource tracker. The server has a worker, its pools and their children.
@pytest.mark.parametrize(
    ("command", "processes", "status"), [("demo --state ohio", 2, 130), ("serve", 15, 0)]
)
def test_ctrl_c_ends_everything_quietly(installation, command, processes, status):
    installation.copy_migrated_database()
    with subprocess.Popen(
        [sys.executable, "-m", "portal", *command.split(), "--port", "0"],
        env=installation.environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
        # Tests that run in the background have it ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            eventually(lambda: len(descendants(process.pid)) >= processes)
            started = descendants(process.pid)
            os.killpg(process.pid, signal.SIGINT)
            said = process.communicate(timeout=60)[0]
        finally:
            process.kill()

    usual = ("Preparing", "Nobody has", "Its set-up", "Planwatch is at")
    assert [line for line in said.splitlines() if not line.startswith(usual)] == []
    assert process.returncode == status
    eventually(lambda: not any(map(is_running, started)), seconds=5)
