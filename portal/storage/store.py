"""What any file store does, and what its keys look like."""

import errno
import hashlib
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import partial
from pathlib import Path

KEY = re.compile(r"state-[0-9]+/[a-z0-9_-]+/[0-9a-f]{64}")
CHUNK = 1 << 20


@dataclass(frozen=True)
class Stored:
    key: str
    sha256: str
    size: int


class Damaged(OSError):
    def __init__(self, key: str) -> None:
        super().__init__(errno.EIO, "Its content does not match its hash", key)


class FileStore(ABC):
    @abstractmethod
    def add(self, area: str, chunks: Iterable[bytes]) -> Stored:
        """Store the bytes as `area/SHA-256`, whole or not at all."""

    @abstractmethod
    def path_of(self, key: str) -> Path: ...

    @abstractmethod
    def read(self, key: str) -> Iterator[bytes]:
        """The store's own bytes, never those of a cache."""

    @abstractmethod
    def listing(self) -> Iterator[str]:
        """The key of every file."""

    @abstractmethod
    def remove(self, key: str) -> None:
        """Only for undoing a restore: an installation's files are kept for good."""

    @abstractmethod
    def check(self) -> None: ...

    @abstractmethod
    def tidy(self, state_id: int) -> None:
        """Remove the drafts that killed processes left. They may hold patients' data."""

    def in_use(self) -> AbstractContextManager[None]:
        """Meanwhile, every path that this process is given stays good."""
        return nullcontext()

    def paths_of(self, keys: Sequence[str]) -> list[Path]:
        return [self.path_of(key) for key in keys]

    def read_checked(self, key: str) -> Iterator[bytes]:
        """Raises Damaged after the last chunk, so that a copy being made of it is abandoned."""
        digest = hashlib.sha256()
        for chunk in self.read(key):
            digest.update(chunk)
            yield chunk
        if digest.hexdigest() != key.rpartition("/")[2]:
            raise Damaged(key)

    def copy_from(self, source: "FileStore", key: str) -> Stored:
        return self.add(key.rpartition("/")[0], source.read_checked(key))


def chunks_of(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        yield from iter(partial(file.read, CHUNK), b"")


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
