"""Check an X12 file's envelopes, and cut its transaction sets into pieces that parse alone."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from portal.formats import limits
from portal.formats.documents import Document
from portal.formats.x12 import scanner
from portal.formats.x12.envelopes import Group, Interchange, Segment, SegmentError, TransactionSet
from portal.problems import BadInput, Problem

_LAST_PROVIDER_LOOP = re.compile(rb"(?s:.*)(\n)HL\x1d[^\x1d\n]*\x1d[^\x1d\n]*\x1d20")
_CUT_BEFORE = re.compile(rb"\n(?:HL\x1d[^\x1d\n]*\x1d[^\x1d\n]*\x1d2[02]|INS\x1d)")
_BLANKS = re.compile(rb"\n[ \t\n]+")


@dataclass(frozen=True, slots=True)
class Piece:
    unit: int
    kind: str
    sender: str
    # The set's heading and the current billing provider loop, when the piece starts after them.
    context: bytes
    body: bytes
    first_position: int
    claims: int
    # The ids that the state has recorded for the plan, as payer_key gives them.
    plan_ids: frozenset[str] = frozenset()


class EnvelopeWalk:
    """Iterate over it for the pieces; afterwards it holds the envelopes and their problems."""

    def __init__(
        self,
        document: Document,
        add_unit: Callable[[TransactionSet], None],
        plan_ids: frozenset[str] = frozenset(),
    ) -> None:
        self._plan_ids = plan_ids
        self.interchanges: list[Interchange] = []
        self.problems: list[Problem] = []
        self.offset = 0
        self._document = document
        self._add_unit = add_unit
        self._interchange: Interchange | None = None
        self._group: Group | None = None
        self._set: TransactionSet | None = None
        self._seen: set[tuple[str, ...]] = set()
        self._pending = self._heading = self._provider = b""

    def __iter__(self) -> Iterator[Piece]:
        with self._document.path.open("rb") as file:
            items = scanner.Scanner(file)
            try:
                for item in items:
                    self.offset = items.offset
                    if isinstance(item, bytes):
                        yield from self._take(item)
                    else:
                        yield from self._close_set(item if item[0] == "SE" else None, item)
                        self._envelope(item)
            except scanner.Unreadable as error:
                where = f"{self._document.name}, byte {error.offset + 1}"
                self.problems.append(Problem(error.code, where, error.message))
        yield from self._close_set(None, None)
        self._close_interchange(None)

    def _envelope(self, segment: Segment) -> None:
        tag = segment[0]
        if tag == "ISA":
            self._close_interchange(None)
            self._open_interchange(segment)
        elif tag == "IEA":
            self._close_interchange(segment)
        elif tag == "GS":
            self._close_group(None)
            self._open_group(segment)
        elif tag == "GE" and self._group:
            self._close_group(segment)
        elif tag == "ST" and self._group:
            self._open_set(segment, self._group)
        elif tag in ("GE", "ST"):
            self._misplaced(tag, f"{tag} stands outside any functional group: GS is missing.")

    def _misplaced(self, at: str, message: str) -> None:
        assert self._interchange
        problem = Problem("misplaced_segment", f"{self._interchange.place}, {at}", message)
        if problem not in self._interchange.problems:
            self._interchange.problems.append(problem)

    def _repeats(self, *key: str) -> bool:
        repeated = key in self._seen
        self._seen.add(key)
        return repeated

    def _open_interchange(self, header: Segment) -> None:
        place = f"{self._document.name}, interchange {header.at(13)[:12]}"
        interchange = self._interchange = Interchange(header, place)
        self.interchanges.append(interchange)
        interchange.check_header()
        if self._repeats("ISA", interchange.sender, interchange.control_number):
            message = "An earlier interchange in this file has the same control number (ISA13)."
            interchange.report("reused_control_number", "ISA13", message, fatal=False)

    def _open_group(self, header: Segment) -> None:
        assert self._interchange
        self._group = Group(header, f"{self._interchange.place}, group {header.at(6)[:12]}")
        self._interchange.groups.append(self._group)
        self._group.check_header()

    def _open_set(self, header: Segment, group: Group) -> None:
        assert self._interchange
        # Control numbers start again in each group, so later groups are named in full.
        first = len(self.interchanges) == len(self._interchange.groups) == 1
        within = self._document.name if first else group.place
        unit = self._set = TransactionSet(
            place=f"{within}, transaction set {header.at(2)[:12]}",
            test=self._interchange.test,
            header=header,
            group=group,
            interchange=self._interchange,
        )
        group.sets.append(unit)
        self._add_unit(unit)
        unit.check_header()
        if self._repeats("ST", str(id(group)), unit.control_number):
            message = "ST02 repeats the control number of an earlier set in the same group."
            unit.report("repeated_set", message, "ST02")
        self._pending = self._heading = self._provider = b""

    def _close_set(self, trailer: Segment | None, segment: Segment | None) -> Iterator[Piece]:
        if self._set is None:
            if trailer:
                self._misplaced("SE", "SE stands outside any transaction set: ST is missing.")
            return
        if segment and segment[0] == "TA1":
            message = "TA1 does not belong in a transaction set."
            position = self._set.segments + self._pending.count(b"\n") + 1
            self._set.report_segment(SegmentError("TA1", position, "2", message))
        yield from self._cut(len(self._pending))
        if self._set.segments == 1:
            self._set.report("empty_set", "The transaction set is empty.", fatal=False)
        elif self._set.kind and not self._set.claims:
            tag, wanted, loop = ("CLM", "claim (CLM, loop 2300)", "2300")
            if self._set.kind == "834":
                tag, wanted, loop = ("INS", "member (INS)", "2000")
            message = f"The transaction set has no {wanted}."
            self._set.report_segment(SegmentError(tag, self._set.segments + 1, "3", message, loop))
        self._set.close(trailer)
        self._set = None

    def _close_group(self, trailer: Segment | None) -> None:
        if self._group:
            self._group.close(trailer)
        self._group = None

    def _close_interchange(self, trailer: Segment | None) -> None:
        self._close_group(None)
        if self._interchange:
            self._interchange.close(trailer)
        self._interchange = None

    def _take(self, stretch: bytes) -> Iterator[Piece]:
        if self._set is None:
            if stretch.strip():
                self._misplaced("ST", "Segments stand outside any transaction set (ST to SE).")
            return
        self._pending += stretch
        if len(self._pending) < scanner.CHUNK_BYTES:
            return
        if not (cut := self._late_cut()):
            self._pending = _without_blanks(self._pending)
            cut = self._late_cut()
        if cut:
            yield from self._cut(cut.start())
        elif len(self._pending) > limits.RECORD_BYTES:
            most = limits.size_in_words(limits.RECORD_BYTES)
            message = f"One subscriber's loop is over {most}. Start a new HL loop within it."
            raise BadInput.at(self._set.place, "too_large", message)

    def _late_cut(self) -> re.Match[bytes] | None:
        return _CUT_BEFORE.search(self._pending, len(self._pending) * 3 // 4)

    def _cut(self, end: int) -> Iterator[Piece]:
        unit = self._set
        assert unit
        body = _without_blanks(self._pending[:end]).rstrip(b" \t\n")
        self._pending = self._pending[end:]
        claims = body.count(b"\nINS\x1d" if unit.kind == "834" else b"\nCLM\x1d")
        if unit.kind and body:
            context, sender = self._heading + self._provider, unit.interchange.sender
            first = unit.segments + 1
            yield Piece(
                unit.number, unit.kind, sender, context, body, first, claims, self._plan_ids
            )
        if self._pending:
            self._remember_context(body, is_first=unit.segments == 1)
        unit.segments += body.count(b"\n")
        unit.claims += claims

    def _remember_context(self, body: bytes, *, is_first: bool) -> None:
        if is_first:
            first_loop = _CUT_BEFORE.search(body)
            self._heading = body[: first_loop.start()] if first_loop else body
        if provider := _LAST_PROVIDER_LOOP.match(body):
            start = provider.start(1)
            end = body.find(b"\nHL\x1d", start + 1)
            self._provider = body[start:end] if end > 0 else body[start:]


def _without_blanks(data: bytes) -> bytes:
    """Drop empty segments, and the padding of a file whose records have a fixed length."""
    if b" \n" in data:
        *whole, unfinished = data.split(b"\n")
        data = b"\n".join([*(segment.rstrip(b" \t") for segment in whole), unfinished])
    has_blanks = b"\n\n" in data or b"\n " in data or b"\t" in data
    return _BLANKS.sub(b"\n", data) if has_blanks else data
