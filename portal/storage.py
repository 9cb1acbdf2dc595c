"""The one module that knows where files are kept.

A file is named by its SHA-256 and never changes. It is synced before its key is returned, so a
database row never lists a file that is not whole.
"""

import hashlib
import os
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from django.conf import settings


@dataclass(frozen=True)
class Stored:
    key: str
    sha256: str
    size: int


def keep(state_id: int, area: str, chunks: Iterable[bytes]) -> Stored:
    folder = path_of(f"state-{state_id}/{area}")
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    digest = hashlib.sha256()
    with tempfile.NamedTemporaryFile(dir=folder, prefix=".partial-", delete=False) as file:
        draft = Path(file.name)
        try:
            for chunk in chunks:
                digest.update(chunk)
                file.write(chunk)
            file.flush()
            os.fsync(file.fileno())
            size = file.tell()
            draft.replace(folder / digest.hexdigest())
        finally:
            draft.unlink(missing_ok=True)
    _sync(folder)
    return Stored(f"state-{state_id}/{area}/{digest.hexdigest()}", digest.hexdigest(), size)


def keep_file(state_id: int, area: str, path: Path) -> Stored:
    with path.open("rb") as file:
        return keep(state_id, area, iter(partial(file.read, 1 << 20), b""))


def path_of(key: str) -> Path:
    return settings.DATA_DIR / "files" / key


def _sync(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
