"""Files in a folder, which may be a volume that several machines share."""

import hashlib
import os
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from portal.storage import throwaway
from portal.storage.store import KEY, FileStore, Stored, chunks_of, sha256_of

DRAFT = ".partial-"
ABANDONED_SECONDS = 24 * 3600


class Folder(FileStore):
    def __init__(self, root: Path) -> None:
        self.root = root

    def __str__(self) -> str:
        return str(self.root)

    def add(self, area: str, chunks: Iterable[bytes]) -> Stored:
        with drafted(self.root / area, chunks) as (draft, sha256):
            stored = Stored(f"{area}/{sha256}", sha256, draft.stat().st_size)
            path = self.path_of(stored.key)
            # On NFS, replacing a file breaks the reads that other machines have under way.
            if not path.exists() or sha256_of(path) != sha256:
                draft.replace(path)
        sync(path.parent)
        return stored

    def path_of(self, key: str) -> Path:
        return self.root / key

    def read(self, key: str) -> Iterator[bytes]:
        return chunks_of(self.path_of(key))

    def listing(self) -> Iterator[str]:
        found = (path.relative_to(self.root).as_posix() for path in self.root.glob("state-*/*/*"))
        return filter(KEY.fullmatch, found)

    def remove(self, key: str) -> None:
        self.path_of(key).unlink(missing_ok=True)

    def tidy(self, state_id: int) -> None:
        for draft in self.root.glob(f"state-{state_id}/*/{DRAFT}*"):
            with suppress(FileNotFoundError):  # it has since been finished
                if time.time() - draft.stat().st_mtime > ABANDONED_SECONDS:
                    draft.unlink()

    def check(self) -> None:
        with drafted(self.root, [b"ready"]):
            pass


@contextmanager
def drafted(folder: Path, chunks: Iterable[bytes]) -> Iterator[tuple[Path, str]]:
    """The bytes in a synced file, and their hash. The file goes unless it is renamed."""
    make_folder(folder)
    digest = hashlib.sha256()
    descriptor, name = tempfile.mkstemp(dir=folder, prefix=DRAFT)
    try:
        with os.fdopen(descriptor, "wb") as file:
            for chunk in chunks:
                digest.update(chunk)
                file.write(chunk)
            file.flush()
            _fsync(descriptor)
        yield Path(name), digest.hexdigest()
    finally:
        Path(name).unlink(missing_ok=True)


def make_folder(folder: Path) -> None:
    """A new folder survives a power cut only if the one above it is synced."""
    if not folder.is_dir():
        make_folder(folder.parent)
        folder.mkdir(mode=0o700, exist_ok=True)
        sync(folder.parent)


def sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        _fsync(descriptor)
    finally:
        os.close(descriptor)


def _fsync(descriptor: int) -> None:
    if not throwaway.IS_INSTALLATION.get():
        os.fsync(descriptor)
