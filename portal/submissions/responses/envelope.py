"""Write X12 back to whoever sent it."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from itertools import islice
from typing import TextIO

from portal.formats.x12.envelopes import Group, Interchange
from portal.submissions.models import SentControlNumber

# Printable ASCII without our four delimiters. macros.sql has the same rule.
_NOT_TEXT = re.compile(r"[^ -}]|[*:^]")
_QUALIFIERS = {"01", "14", "20", "27", "28", "29", "30", "33", "ZZ"}


def text(value: str, longest: int, shortest: int = 1) -> str:
    """A sender's text, made safe to stand as one element."""
    plain = unicodedata.normalize("NFKD", value).encode("ascii", "ignore").decode()
    cleaned = _NOT_TEXT.sub(" ", plain)[:longest].strip()
    return cleaned if len(cleaned) >= shortest else "UNKNOWN"[:longest]


def digits(value: str, width: int) -> str:
    return value[-width:] if value.isascii() and value.isdigit() else "0"


def amount(value: object) -> str:
    """X12 writes no trailing zeros."""
    return f"{value:.2f}".rstrip("0").removesuffix(".")


class X12Writer:
    def __init__(self, file: TextIO, now: datetime) -> None:
        self.file, self.now = file, now
        self.today = f"{now:%Y%m%d}"
        self.control_number = 0
        self._groups = self._sets = self._segments = 0

    def segment(self, *elements: object) -> None:
        self.raw("*".join(map(str, elements)).rstrip("*") + "~\n")

    def raw(self, segments: str) -> None:
        self._segments += segments.count("~")
        self.file.write(segments)

    def raws(self, segments: Iterable[str]) -> None:
        waiting = iter(segments)
        while chunk := list(islice(waiting, 2_000)):
            self.raw("".join(chunk))

    @contextmanager
    def interchange(self, answering: Interchange) -> Iterator[None]:
        self.control_number, self._groups = SentControlNumber.objects.create().pk % 10**9, 0
        isa = answering.header
        parties = [
            part
            for at in (7, 5)
            for part in (
                isa.at(at) if isa.at(at) in _QUALIFIERS else "ZZ",
                text(isa.at(at + 1), 15).ljust(15),
            )
        ]
        self.segment(
            "ISA", "00", " " * 10, "00", " " * 10, *parties, f"{self.now:%y%m%d*%H%M}", "^", "00501",
            f"{self.control_number:09}", "0", "T" if answering.test else "P", ":",
        )  # fmt: skip
        yield
        self.segment("IEA", self._groups, f"{self.control_number:09}")

    @contextmanager
    def group(self, answering: Group, code: str, version: str) -> Iterator[None]:
        self._groups, self._sets = self._groups + 1, 0
        sender, receiver = (text(answering.header.at(at), 15, 2) for at in (3, 2))
        when = f"{self.now:%Y%m%d*%H%M}"
        self.segment("GS", code, sender, receiver, when, self._groups, "X", version)
        yield
        self.segment("GE", self._sets, self._groups)

    @contextmanager
    def transaction_set(self, code: str, version: str) -> Iterator[str]:
        """Yields a reference that no other set of ours has."""
        self._sets, self._segments = self._sets + 1, 0
        self.segment("ST", code, f"{self._sets:04}", version)
        yield f"{self.control_number}-{self._groups}-{self._sets}"
        self.segment("SE", self._segments + 1, f"{self._sets:04}")
