"""Read the loops of an 837 (professional, institutional or dental) into claims and lines.

This is the hot path of intake. Values stay text here; SQL types and checks them afterwards.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from pathlib import Path

from portal.formats.encodings import decode
from portal.formats.staging import AND, Part, Record, add
from portal.formats.x12.envelopes import SegmentError
from portal.formats.x12.payers import Payer, apply_plan_payment
from portal.formats.x12.pieces import Piece
from portal.formats.x12.scanner import COMPONENT, ELEMENT, TERMINATOR

Elements = list[str]
_PADDING = [""] * 20
_TYPES = {"837P": "professional", "837I": "institutional", "837D": "dental"}
_SERVICE_SEGMENT = {"837P": "SV1", "837I": "SV2", "837D": "SV3"}
# Segments of the 837 guides that hold nothing which Planwatch stores.
_PASSED_OVER = frozenset(
    "N2 N3 PER CUR PAT PWK K3 NTE CR1 CR2 CR3 CR5 CR6 CRC HCP OI MOA MIA DN1 DN2 SV5 QTY MEA PS1 "
    "CTP LQ FRM HSD".split()
)
# HI qualifiers: the field that the code goes to, the field for its ICD version, and the version.
_HEALTH_CODES = {
    prefix + qualifier: (name, version_field, version)
    for qualifier, name, version_field in (
        ("BK", "primary_diagnosis", "diagnosis_version"),
        ("BF", "other_diagnoses", "diagnosis_version"),
        ("BN", "other_diagnoses", "diagnosis_version"),
        ("BR", "procedures", "procedure_version"),
        ("BQ", "procedures", "procedure_version"),
    )
    for prefix, version in (("", "9"), ("A" if "diagnos" in name else "B", "10"))
}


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


def parse_pieces(pieces: list[Piece], first_claim: int, folder: Path) -> list[SetFacts]:
    """Write the pieces' claims as one staged part. Runs in a process of its own for large files."""
    part = Part()
    facts = [_Parser(piece, part, first_claim - 1).parse() for piece in pieces]
    if part.claims:
        part.write(folder)
    return facts


class _Parser:
    def __init__(self, piece: Piece, part: Part, claims_before: int) -> None:
        self.piece, self.part = piece, part
        self.facts = SetFacts(piece.unit)
        self.n = claims_before + len(part.claims)
        self.position = 0
        self.loop = HEADING
        self.entity = ""  # NM101 of the name that N4, DMG, REF and PRV now belong to
        self.has_receiver = False
        self.submitter = {piece.sender} - {""}
        self.provider_id = self.subscriber_id = ""
        self.provider: Record = {}
        self.subscriber: Record = {}
        self.member: Record | None = None
        self.claim: Record | None = None
        self.line: Record = {}
        self.lines: list[Record] = []
        self.payers: list[Payer] = []
        self.payment: Record = {}
        self.line_payments: list[tuple[Record, str, Record]] = []

    def parse(self) -> SetFacts:
        if self.piece.context:
            self.read(decode(self.piece.context).split(TERMINATOR)[1:], 2)
            self.facts.errors.clear()  # the piece that holds those segments reports them
        self.read(decode(self.piece.body).split(TERMINATOR)[1:], self.piece.first_position)
        self.end_claim()
        return self.facts

    def read(self, segments: Iterable[str], first_position: int) -> None:
        outside, inside = _OUTSIDE_A_CLAIM, _INSIDE_A_CLAIM
        for self.position, segment in enumerate(segments, first_position):
            elements = segment.split(ELEMENT)
            handler = (outside if self.claim is None else inside).get(elements[0])
            if handler is not None and len(elements) > 1:
                elements += _PADDING
                handler(self, elements)
            elif elements[0] not in _PASSED_OVER:
                self.unexpected(elements[0])

    def unexpected(self, tag: str) -> None:
        known = tag in _INSIDE_A_CLAIM or tag in _OUTSIDE_A_CLAIM
        shown = tag if tag.isalnum() and len(tag) <= 3 else "???"
        message = f"{tag} is empty or out of place." if known else "This is not an 837 segment."
        if self.claim is None:
            self.break_set(shown, "2" if known else "1", message)
        else:
            self.fault("malformed", shown, message)

    def break_set(self, segment: str, code: str, message: str, loop: str = "") -> None:
        if len(self.facts.errors) < 100:
            self.facts.errors.append(SegmentError(segment, self.position, code, message, loop))

    def fault(self, edit: str, name: str, message: str, position: int = 0) -> None:
        self.part.fault(self.n, position or self.position, edit, name, message)

    # The heading, and the billing provider, subscriber and patient loops

    def bht(self, e: Elements) -> None:
        self.facts.reference = e[3]
        if e[6].strip() not in ("RP", "CH"):
            message = f'BHT06 is "{e[6][:4]}". Use RP (reporting) or CH (chargeable).'
            self.break_set("BHT", "8", message)

    def end_heading(self) -> None:
        for present, segment, loop, name in (
            (self.facts.reference is not None, "BHT", "", "The BHT segment"),
            (self.facts.submitter, "NM1", "1000", "The submitter (NM1*41, loop 1000A)"),
            (self.has_receiver, "NM1", "1000", "The receiver (NM1*40, loop 1000B)"),
        ):
            if not present:
                self.break_set(segment, "3", f"{name} is missing.", loop)

    def hl(self, e: Elements) -> None:
        self.end_claim()
        level = e[3]
        if self.loop is HEADING:
            self.end_heading()
        elif self.loop is PROVIDER and not self.provider.get("billing_name"):
            message = "The billing provider (NM1*85, loop 2010AA) is missing."
            self.break_set("NM1", "3", message, "2010")
        self.entity = ""
        if level == "22":
            self.check_parent(e[2], self.provider_id, "billing provider")
            self.loop, self.subscriber_id = MEMBER, e[1]
            self.member = self.subscriber = {}
        elif level == "20":
            self.loop, self.provider_id, self.subscriber_id = PROVIDER, e[1], ""
            self.provider = {"unit": self.piece.unit, "claim_type": _TYPES[self.piece.kind]}
            self.member = None
        elif level == "23":
            self.check_parent(e[2], self.subscriber_id, "subscriber")
            self.loop, self.member = MEMBER, {"member_id": self.subscriber.get("member_id")}
        else:
            self.break_set("HL", "8", f'HL03 is "{level[:4]}". Use 20, 22 or 23.', "2000")

    def check_parent(self, parent: str, expected: str, name: str) -> None:
        if parent != expected or not parent:
            message = f'HL02 is "{parent[:12]}", which is not the {name} loop above it.'
            self.break_set("HL", "8", message, "2000")

    def outer_name(self, e: Elements) -> None:
        entity = self.entity = e[1]
        if entity in ("IL", "QC") and self.member is not None:
            member = self.member
            member["last_name"], member["first_name"], member["middle_name"] = e[3], e[4], e[5]
            if e[9]:
                member["member_id"] = e[9]
        elif entity == "85" and self.loop is PROVIDER:
            self.provider["billing_name"], self.provider["billing_npi"] = e[3] or "-", e[9]
        elif entity == "41":
            self.facts.submitter = (e[3], e[9])
            self.submitter |= {e[3].upper(), e[9]} - {""}
        elif entity == "40":
            self.has_receiver = True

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

    # The claim, its other payers and its lines

    def clm(self, e: Elements) -> None:
        self.end_claim()
        self.n += 1
        if self.member is None:
            message = "The claim is under no subscriber (HL level 22, loop 2000B)."
            self.break_set("CLM", "2", message, "2300")
            self.provider |= {"unit": self.piece.unit, "claim_type": _TYPES[self.piece.kind]}
        facility, _, frequency, *_ = (e[5] + COMPONENT + COMPONENT).split(COMPONENT)
        claim = self.claim = {**self.provider, **(self.member or {})}
        claim["n"], claim["position"] = self.n, self.position
        claim["claim_id"], claim["charge"], claim["frequency"] = e[1], e[2], frequency
        if self.piece.kind != "837I":
            claim["place_of_service"] = facility
        elif facility:
            claim["bill_type"] = facility.lstrip("0")[:2] + frequency
        if not e[2]:
            self.fault("missing", "CLM02", "The total charge is missing.")
        if not facility or not frequency:
            self.fault("missing", "CLM05", "The facility code or the frequency code is missing.")
        self.loop, self.entity = CLAIM, ""

    def end_claim(self) -> None:
        claim = self.claim
        if claim is None:
            return
        if claim["frequency"] != "8":
            self.check_required(claim)
        if self.payers:
            apply_plan_payment(claim, self.payers, self.line_payments, self.submitter)
        self.part.claims.append(claim)
        self.part.lines += self.lines
        self.claim, self.lines, self.payers, self.line_payments = None, [], [], []

    def check_required(self, claim: Record) -> None:
        kind = self.piece.kind
        if not self.lines:
            message = "The claim has no service line (LX, loop 2400)."
            self.fault("missing", "LX", message, claim["position"])
        if kind != "837D" and "primary_diagnosis" not in claim:
            message = "The principal diagnosis (HI*ABK) is missing."
            self.fault("missing", "HI", message, claim["position"])
        code = "revenue_code" if kind == "837I" else "hcpcs"
        for line in self.lines:
            if not line.get(code):
                name = "revenue code" if kind == "837I" else "procedure code"
                message = f"The line has no {name}."
                self.fault("missing", _SERVICE_SEGMENT[kind], message, line["position"])

    def name(self, e: Elements) -> None:
        entity = self.entity = e[1]
        if self.loop is OTHER_PAYER:
            if entity == "PR":
                self.payers[-1].name, self.payers[-1].id = e[3], e[9]
        elif entity == "82":
            self.current["rendering_npi"] = e[9]

    @property
    def current(self) -> Record:
        return self.line if self.loop is LINE else self.claim  # type: ignore[return-value]

    def ref(self, e: Elements) -> None:
        qualifier = e[1]
        if self.loop is OTHER_PAYER:
            if qualifier == "F8":
                self.payment["payer_claim_id"] = e[2]
        elif qualifier == "F8":
            if self.loop is CLAIM:
                self.current["original_claim_id"] = e[2]
        elif qualifier == "XZ":
            self.line["rx_number"] = e[2]
        elif qualifier in ("G2", "1D") and self.entity == "82":
            self.current["rendering_npi"] = self.current.get("rendering_npi") or e[2]

    def prv(self, e: Elements) -> None:
        if self.loop is CLAIM:
            self.current["taxonomy"] = e[3]

    def dtp(self, e: Elements) -> None:
        qualifier, value = e[1], e[3]
        if qualifier == "573":
            paid_here = self.loop is OTHER_PAYER or self.entity == "SVD"
            (self.payment if paid_here else self.current)["paid_date"] = value
            return
        record = self.current
        if qualifier in ("472", "434") and "start_date" not in record:
            record["start_date"], _, record["end_date"] = value.partition("-")
        elif qualifier == "435":
            record["admission_date"] = value[:8]
        elif qualifier == "096" and e[2] != "TM":
            record["discharge_date"] = value[:8]
        else:
            add(record, "other_dates", f"{qualifier}:{value}")

    def hi(self, e: Elements) -> None:
        claim = self.claim
        assert claim is not None
        for composite in filter(None, e[1:]):
            qualifier, code, *_ = (composite + COMPONENT).split(COMPONENT)
            if code and qualifier in _HEALTH_CODES:
                name, version_field, version = _HEALTH_CODES[qualifier]
                if name == "primary_diagnosis" and name in claim:
                    name = "other_diagnoses"
                add(claim, name, code)
                if claim.setdefault(version_field, version) != version:
                    self.fault("malformed", "HI", "The claim mixes ICD-9 and ICD-10 codes.")
            elif qualifier == "DR":
                claim["drg"] = code
            else:
                add(claim, "other_codes", composite.replace(COMPONENT, ":"))

    def cl1(self, e: Elements) -> None:
        self.current["disposition"] = e[3]

    def cn1(self, e: Elements) -> None:
        if e[1].strip() == "05" and self.claim is not None:
            self.claim["status"] = "capitated"

    def sbr(self, e: Elements) -> None:
        payer = Payer(e[1], e[6] == "6", e[9])
        self.payers.append(payer)
        self.loop, self.payment = OTHER_PAYER, payer.payment

    def amt(self, e: Elements) -> None:
        if e[1] == "D" and self.loop is OTHER_PAYER:
            self.payment["paid"] = e[2]

    def cas(self, e: Elements) -> None:
        if self.loop is OTHER_PAYER or self.entity == "SVD":
            for at in (2, 5, 8, 11, 14, 17):
                if e[at]:
                    add(self.payment, "adjustments", f"{e[1]}:{e[at]}:{e[at + 1]}:{e[at + 2]}")

    def lx(self, e: Elements) -> None:
        self.line = {"n": self.n, "line": len(self.lines) + 1, "position": self.position}
        self.lines.append(self.line)
        self.loop, self.entity = LINE, ""

    def service(self, e: Elements) -> None:
        tag = e[0]
        if self.loop is not LINE or "charge" in self.line:
            self.fault("missing", "LX", f"{tag} has no LX segment before it.")
            self.lx(e)
        if tag != _SERVICE_SEGMENT[self.piece.kind]:
            self.fault("malformed", tag, f"{tag} does not belong in an {self.piece.kind}.")
        line = self.line
        line["position"] = self.position
        if tag == "SV1":
            code, line["charge"], line["units"], line["place_of_service"] = e[1], e[2], e[4], e[5]
        elif tag == "SV2":
            line["revenue_code"], code, line["charge"], line["units"] = e[1], e[2], e[3], e[5]
        else:
            code, line["charge"], line["place_of_service"] = e[1], e[2], e[3]
            line["units"] = e[6] or "1"  # the dental guide leaves a count of one unsaid
        parts = code.split(COMPONENT)
        if len(parts) > 1:
            line["hcpcs"] = parts[1]
        if len(parts) > 2:
            line["modifiers"] = AND.join(filter(None, parts[2:6]))

    def too(self, e: Elements) -> None:
        if self.loop is LINE:
            add(self.line, "teeth", e[2])
            add(self.line, "surfaces", e[3].replace(COMPONENT, ""))

    def lin(self, e: Elements) -> None:
        if self.loop is LINE and e[2] == "N4":
            self.line["ndc"] = e[3]

    def svd(self, e: Elements) -> None:
        if self.loop is not LINE:
            self.unexpected("SVD")
            return
        self.entity, self.payment = "SVD", {"paid": e[2]}
        self.line_payments.append((self.line, e[1], self.payment))


Handlers = dict[str, Callable[[_Parser, Elements], None]]
_OUTSIDE_A_CLAIM: Handlers = {
    "BHT": _Parser.bht,
    "HL": _Parser.hl,
    "NM1": _Parser.outer_name,
    "N4": _Parser.outer_n4,
    "PRV": _Parser.outer_prv,
    "REF": _Parser.outer_ref,
    "DMG": _Parser.dmg,
    "SBR": _Parser.nothing,
    "CLM": _Parser.clm,
}
_INSIDE_A_CLAIM: Handlers = {
    "HL": _Parser.hl,
    "CLM": _Parser.clm,
    "NM1": _Parser.name,
    "N4": _Parser.nothing,
    "DMG": _Parser.nothing,
    "REF": _Parser.ref,
    "PRV": _Parser.prv,
    "DTP": _Parser.dtp,
    "HI": _Parser.hi,
    "CL1": _Parser.cl1,
    "CN1": _Parser.cn1,
    "SBR": _Parser.sbr,
    "AMT": _Parser.amt,
    "CAS": _Parser.cas,
    "LX": _Parser.lx,
    "SV1": _Parser.service,
    "SV2": _Parser.service,
    "SV3": _Parser.service,
    "TOO": _Parser.too,
    "LIN": _Parser.lin,
    "SVD": _Parser.svd,
}
