"""Read an 837's heading, and its billing provider, subscriber and patient loops."""

from dataclasses import dataclass, field
from enum import Enum, auto

from portal.formats.payer_ids import payer_key
from portal.formats.staging import Record
from portal.formats.x12.envelopes import ElementError, SegmentError
from portal.formats.x12.pieces import Piece

Elements = list[str]
CLAIM_TYPES = {"837P": "professional", "837I": "institutional", "837D": "dental"}


class Loop(Enum):
    HEADING = auto()
    PROVIDER = auto()
    MEMBER = auto()
    CLAIM = auto()
    OTHER_PAYER = auto()
    LINE = auto()


# Looking an enum member up costs more than most segments take to read.
HEADING, PROVIDER, MEMBER, CLAIM, OTHER_PAYER, LINE = Loop


@dataclass
class SetFacts:
    """What a piece shows about its transaction set as a whole."""

    unit: int
    reference: str | None = None
    submitter: tuple[str, str] | None = None
    errors: list[SegmentError] = field(default_factory=list)


class OuterLoops:
    def __init__(self, piece: Piece) -> None:
        self.piece = piece
        self.facts = SetFacts(piece.unit)
        self.position = 0
        self.loop = HEADING
        self.entity = ""  # NM101 of the name that N4, DMG, REF and PRV now belong to
        self.has_receiver = False
        # The submitter's name and ids, as they are compared, and the id that stands for it.
        self.submitter = {payer_key(piece.sender)} - {""}
        self.submitter_id = piece.sender
        self.provider_id = self.subscriber_id = ""
        self.provider: Record = self.new_provider()
        self.subscriber: Record = {}
        self.member: Record | None = None
        self.patient_has_no_id = False

    def new_provider(self) -> Record:
        return {"unit": self.piece.unit, "claim_type": CLAIM_TYPES[self.piece.kind]}

    def break_set(
        self,
        segment: str,
        code: str,
        message: str,
        loop: str = "",
        element: ElementError | None = None,
        claim_id: str = "",
    ) -> None:
        if len(self.facts.errors) < 100:
            error = SegmentError(segment, self.position, code, message, loop, element, claim_id)
            self.facts.errors.append(error)

    def bht(self, e: Elements) -> None:
        self.facts.reference = e[3]
        if e[6].strip() not in ("RP", "CH"):
            message = f'BHT06 is "{e[6][:4]}". Use RP (reporting) or CH (chargeable).'
            self.break_set("BHT", "8", message, "", ElementError.bad_code(6, "640", e[6]))

    def end_heading(self) -> None:
        for present, segment, loop, name in (
            (self.facts.reference is not None, "BHT", "", "The BHT segment"),
            (self.facts.submitter, "NM1", "1000", "The submitter (NM1*41, loop 1000A)"),
            (self.has_receiver, "NM1", "1000", "The receiver (NM1*40, loop 1000B)"),
        ):
            if not present:
                self.break_set(segment, "3", f"{name} is missing.", loop)

    def hl(self, e: Elements) -> None:
        level = e[3]
        if self.loop is HEADING:
            self.end_heading()
        elif self.loop is PROVIDER and not self.provider.get("billing_name"):
            message = "The billing provider (NM1*85, loop 2010AA) is missing."
            self.break_set("NM1", "3", message, "2010")
        self.entity, self.patient_has_no_id = "", level == "23"
        if level == "22":
            self.check_parent(e[2], self.provider_id, "billing provider")
            self.loop, self.subscriber_id = MEMBER, e[1]
            self.member = self.subscriber = {}
        elif level == "20":
            self.loop, self.provider_id, self.subscriber_id = PROVIDER, e[1], ""
            self.provider, self.member = self.new_provider(), None
        elif level == "23":
            self.check_parent(e[2], self.subscriber_id, "subscriber")
            inherited = self.subscriber.keys() & {"member_id", "billing_npi"}
            self.loop, self.member = MEMBER, {name: self.subscriber[name] for name in inherited}
        else:
            message = f'HL03 is "{level[:4]}". Use 20, 22 or 23.'
            self.break_set("HL", "8", message, "2000", ElementError.bad_code(3, "735", level))

    def check_parent(self, parent: str, expected: str, name: str) -> None:
        if parent != expected or not parent:
            message = f'HL02 is "{parent[:12]}", which is not the {name} loop above it.'
            self.break_set("HL", "8", message, "2000", ElementError.bad_value(2, "734", parent))

    def outer_name(self, e: Elements) -> None:
        entity = self.entity = e[1]
        if entity in ("IL", "QC") and self.member is not None:
            member = self.member
            if "last_name" in member:
                message = "The loop names a second member. Give each member an HL segment."
                self.break_set("NM1", "4", message, "2010")
            member["last_name"], member["first_name"], member["middle_name"] = e[3], e[4], e[5]
            if e[9]:
                member["member_id"], self.patient_has_no_id = e[9], False
        elif entity == "85":
            if self.loop is not PROVIDER or "billing_name" in self.provider:
                message = "The billing provider has no HL segment (level 20) of its own."
                self.break_set("NM1", "2", message, "2010")
            self.provider["billing_name"], self.provider["billing_npi"] = e[3] or "-", e[9]
        elif entity == "41":
            self.facts.submitter = (e[3], e[9])
            self.submitter |= {payer_key(e[3]), payer_key(e[9])} - {""}
            recorded = self.piece.plan_ids
            if payer_key(e[9]) in recorded or payer_key(self.submitter_id) not in recorded:
                self.submitter_id = e[9] or self.submitter_id
        elif entity == "40":
            self.has_receiver = True

    def cur(self, e: Elements) -> None:
        if e[2] != "USD":
            message = f'The amounts are in "{e[2][:3]}" (CUR02). Send them in US dollars.'
            self.break_set("CUR", "8", message, "2000", ElementError.bad_code(2, "100", e[2]))

    def dmg(self, e: Elements) -> None:
        if self.member is not None:
            self.member["birth_date"], self.member["gender"] = e[2], e[3]

    def outer_n4(self, e: Elements) -> None:
        if self.entity == "85":
            self.provider["billing_zip"] = e[3]

    def outer_prv(self, e: Elements) -> None:
        if self.loop is PROVIDER:
            self.provider["taxonomy"] = e[3]

    def outer_ref(self, e: Elements) -> None:
        """A provider without an NPI is known by its Medicaid number."""
        if e[1] in ("G2", "1D") and not self.provider.get("billing_npi"):
            target = self.provider if self.member is None else self.member
            target["billing_npi"] = e[2]

    def nothing(self, e: Elements) -> None:
        pass
