"""The worker that `serve` runs for itself when there is no Redis."""

import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_COMMAND = [sys.executable, "-P", "-m", "portal", "worker", "--embedded"]
_SECONDS_TO_RESTART, _SECONDS_TO_STOP = 2, 15


@contextmanager
def running() -> Iterator[None]:
    """Keep a worker running meanwhile, and wait for it to end afterwards."""
    stopping = threading.Event()
    keeper = threading.Thread(target=_keep_one_running, args=[stopping], daemon=True)
    keeper.start()
    try:
        yield
    finally:
        stopping.set()
        keeper.join()


def _keep_one_running(stopping: threading.Event) -> None:
    while not stopping.is_set():
        # Its own session keeps Ctrl-C from it. It ends when its input closes, even if we are killed.
        with subprocess.Popen(_COMMAND, stdin=subprocess.PIPE, start_new_session=True) as worker:
            while worker.poll() is None and not stopping.wait(0.5):
                pass
            with suppress(subprocess.TimeoutExpired):
                worker.communicate(timeout=_SECONDS_TO_STOP)
            worker.kill()
        stopping.wait(_SECONDS_TO_RESTART)
