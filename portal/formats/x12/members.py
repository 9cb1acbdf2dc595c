"""Read the member loops of an 834 into enrollment changes."""

from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date

from portal.formats.encodings import decode
from portal.formats.x12.envelopes import Segment, SegmentError, TransactionSet
from portal.formats.x12.pieces import Piece
from portal.formats.x12.scanner import ELEMENT, TERMINATOR

ADD, CHANGE, END, REINSTATE, AUDIT = "021", "001", "024", "025", "030"
PURPOSES = {"2": "changes", "4": "verify", "RX": "replace"}


@dataclass(slots=True)
class Coverage:
    action: str
    # HD04, where states name the population.
    description: str = ""
    start: date | None = None
    end: date | None = None
    # HD03, such as HMO or DEN.
    line: str = ""


@dataclass(slots=True)
class MemberChange:
    unit: int
    position: int
    purpose: str
    # The day that the file speaks for (DTP*007, else BGN03).
    as_of: date | None
    # The name and id of the insurer (N1*IN), which is the plan.
    insurer: tuple[str, str]
    # The member's own loop 2000, whose dates hold where a coverage loop has none.
    eligibility: Coverage
    member_id: str = ""
    birth_date: date | None = None
    gender: str | None = None
    effective: date | None = None
    coverages: list[Coverage] = field(default_factory=list)


def parse_members(piece: Piece, unit: TransactionSet) -> list[MemberChange]:
    parser = _Parser(unit)
    heading = decode(piece.context).split(TERMINATOR)[1:]
    body = decode(piece.body).split(TERMINATOR)[1:]
    for position, text in [*enumerate(heading, 2), *enumerate(body, piece.first_position)]:
        parser.read(position, Segment(text.split(ELEMENT)))
    for member in parser.members:
        if not member.member_id:
            message = "The member has no id (REF*0F)."
            unit.report_segment(SegmentError("REF", member.position, "3", message, "2000"))
    return parser.members


class _Parser:
    def __init__(self, unit: TransactionSet) -> None:
        self.unit = unit
        self.members: list[MemberChange] = []
        self.purpose: str | None = None
        self.insurer = ("", "")
        self.as_of: date | None = None
        self.position = 0
        # The loop that a DTP or DMG now belongs to: "member", "coverage" or "other".
        self.loop = "other"

    def read(self, position: int, segment: Segment) -> None:
        self.position = position
        if segment[0] == "INS" and len(segment) > 1:
            self.open_member(segment)
        elif self.members:
            self.read_member(segment, self.members[-1])
        elif segment[0] == "BGN":
            self.unit.reference = segment.at(2)
            self.as_of = self.date(segment, 3)
            self.purpose = PURPOSES.get(segment.at(8), "")
            if not self.purpose:
                self.report("BGN", "8", "BGN08 must be 2 (changes), 4 (verify) or RX (replace).")
        elif segment[0] == "DTP" and segment.at(1) == "007":
            self.as_of = self.date(segment, 3)
        elif segment[0] == "N1" and segment.at(1) == "IN":
            self.insurer = (segment.at(2), segment.at(4))

    def report(self, segment: str, code: str, message: str) -> None:
        self.unit.report_segment(SegmentError(segment, self.position, code, message))

    def open_member(self, segment: Segment) -> None:
        if self.purpose is None:
            self.purpose = ""
            self.report("BGN", "3", "The BGN segment is missing.")
        action = segment.at(3)
        if action not in (ADD, CHANGE, END, REINSTATE, AUDIT):
            self.report("INS", "8", "INS03 must be 021, 001, 024, 025 or 030.")
        self.members.append(
            MemberChange(
                self.unit.number,
                self.position,
                self.purpose,
                self.as_of,
                self.insurer,
                Coverage(action),
            )
        )
        self.loop = "member"

    def read_member(self, segment: Segment, member: MemberChange) -> None:
        tag, qualifier = segment[0], segment.at(1)
        if tag == "REF" and qualifier == "0F" and self.loop == "member":
            member.member_id = segment.at(2)
        elif tag == "NM1":
            # NM1*70 is the old, wrong identity; the other names are not the member's at all.
            self.loop = "member" if qualifier in ("IL", "74") else "other"
        elif tag == "DMG" and self.loop == "member":
            member.birth_date = self.date(segment, 2) if segment.at(2) else None
            member.gender = segment.at(3) if segment.at(3) in ("F", "M", "U") else None
        elif tag == "HD":
            member.coverages.append(Coverage(qualifier, segment.at(4), line=segment.at(3)))
            self.loop = "coverage"
        elif tag in ("LS", "LX", "COB", "DSB"):
            self.loop = "other"
        elif tag == "DTP" and self.loop != "other":
            self.read_date(segment, member)

    def read_date(self, segment: Segment, member: MemberChange) -> None:
        span = member.coverages[-1] if self.loop == "coverage" else member.eligibility
        begins, ends = ("348", "349") if self.loop == "coverage" else ("356", "357")
        if segment.at(1) == begins:
            span.start = self.date(segment, 3)
        elif segment.at(1) == ends:
            span.end = self.date(segment, 3)
        elif segment.at(1) == "303":
            member.effective = self.date(segment, 3)

    def date(self, segment: Segment, index: int) -> date | None:
        text = segment.at(index)
        if len(text) == 8 and text.isdigit() and text >= "1850":
            with suppress(ValueError):
                return date.fromisoformat(text)
        self.report(segment[0], "8", f'"{text[:20]}" is not a date. Write it as 20241231.')
        return None
