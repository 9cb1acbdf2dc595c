"""Files that are read like stored ones, by this process alone, and then thrown away."""

import secrets
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from portal import scratch

# No stored file's key looks like one of these.
PATHS: dict[str, Path] = {}
# Whether the whole installation is thrown away when this command ends, as that of `score` is.
IS_INSTALLATION = ContextVar("throwaway_installation", default=False)


@contextmanager
def installation() -> Iterator[None]:
    """Meanwhile, do no work that serves only whoever comes later, such as syncing to disk."""
    before = IS_INSTALLATION.set(True)
    try:
        yield
    finally:
        IS_INSTALLATION.reset(before)


@contextmanager
def throwaway_files() -> Iterator[Callable[[Path], str]]:
    """Yield a function that takes a file over, and returns a key that `path_of` knows."""
    keys = []

    def keep(path: Path) -> str:
        name = secrets.token_hex(16)
        keys.append(f"throwaway:{name}")
        PATHS[keys[-1]] = Path(shutil.move(path, folder / name))
        return keys[-1]

    with scratch.folder() as folder:
        try:
            yield keep
        finally:
            for key in keys:
                PATHS.pop(key, None)
