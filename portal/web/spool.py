"""Waitress keeps a large request on disk, and hangs up without a word if the disk is full.

With this it hears the request out, and the error reaches Django, which says what is wrong.
"""

import io
from contextlib import suppress
from typing import Any

from waitress.buffers import OverflowableBuffer
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser


class NotKept(Exception):
    """It is no OSError, because Django takes those for a client that went away."""


class _Unreadable(io.BytesIO):
    def __init__(self, cause: OSError) -> None:
        self._cause = cause

    def read(self, size: int | None = -1) -> bytes:
        raise NotKept from self._cause

    readline = read


class _Body(OverflowableBuffer):
    _length = 0
    _failure: OSError | None = None

    def __len__(self) -> int:
        return self._length

    def append(self, data: bytes) -> None:
        self._length += len(data)
        if not self._failure:
            try:
                super().append(data)
            except OSError as error:
                self._failure = error
                self.close()

    def getfile(self) -> Any:
        return _Unreadable(self._failure) if self._failure else super().getfile()

    def close(self) -> None:
        with suppress(OSError):  # closing tries the write that failed again
            super().close()


class _Parser(HTTPRequestParser):
    def parse_header(self, header_plus: bytes) -> None:
        super().parse_header(header_plus)
        if self.body_rcv is not None:
            self.body_rcv.buf = _Body(self.adj.inbuf_overflow)


def answer_on_a_full_disk() -> None:
    HTTPChannel.parser_class = _Parser
