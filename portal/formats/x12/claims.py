"""Read the loops of an 837 (professional, institutional or dental) into claims and lines.

Values stay text here; SQL types and checks them afterwards. `bulk` reads ordinary claims faster,
and must come to the same.
"""

from collections.abc import Callable, Iterable
from pathlib import Path

from portal.formats.encodings import decode
from portal.formats.staging import AND, Part, Record, add
from portal.formats.x12.claim_loop import PADDING, ClaimLoop
from portal.formats.x12.outer_loops import (
    CLAIM,
    HEADING,
    LINE,
    MEMBER,
    OTHER_PAYER,
    PROVIDER,
    Elements,
    Loop,
    OuterLoops,
    SetFacts,
)
from portal.formats.x12.payers import apply_plan_payment
from portal.formats.x12.pieces import Piece
from portal.formats.x12.scanner import COMPONENT, ELEMENT, TERMINATOR

__all__ = [
    "CLAIM", "HEADING", "LINE", "MEMBER", "OTHER_PAYER", "PROVIDER",
    "Elements", "Handlers", "Loop", "SetFacts", "parse_pieces",
]  # fmt: skip

SERVICE_SEGMENT = {"837P": "SV1", "837I": "SV2", "837D": "SV3"}
# Segments of the 837 guides that hold nothing which Planwatch stores.
PASSED_OVER = frozenset(
    "N2 N3 PER PAT PWK K3 NTE CR1 CR2 CR3 CR5 CR6 CRC HCP OI MOA MIA DN1 DN2 SV5 QTY MEA PS1 "
    "CTP LQ FRM HSD".split()
)
# CPT or HCPCS, CDT, and HIPPS.
CODE_SYSTEMS = ("HC", "AD", "HP")
_ORAL_CAVITY_AREAS = frozenset("00 01 02 09 10 20 30 40 L R".split())
TOTAL_REVENUE_CODES = frozenset(["0001", "001", "01", "1"])


def parse_pieces(pieces: list[Piece], first_claim: int, folder: Path) -> list[SetFacts]:
    """Write the pieces' claims as one staged part."""
    part, facts = parse_to_part(pieces, first_claim)
    if part.claims:
        part.write(folder)
    return facts


def parse_to_part(pieces: list[Piece], first_claim: int) -> tuple[Part, list[SetFacts]]:
    part = Part()
    return part, [ClaimParser(piece, part, first_claim - 1).parse() for piece in pieces]


class ClaimParser(ClaimLoop):
    def __init__(self, piece: Piece, part: Part, claims_before: int) -> None:
        super().__init__(piece, part, claims_before)
        self.handlers = _OUTSIDE_A_CLAIM
        self.lines: list[Record] = []
        self.totals: list[Record] = []

    def parse(self) -> SetFacts:
        if self.piece.context:
            self.read(decode(self.piece.context).split(TERMINATOR)[1:], 2)
            self.facts.errors.clear()  # the piece that holds those segments reports them
        self.read(decode(self.piece.body).split(TERMINATOR)[1:], self.piece.first_position)
        if self.claim:
            self.end_claim()
        return self.facts

    def read(self, segments: Iterable[str], first_position: int) -> None:
        for self.position, segment in enumerate(segments, first_position):
            elements = segment.split(ELEMENT)
            handler = self.handlers.get(elements[0])
            if handler is not None and len(elements) > 1:
                elements += PADDING
                handler(self, elements)
            elif elements[0] not in PASSED_OVER:
                self.unexpected(elements[0])

    def read_apart(self, segments: Iterable[str], first_position: int, claims_before: int) -> None:
        """Read a whole provider's or subscriber's loop, where those before it were left out."""
        self.n = claims_before
        self.read(segments, first_position)
        if self.claim:
            self.end_claim()

    def unexpected(self, tag: str) -> None:
        known = tag in _INSIDE_A_CLAIM or tag in _OUTSIDE_A_CLAIM
        shown = tag if tag.isalnum() and len(tag) <= 3 else "???"
        message = f"{tag} is empty or out of place." if known else "This is not an 837 segment."
        if self.claim:
            self.fault("malformed", shown, message)
        else:
            self.break_set(shown, "2" if known else "1", message)

    # The start and end of a claim

    def next_level(self, e: Elements) -> None:
        self.end_claim()
        self.hl(e)

    def next_claim(self, e: Elements) -> None:
        if self.claim:
            self.end_claim()
        self.clm(e)
        self.handlers = _INSIDE_A_CLAIM

    def end_claim(self) -> None:
        claim = self.claim
        claim["payer_id"], claim["crossover"] = self.submitter_id, "false"
        if self.payers or self.line_payments:
            for remark in apply_plan_payment(
                claim, self.payers, self.line_payments, self.submitter, self.piece.plan_ids
            ):
                self.fault(*remark)
            self.payers, self.line_payments = [], []
        if self.totals:
            if len(self.totals) < len(self.lines):
                self.drop_totals(claim)
            self.totals = []
        if claim["frequency"] != "8" and not self.has_wrong_separator:
            self.check_required(claim)
        self.part.claims.append(claim)
        self.part.lines += self.lines
        self.claim, self.lines, self.has_wrong_separator = {}, [], False
        self.handlers = _OUTSIDE_A_CLAIM

    def drop_totals(self, claim: Record) -> None:
        """Revenue code 0001 repeats the claim's total. A payment on it alone is the claim's."""
        dropped = {total["line"] for total in self.totals}
        self.lines = [line for line in self.lines if line["line"] not in dropped]
        for number, line in enumerate(self.lines, 1):
            line["line"] = number
        has_line_payments = any("paid" in line for line in self.lines)
        for total in self.totals:
            message = "Revenue code 0001 is the claim's total, so it is not read as a service line."
            self.note("SV201", message, total["position"])
            for name in total.keys() & {"paid", "paid_date", "adjustments"}:
                if not has_line_payments:
                    claim.setdefault(name, total[name])

    def check_required(self, claim: Record) -> None:
        kind, lines = self.piece.kind, self.lines
        if not lines:
            message = "The claim has no service line (LX, loop 2400)."
            self.fault("missing", "LX", message, claim["position"])
        if kind != "837D" and "primary_diagnosis" not in claim:
            message = "The principal diagnosis (HI*ABK) is missing."
            self.fault("missing", "HI", message, claim["position"])
        if kind == "837I" and not claim.get("billing_npi") and claim.get("facility_npi"):
            claim["billing_npi"] = claim["facility_npi"]
            message = "The billing provider has no id, so the service facility's is used."
            self.note("NM1*85", message, claim["position"])
        code = "revenue_code" if kind == "837I" else "hcpcs"
        for line in lines:
            if not line.get(code):
                name = "revenue code" if kind == "837I" else "procedure code"
                message = f"The line has no {name}."
                self.fault("missing", SERVICE_SEGMENT[kind], message, line["position"])
            if "status" in line or ("start_date" not in line and "start_date" not in claim):
                self.complete_from_other_lines(claim, line)

    def complete_from_other_lines(self, claim: Record, line: Record) -> None:
        if "status" in line and not any(
            "status" not in other and other.get("paid", "").strip("0. ") for other in self.lines
        ):
            claim["status"] = "capitated"  # unless the plan paid for another line
        undated = "start_date" not in line and "start_date" not in claim
        if undated and any("start_date" in other for other in self.lines):
            message = "The line has no date of service, so it takes the dates of the other lines."
            self.note("DTP*472", message, line["position"])

    # Service lines

    def lx(self, e: Elements) -> None:
        self.line = {"n": self.n, "line": len(self.lines) + 1, "position": self.position}
        self.lines.append(self.line)
        self.loop, self.entity = LINE, ""

    def service(self, e: Elements) -> None:
        tag = e[0]
        if self.loop is not LINE or "charge" in self.line:
            self.fault("missing", "LX", f"{tag} has no LX segment before it.")
            self.lx(e)
        if tag != SERVICE_SEGMENT[self.piece.kind]:
            self.fault("malformed", tag, f"{tag} does not belong in an {self.piece.kind}.")
        line = self.line
        line["position"] = self.position
        if tag == "SV1":
            code, line["charge"], line["units"], line["place_of_service"] = e[1], e[2], e[4], e[5]
        elif tag == "SV2":
            line["revenue_code"], code, line["charge"], line["units"] = e[1], e[2], e[3], e[5]
            if e[1] in TOTAL_REVENUE_CODES:
                self.totals.append(line)
        else:
            code, line["charge"], line["place_of_service"] = e[1], e[2], e[3]
            line["units"] = e[6] or "1"  # the dental guide leaves a count of one unsaid
            if e[4]:
                self.read_quadrants(e[4])
        parts = code.split(COMPONENT)
        if len(parts) > 1:
            line["hcpcs"] = parts[1]
            if parts[0] not in CODE_SYSTEMS and parts[1]:
                message = f'The code\'s qualifier is "{parts[0][:4]}". It is read as HCPCS or CDT.'
                self.note(tag, message)
            if len(parts) > 2:
                line["modifiers"] = AND.join(filter(None, parts[2:6]))
        elif len(code) > 2 and not self.other_separator(tag, code):
            self.fault("malformed", tag, f'"{code[:12]}" needs a qualifier, such as HC, before it.')

    def read_quadrants(self, composite: str) -> None:
        for written in filter(None, composite.upper().split(COMPONENT)):
            area = written.zfill(2) if written.isdigit() else written
            add(self.line, "quadrants", area)
            if area not in _ORAL_CAVITY_AREAS:
                message = f'"{area[:12]}" is not an area of the oral cavity. It is kept as written.'
                self.note("SV304", message)

    def too(self, e: Elements) -> None:
        if self.loop is not LINE:
            self.unexpected("TOO")
            return
        add(self.line, "teeth", e[2])
        add(self.line, "surfaces", e[3].replace(COMPONENT, ""))
        if e[1] != "JP":
            message = f'TOO01 is "{e[1][:4]}", not JP. The tooth is read in universal numbering.'
            self.note("TOO", message)

    def lin(self, e: Elements) -> None:
        if self.loop is not LINE:
            self.unexpected("LIN")
        elif e[2] == "N4":
            self.set_once(self.line, "ndc", e[3], "LIN03")
        else:
            self.note("LIN02", f'LIN02 is "{e[2][:4]}", not N4, so LIN03 is not read as an NDC.')

    def svd(self, e: Elements) -> None:
        if self.loop is not LINE:
            self.unexpected("SVD")
            return
        self.entity, self.payment = "SVD", {"paid": e[2]}
        self.line_payments.append((self.line, e[1], self.payment))


Handlers = dict[str, Callable[[ClaimParser, Elements], None]]
_OUTSIDE_A_CLAIM: Handlers = {
    "BHT": OuterLoops.bht,
    "HL": OuterLoops.hl,
    "CUR": OuterLoops.cur,
    "NM1": OuterLoops.outer_name,
    "N4": OuterLoops.outer_n4,
    "PRV": OuterLoops.outer_prv,
    "REF": OuterLoops.outer_ref,
    "DMG": OuterLoops.dmg,
    "SBR": OuterLoops.nothing,
    "CLM": ClaimParser.next_claim,
}
_INSIDE_A_CLAIM: Handlers = {
    "HL": ClaimParser.next_level,
    "CLM": ClaimParser.next_claim,
    "NM1": ClaimLoop.name,
    "N4": OuterLoops.nothing,
    "DMG": OuterLoops.nothing,
    "REF": ClaimLoop.ref,
    "PRV": ClaimLoop.prv,
    "DTP": ClaimLoop.dtp,
    "HI": ClaimLoop.hi,
    "CL1": ClaimLoop.cl1,
    "CN1": ClaimLoop.cn1,
    "HCP": ClaimLoop.hcp,
    "SBR": ClaimLoop.sbr,
    "AMT": ClaimLoop.amt,
    "CAS": ClaimLoop.cas,
    "LX": ClaimParser.lx,
    "SV1": ClaimParser.service,
    "SV2": ClaimParser.service,
    "SV3": ClaimParser.service,
    "TOO": ClaimParser.too,
    "LIN": ClaimParser.lin,
    "SVD": ClaimParser.svd,
}
