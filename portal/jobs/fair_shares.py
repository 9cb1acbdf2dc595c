"""What the processes of one pool share, so that one plan cannot fill it.

A place is a lock on a file in the pool's scratch folder, and so ends with the process that holds it.
"""

import fcntl
import os
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from django.conf import settings

from portal.jobs import lanes
from portal.jobs.models import Job

# Variables reach a pool's processes whether they are forked or spawned.
_FOLDER, _SIZE = "PLANWATCH_POOL_FOLDER", "PLANWATCH_POOL_SIZE"


def open_pool(folder: Path, size: int) -> None:
    os.environ.update({_FOLDER: str(folder), _SIZE: str(size)})


@contextmanager
def place_for(job: Job) -> Iterator[bool]:
    """Yield whether the pool has room for the job, and keep that room meanwhile."""
    kind, number = lanes.owner_of(job.lane)
    size = int(os.environ.get(_SIZE, 0))
    most = max(1, size // 2)
    # A plan has several lanes, and they must leave half of the pool to other plans.
    needed = [[f"{lanes.queue_of(job.lane)}-{kind}-{number}-{place}" for place in range(most)]]
    # However many states' receivers are slow, webhooks leave a place for e-mail.
    if lanes.kind_of(job.lane) == lanes.WEBHOOKS:
        needed.append([f"{lanes.WEBHOOKS}-{place}" for place in range(max(1, size - 1))])
    # Of jobs that went down twice with a whole worker, one may be the cause. They run apart,
    # so that it alone is set aside.
    if job.status == Job.Status.RUNNING and job.attempts >= 2:
        needed.append(["suspect"])
    with ExitStack() as held:
        yield all(any(_take(name, held) for name in names) for names in needed)


def _take(name: str, held: ExitStack) -> bool:
    try:
        file = held.enter_context(_path(name).open("a"))
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    except OSError:  # on a full disk the job must start, so that it can say why it waits
        pass
    return True


def _path(name: str) -> Path:
    return Path(os.environ.get(_FOLDER, settings.DATA_DIR), name)


def note_database_down() -> None:
    with suppress(OSError):
        _path("database-down").touch()


def database_was_down_lately() -> bool:
    """Nobody could renew a lease meanwhile, so one that has lapsed is no sign of death."""
    with suppress(OSError):
        return time.time() < _path("database-down").stat().st_mtime + settings.JOB_LEASE_SECONDS
    return False
