"""A process that runs heavy jobs for a worker, one at a time.

A file that crashes it, or uses up its memory, takes no other job along. It is kept between jobs,
since it takes over a second to start.
"""

import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from pathlib import Path

from django.conf import settings
from django.db import connection

from portal import scratch
from portal.activity import jobs, leases
from portal.activity.models import Job
from portal.outages import Outage

# The errors of a try whose process gave no answer.
CRASHED, TOO_SLOW = "Crashed", "TooSlow"


class Interrupted(Exception):
    """The worker is stopping, or has lost the job."""


class Runner:
    """The worker's end."""

    def __init__(self) -> None:
        self.idle_since = time.monotonic()
        self._ready = False
        with ExitStack() as cleanup:
            folder = cleanup.enter_context(scratch.folder())
            self._line, theirs = Pipe()
            cleanup.enter_context(self._line)
            command = [sys.executable, "-P", "-m", "portal", "worker", "--runner"]
            with theirs:
                self._process = subprocess.Popen(
                    [*command, str(theirs.fileno())],
                    stdin=subprocess.PIPE,
                    pass_fds=[theirs.fileno()],
                    env=os.environ | {"TMPDIR": str(folder)},
                    # A group of its own, so that its parsers can be ended with it.
                    process_group=0,
                )
            cleanup.enter_context(self._process)
            cleanup.callback(self._kill)
            self._cleanup = cleanup.pop_all()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def run(self, claimed: Job, called_off: Callable[[], bool]) -> str:
        """Returns the name of the job's error, or nothing."""
        try:
            if not self._ready:
                self._answer(called_off)
                self._ready = True
            self._line.send(claimed)
        except (EOFError, OSError):
            self.close()
            return str(Outage.NO_PROCESS)
        try:
            return self._answer(called_off)
        except (EOFError, OSError) as error:
            self.close()
            return TOO_SLOW if isinstance(error, TimeoutError) else CRASHED
        finally:
            self.idle_since = time.monotonic()

    def _answer(self, called_off: Callable[[], bool]) -> str:
        limit = time.monotonic() + settings.JOB_LIMIT_SECONDS
        while not self._line.poll(0.2):
            if called_off():
                self.close()
                raise Interrupted
            if time.monotonic() > limit:
                raise TimeoutError
        return str(self._line.recv())

    def close(self) -> None:
        self._cleanup.close()

    def _kill(self) -> None:
        with suppress(ProcessLookupError, PermissionError):  # macOS gives the second for a zombie
            os.killpg(self._process.pid, signal.SIGKILL)


def serve(descriptor: int) -> None:
    """The runner's own end."""
    # The worker decides when a job stops. A handler, unlike SIG_IGN, is not handed on to parsers.
    signal.signal(signal.SIGTERM, lambda *_: None)
    os.set_inheritable(descriptor, False)
    # Left to itself, Python would move to a folder that nobody sweeps when this one is full.
    tempfile.tempdir = os.environ["TMPDIR"]
    with suppress(OSError):  # when memory runs out, Linux is to end this and not the worker
        Path("/proc/self/oom_score_adj").write_text("500")
    threading.Thread(target=_end_with_worker, daemon=True).start()
    leases.free_locks_if_stalled()
    line: Connection = Connection(descriptor)
    with suppress(EOFError, ConnectionError):
        line.send("")
        while True:
            error = jobs.try_once(line.recv())
            connection.close()
            line.send(error)
    _end_with_worker()


def wait_for_parent_to_end() -> None:
    """It holds our standard input open for as long as it lives, however it ends."""
    os.read(sys.stdin.fileno(), 1)


def _end_with_worker() -> None:
    """The next worker to sweep removes the scratch folder."""
    wait_for_parent_to_end()
    os.killpg(0, signal.SIGKILL)
