"""Read the segments of an 837's claim loop (2300) and its other payers (2320)."""

import re

from portal.formats.staging import Part, Record, add
from portal.formats.x12.envelopes import ElementError
from portal.formats.x12.outer_loops import CLAIM, LINE, OTHER_PAYER, Elements, OuterLoops
from portal.formats.x12.payers import UNNAMED, LinePayment, Payer
from portal.formats.x12.pieces import Piece
from portal.formats.x12.scanner import COMPONENT

# HI qualifiers: the field that the code goes to, the field for its ICD version, and the version.
HEALTH_CODES = {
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
SINGLE_DATES = {"435": "admission_date", "096": "discharge_date", "050": "plan_received_date"}
# Blanks that follow a segment's elements, so that one left off the end reads as empty. They
# reach the ninth element, which is the last that is read of any segment but CAS.
PADDING = [""] * 8
_ONE_ADJUSTMENT = 5 + len(PADDING)
AMOUNT = re.compile(r"\d{1,12}(\.\d{0,2})?|\.\d{1,2}", re.ASCII)
_OTHER_SEPARATOR = re.compile(r"[A-Za-z0-9]{1,4}([^A-Za-z0-9. ])")


def day_in(date_format: str, value: str) -> str:
    """Return a DTP's date without the time that may follow it."""
    return value[:8] if date_format == "DT" or value[8:].isdigit() else value


def is_capitated(contract_type: str) -> bool:
    return contract_type.strip().zfill(2) == "05"


class ClaimLoop(OuterLoops):
    def __init__(self, piece: Piece, part: Part, claims_before: int) -> None:
        super().__init__(piece)
        self.part = part
        self.n = claims_before + len(part.claims)
        self.claim: Record = {}
        self.line: Record = {}
        self.payers: list[Payer] = []
        self.payment: Record = {}
        self.line_payments: list[LinePayment] = []
        # Whether a composite could not be split, so that what it holds only seems to be missing.
        self.has_wrong_separator = False
        self.uses_separator = COMPONENT.encode() in piece.body

    @property
    def current(self) -> Record:
        return self.line if self.loop is LINE else self.claim

    def fault(self, edit: str, name: str, message: str, position: int = 0) -> None:
        self.part.fault(self.n, position or self.position, edit, name, message)

    def note(self, name: str, message: str, position: int = 0) -> None:
        self.part.note(self.n, position or self.position, name, message)

    def set_once(self, record: Record, key: str, value: str, name: str) -> None:
        """Keep a value that a loop can have only one of."""
        if record.setdefault(key, value) != value:
            message = f'{name} is given twice, as "{record[key][:40]}" and "{value[:40]}".'
            self.fault("malformed", name, message)

    def other_separator(self, name: str, composite: str) -> str:
        """Return the character that splits a composite in place of ISA16's, having reported it."""
        if not (found := _OTHER_SEPARATOR.match(composite)):
            return ""
        message = f'{name} has "{found[1]}" as its component separator, but ISA16 declares another.'
        if self.uses_separator:
            self.fault("malformed", name, message)
        elif name == "CLM05" and not self.facts.errors:
            element = ElementError.bad_value(5, "1331", composite)
            self.break_set("CLM", "8", message, "2300", element, self.claim["claim_id"])
        self.has_wrong_separator = True
        return found[1]

    def clm(self, e: Elements) -> None:
        self.n += 1
        if self.member is None:
            message = "The claim is under no subscriber (HL level 22, loop 2000B)."
            self.break_set("CLM", "2", message, "2300", claim_id=e[1])
        claim = self.claim = {**self.provider, **(self.member or {})}
        claim["n"], claim["position"] = self.n, self.position
        claim["claim_id"], claim["charge"] = e[1], e[2]
        separator = COMPONENT
        if COMPONENT not in e[5]:
            separator = self.other_separator("CLM05", e[5]) or COMPONENT
        facility, _, frequency, *_ = (e[5] + separator + separator).split(separator)
        claim["frequency"] = frequency
        if self.piece.kind != "837I":
            claim["place_of_service"] = facility and facility.zfill(2)
        elif facility:
            self.read_bill_type(facility, frequency)
        if not e[2]:
            self.fault("missing", "CLM02", "The total charge is missing.")
        if not facility or not frequency:
            self.fault("missing", "CLM05", "The facility code or the frequency code is missing.")
        if self.patient_has_no_id:
            message = (
                "The patient has no id of their own, so the claim is read as the subscriber's."
            )
            self.note("NM1*QC", message)
        self.loop, self.entity = CLAIM, ""

    def read_bill_type(self, facility: str, frequency: str) -> None:
        code = facility.lstrip("0")
        if len(code) == 2 or (len(code) == 3 and code[2] == frequency):
            self.claim["bill_type"] = code[:2] + frequency
        else:
            message = (
                f'The facility code is "{facility[:6]}". Use the first two digits of the type of '
                "bill, and put the third in CLM05-3."
            )
            self.fault("malformed", "CLM05", message)

    def name(self, e: Elements) -> None:
        entity = self.entity = e[1]
        if entity == "PR" and self.loop is OTHER_PAYER:
            payer = self.payers[-1]
            if payer.id:
                self.fault(
                    "missing", "SBR", "This payer has no SBR segment (loop 2320) of its own."
                )
            payer.name, payer.id = e[3], e[9]
        elif self.loop is OTHER_PAYER:
            return  # the other payer's names for the member and the providers
        elif entity == "82":
            record = self.line if self.loop is LINE else self.claim
            self.set_once(record, "rendering_npi", e[9], "NM1*82")
        elif entity == "77" and self.loop is CLAIM:
            self.set_once(self.claim, "facility_npi", e[9], "NM1*77")
        elif entity == "DN" and e[9]:
            add(self.claim, "other_codes", f"referring:{e[9]}")
        elif entity == "PR":
            self.fault("missing", "SBR", "This payer has no SBR segment (loop 2320) of its own.")

    def ref(self, e: Elements) -> None:
        qualifier = e[1]
        if self.loop is OTHER_PAYER:
            if qualifier == "F8":
                self.set_once(self.payment, "payer_claim_id", e[2], "REF*F8")
            elif qualifier == "2U":
                self.payers[-1].second_id = e[2]
        elif qualifier == "F8":
            if self.loop is CLAIM:
                self.set_once(self.claim, "original_claim_id", e[2], "REF*F8")
            else:
                self.note("REF*F8", "REF*F8 is in a service line, so it does not name an original.")
        elif qualifier == "XZ" and self.loop is LINE:
            self.line["rx_number"] = e[2].lstrip("0")
        elif qualifier in ("G2", "1D") and self.entity == "82":
            self.current["rendering_npi"] = self.current.get("rendering_npi") or e[2]

    def prv(self, e: Elements) -> None:
        if self.loop is CLAIM:
            billing = self.provider.get("taxonomy", "")
            if billing != e[3]:
                add(self.claim, "other_codes", f"billing_taxonomy:{billing}")
            self.claim["taxonomy"] = e[3] or billing

    def hcp(self, e: Elements) -> None:
        """The allowed amount is optional, so one that cannot be read does not fail the claim."""
        if not e[2]:
            return
        if not AMOUNT.fullmatch(e[2]):
            self.note("HCP02", f'"{e[2][:20]}" is not an amount, so no allowed amount was read.')
        elif self.loop is LINE:
            self.line["allowed"] = e[2]
        else:
            add(self.claim, "other_codes", f"allowed:{e[2]}")

    def dtp(self, e: Elements) -> None:
        qualifier, value = e[1], e[3]
        record = self.line if self.loop is LINE else self.claim
        if qualifier == "573":
            if self.loop is OTHER_PAYER or self.entity == "SVD":
                record = self.payment
            if record.setdefault("paid_date", value) != value:
                self.repeated_date(qualifier, value, record["paid_date"])
        elif qualifier in ("472", "434"):
            start, _, end = value.partition("-")
            if "start_date" not in record:
                record["start_date"], record["end_date"] = start, end
            elif (start, end or start) != (
                first := record["start_date"],
                record["end_date"] or first,
            ):
                self.repeated_date(qualifier, value, first)
        elif qualifier in SINGLE_DATES and e[2] != "TM" and self.loop is not LINE:
            day = day_in(e[2], value)
            if (first := record.setdefault(SINGLE_DATES[qualifier], day)) != day:
                self.repeated_date(qualifier, value, first)
        else:
            add(record, "other_dates", f"{qualifier}:{value}")

    def repeated_date(self, qualifier: str, value: str, first: str) -> None:
        add(self.current, "other_dates", f"{qualifier}:{value}")
        message = f"The date is given again, as {value[:17]}. The first, from {first[:8]}, is used."
        self.note(f"DTP*{qualifier}", message)

    def hi(self, e: Elements) -> None:
        claim = self.claim
        for composite in filter(None, e[1:]):
            qualifier, code = (composite + COMPONENT).split(COMPONENT)[:2]
            if code and qualifier in HEALTH_CODES:
                name, version_field, version = HEALTH_CODES[qualifier]
                if name == "primary_diagnosis" and name in claim:
                    name = "other_diagnoses"
                    self.note("HI", "A second principal diagnosis is read as a secondary one.")
                add(claim, name, code)
                if claim.setdefault(version_field, version) != version:
                    self.fault("malformed", "HI", "The claim mixes ICD-9 and ICD-10 codes.")
            elif qualifier == "DR":
                self.set_once(claim, "drg", code.zfill(3) if code.isdigit() else code, "HI*DR")
            elif COMPONENT in composite:
                add(claim, "other_codes", composite.replace(COMPONENT, ":"))
            elif not self.other_separator("HI", composite):
                self.fault("malformed", "HI", f'"{composite[:12]}" needs a qualifier and a code.')

    def cl1(self, e: Elements) -> None:
        self.set_once(self.claim, "disposition", e[3] and e[3].zfill(2), "CL1")
        if e[1]:
            add(self.claim, "other_codes", f"admit_type:{e[1]}")

    def cn1(self, e: Elements) -> None:
        if is_capitated(e[1]):
            self.current["status"] = "capitated"

    def sbr(self, e: Elements) -> None:
        payer = Payer(e[1], e[6] == "6", e[9], position=self.position)
        self.payers.append(payer)
        self.loop, self.entity, self.payment = OTHER_PAYER, "", payer.payment

    def amt(self, e: Elements) -> None:
        if e[1] == "D":
            if self.loop is OTHER_PAYER:
                self.set_once(self.payment, "paid", e[2], "AMT*D")
            else:
                message = "The amount is under no payer (SBR, loop 2320), so it was not read."
                self.note("AMT*D", message)
        elif e[1] == "F5" and self.loop is CLAIM:
            self.claim["member_amount"] = e[2]

    def cas(self, e: Elements) -> None:
        if self.loop is not OTHER_PAYER and self.entity != "SVD":
            self.entity, self.payment = "SVD", {}
            self.line_payments.append((self.current, UNNAMED, self.payment))
        for at in range(2, min(len(e) - len(PADDING), 20), 3) if len(e) > _ONE_ADJUSTMENT else (2,):
            if e[at]:
                add(self.payment, "adjustments", f"{e[1]}:{e[at]}:{e[at + 1]}:{e[at + 2]}")
            elif at == 2 or e[at + 1]:
                self.fault("missing", "CAS", "An adjustment has no reason code.")
