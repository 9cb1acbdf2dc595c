"""One upload's bytes as they arrive, and whether they are all there.

SFTP has no message for "that was the whole file". A client that is interrupted often closes the
file just as one that has finished does, and OpenSSH's never says how large the file is. But a
client sends blocks of one size, so a finished file almost always ends with a shorter block, and an
interrupted one never does. A file that ends on a full block must show in some other way that it is
whole.
"""

import errno
import fcntl
import os
import re
import zipfile
from enum import Enum, auto
from pathlib import Path
from typing import BinaryIO

# The blocks of OpenSSH, Paramiko, PuTTY and libssh2, for a transfer too short to show its own.
_USUAL_BLOCKS = {2**power for power in range(12, 23)} | {30_000, 255 * 1024}
# Writes that are shorter than this are a program's lines or records.
_SMALLEST_BLOCK = 512
_MOST_GAPS = 1024
_X12_END = re.compile(rb"IEA\W\d+\W\d{9}\W?[\s\0\x1a]*\Z")
_NCPDP_END = re.compile(rb"\x0299[^\x02\x03]*\x03[\s\0\x1a]*\Z")


class Outcome(Enum):
    WHOLE = auto()
    # Nothing was written, so the file is as it was.
    UNTOUCHED = auto()
    CUT_SHORT = auto()
    HAS_GAPS = auto()
    # It ends on a full block, and its format has no mark of its end.
    DOUBTFUL = auto()
    TOO_LARGE = auto()


def locked(path: Path) -> BinaryIO:
    """Open a file in the spool. No other session can until it is closed."""
    file = path.open("r+b")
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError as error:
        file.close()
        raise OSError(errno.EBUSY, "Another session is still using this file.") from error
    return file


class Transfer:
    """A file in the spool that is open for writing."""

    def __init__(self, path: Path, *, kept: int, room: int, appends: bool = False) -> None:
        """`kept` bytes are there from an earlier transfer, and the file may grow to `room`."""
        self.path, self._room, self._appends = path, room, appends
        # All the bytes before `size` have arrived. `_ahead` has the spans that came early.
        self.size = kept
        self._ahead: dict[int, int] = {}
        self._declared = self._written_to = self._last_block = self._block_before = 0
        self._failure: Outcome | None = None
        self._file = locked(path)
        self._file.truncate(kept)

    def write(self, offset: int, data: bytes) -> None:
        if self._appends:
            offset = max(offset, self.size)
        end = offset + len(data)
        if end > self._room:
            self._failure = Outcome.TOO_LARGE
            raise OSError(errno.EFBIG, "The file is too large.")
        try:
            if len(self._ahead) >= _MOST_GAPS and offset > self.size:
                raise OSError(errno.EINVAL, "Send the file's blocks in order.")
            if os.pwrite(self._file.fileno(), data, offset) < len(data):
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        except OSError:
            self.abandon()
            raise
        if data:
            self._note(offset, end)

    def _note(self, start: int, end: int) -> None:
        if end > self._written_to:
            self._written_to = end
            self._block_before, self._last_block = self._last_block, end - start
        # A span that carries on from another joins it, so parallel streams leave few gaps.
        start = next((first for first, last in self._ahead.items() if last == start), start)
        self._ahead[start] = max(end, self._ahead.get(start, 0))
        while self._ahead and (first := min(self._ahead)) <= self.size:
            self.size = max(self.size, self._ahead.pop(first))

    def declare_size(self, size: int) -> None:
        """Note the size that the client gave as it opened the file."""
        self._declared = size

    def resize(self, size: int) -> None:
        """Make room for bytes that are still to come, or drop those past `size`."""
        if size > self.size:
            self._declared = size
            return
        if size < self._written_to:  # OpenSSH takes back what it is unsure of when it is stopped
            self.abandon()
        self.size, self._ahead = size, {}

    def abandon(self) -> None:
        """Note that the transfer did not end as the client meant it to."""
        self._failure = self._failure or Outcome.CUT_SHORT

    def end(self) -> Outcome:
        """Keep only the bytes that a client can safely resume after, and judge them."""
        self._file.truncate(self.size)
        os.fsync(self._file.fileno())
        if self._failure:
            return self._failure
        if self._ahead:
            return Outcome.HAS_GAPS
        if not self._written_to:
            return Outcome.UNTOUCHED
        if self._written_to < self.size or self.size < self._declared:
            return Outcome.CUT_SHORT
        if self.size == self._declared or not self._ends_on_a_full_block():
            return Outcome.WHOLE
        return judge_by_content(self.path)

    def _ends_on_a_full_block(self) -> bool:
        if self._last_block < self._block_before:
            return False
        repeated = self._last_block == self._block_before >= _SMALLEST_BLOCK
        return repeated or self._last_block in _USUAL_BLOCKS

    @property
    def is_open(self) -> bool:
        return not self._file.closed

    def close(self) -> None:
        self._file.close()


def judge_by_content(path: Path) -> Outcome:
    """Say whether the file ends as its format does."""
    with path.open("rb") as file:
        head = file.read(512).removeprefix(b"\xef\xbb\xbf").lstrip()
        file.seek(max(0, path.stat().st_size - 4096))
        tail = file.read()
    if head.startswith(b"ISA"):
        ends = bool(_X12_END.search(tail.translate(None, b"\r\n")))
    elif head.startswith(b"\x02"):
        ends = bool(_NCPDP_END.search(tail))
    elif head.startswith(b"PK\x03\x04"):
        ends = zipfile.is_zipfile(path)
    elif head.startswith(b"PAR1"):
        ends = tail.endswith(b"PAR1")
    else:
        is_binary = head.startswith((b"\x1f\x8b", b"\xd0\xcf\x11\xe0"))  # gzip, or an old workbook
        ends_a_line = tail.rstrip(b"\0").endswith((b"\n", b"\r"))
        return Outcome.DOUBTFUL if is_binary or ends_a_line else Outcome.CUT_SHORT
    return Outcome.WHOLE if ends else Outcome.CUT_SHORT
