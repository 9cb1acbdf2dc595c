"""Scratch folders hold patient data, so one must not outlast a process that is killed.

A folder is locked for as long as its process lives. `sweep` removes those that nobody holds.
"""

import fcntl
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

_PREFIX = "planwatch-scratch-"


@contextmanager
def folder(name: str = "") -> Iterator[Path]:
    """Yield a new, empty folder. It has the `name` of an earlier one, if that is free."""
    # It gets the name that `sweep` looks for only once it is locked.
    path = Path(tempfile.mkdtemp(prefix="planwatch-"))
    with _locked(path):
        try:
            own = _PREFIX + path.name.removeprefix("planwatch-")
            is_free = name and not os.path.lexists(path.with_name(name))
            path = path.rename(path.with_name(name if is_free else own))
            yield path
        finally:
            shutil.rmtree(path, ignore_errors=True)


def sweep() -> None:
    with suppress(OSError):  # on a full disk, Python may find no folder for temporary files
        for path in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*"):
            with suppress(OSError), _locked(path):
                shutil.rmtree(path)


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    with ExitStack() as held:
        descriptor = os.open(path, os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW)
        held.callback(os.close, descriptor)
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        yield
