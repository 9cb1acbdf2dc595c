"""Local copies of a bucket's files, since DuckDB reads only from a disk.

Any number of processes may share the folder. A copy's modification time is when it was last asked
for, and the copies that have waited longest go first. A job lists the copies that it uses in a
file that it keeps locked, so they stay until it ends or its process dies.
"""

import fcntl
import os
import threading
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

from portal.storage.folder import ABANDONED_SECONDS, DRAFT, drafted, make_folder

# DuckDB opens a file anew for each query. Outside a job, as in a request, a path is good this long.
IN_USE_SECONDS = 3600
_USES = "uses-"


class Cache:
    def __init__(self, root: Path, most_bytes: int) -> None:
        self.copies, self.locks = root / "copies", root / "locks"
        self.most_bytes = most_bytes
        # Looking at every copy is slow, so it waits until a hundredth of the room has been filled.
        self._until_trim = 0
        # For each job that this process is running: its list of copies, and what is on it.
        self._uses: dict[IO[bytes], set[str]] = {}
        self._uses_lock = threading.Lock()

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """Keep each copy that any thread of this process asks for meanwhile."""
        path = self.locks / f"{_USES}{uuid.uuid4().hex}"
        with ExitStack() as held:
            with self._locked("trim", fcntl.LOCK_SH):  # or a trim could take it for a dead job's
                file = held.enter_context(path.open("ab", buffering=0))
                held.callback(path.unlink, missing_ok=True)
                fcntl.flock(file, fcntl.LOCK_EX)
            with self._uses_lock:
                self._uses[file] = set()
            try:
                yield
            finally:
                with self._uses_lock:
                    del self._uses[file]

    def _note_use(self, sha256: str) -> None:
        with self._uses_lock:
            for file, listed in self._uses.items():
                if sha256 not in listed:
                    file.write(f"{sha256}\n".encode())
                    listed.add(sha256)

    def _used_by_jobs(self) -> set[str]:
        used: set[str] = set()
        for path in self.locks.glob(f"{_USES}*"):
            with suppress(FileNotFoundError), path.open() as file:
                try:
                    fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
                except BlockingIOError:
                    used.update(file.read().split())
                else:  # its process died
                    path.unlink()
        return used

    def find(self, sha256: str) -> Path | None:
        path = self.copies / sha256
        with self._locked("trim", fcntl.LOCK_SH):
            self._note_use(sha256)
            try:
                os.utime(path, (time.time(),) * 2)
            except FileNotFoundError:
                return None
        return path

    def fetch(self, sha256: str, read: Callable[[], Iterable[bytes]]) -> Path:
        """Whoever asks first downloads the file, and the others wait for that copy."""
        with self._locked(sha256[:2], fcntl.LOCK_EX):
            if path := self.find(sha256):
                return path
            with drafted(self.copies, read()) as (draft, _):
                os.utime(draft, (time.time(),) * 2)
                size = draft.stat().st_size
                path = draft.replace(self.copies / sha256)
        self._grew(size)
        return path

    def offer(self, draft: Path, sha256: str) -> None:
        """Take a file that was just stored. Nobody has its path yet, so it may go at once."""
        size = draft.stat().st_size
        os.utime(draft, (time.time() - IN_USE_SECONDS,) * 2)
        with self._locked("trim", fcntl.LOCK_EX):
            if not (self.copies / sha256).exists():
                draft.replace(self.copies / sha256)
        self._grew(size)

    def _grew(self, size: int) -> None:
        self._until_trim -= size
        if self._until_trim <= 0:
            self._until_trim = self.most_bytes // 100
            self.trim()

    def trim(self) -> None:
        make_folder(self.copies)
        with self._locked("trim", fcntl.LOCK_EX):
            found, held = [], self._used_by_jobs()
            for path in self.copies.iterdir():
                with suppress(FileNotFoundError):  # a draft that has since been renamed
                    status = path.stat()
                    found.append((status.st_mtime, status.st_size, path))
            total = sum(size for _, size, _ in found)
            for used, size, path in sorted(found):
                idle = time.time() - used
                if path.name.startswith(DRAFT):
                    goes = idle > ABANDONED_SECONDS
                elif path.name in held:
                    goes = False
                else:
                    goes = total > self.most_bytes and idle >= IN_USE_SECONDS
                if goes:
                    path.unlink(missing_ok=True)
                    total -= size

    @contextmanager
    def _locked(self, name: str, kind: int) -> Iterator[None]:
        make_folder(self.locks)
        with (self.locks / name).open("a+") as file:
            fcntl.flock(file, kind)
            yield
