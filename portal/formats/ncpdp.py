"""Read NCPDP Batch 1.2 files of D.0 transmissions: bills (B1), reversals (B2), rebills (B3)."""

import codecs
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from portal.formats import limits
from portal.formats.documents import Document
from portal.formats.encodings import decode
from portal.formats.staging import AND, Part, Record
from portal.formats.units import Unit
from portal.problems import BadInput, Problem

STX, ETX, GROUP, SEGMENT, FIELD = "\x02", "\x03", "\x1d", "\x1e", "\x1c"
FREQUENCIES = {"B1": "1", "B3": "7", "B2": "8"}
# Lengths without STX and ETX.
_HEADER_LENGTH, _TRAILER_LENGTH, _DETAIL_PREFIX, _D0_HEADER = 73, 54, 12, 56
_POSITIVE, _NEGATIVE = "{ABCDEFGHI", "}JKLMNOPQR"
_GENDERS = {"1": "M", "2": "F"}
_STORED_FIELDS = frozenset(["C2", "C4", "C5", "CA", "CB", "D2", "D7", "D3", "D5", "E7", "DB", "DU"])
_CLAIMS_IN_A_PART = 20_000

Fields = list[tuple[str, str]]


@dataclass(slots=True, kw_only=True)
class Batch(Unit):
    sender: str
    receiver: str
    control_number: str
    records: int = 1


def overpunch(text: str) -> str:
    """`218G` is 21.87. Text that is no such amount is returned so that it will be reported."""
    text = text.strip()
    if not re.fullmatch(r"[0-9]{0,12}[0-9{}A-R]", text):
        return text and f"{text} (signed overpunch)"
    last = text[-1]
    digit = last if last.isdigit() else str((_POSITIVE + _NEGATIVE).index(last) % 10)
    cents = int(text[:-1] + digit) * (-1 if last in _NEGATIVE else 1)
    return str(Decimal(cents).scaleb(-2))


class BatchWalk:
    """Iterate over it for the claims, in parts; afterwards it holds the file's own problems."""

    def __init__(self, document: Document, add_unit: Callable[[Batch], None], claims: int) -> None:
        self.problems: list[Problem] = []
        self.offset = 0
        self.claims = claims
        self._document = document
        self._add_unit = add_unit
        self._batch: Batch | None = None
        self._part = Part()

    def __iter__(self) -> Iterator[Part]:
        for number, record in enumerate(self._records(), 1):
            self._read(number, record)
            if len(self._part.claims) >= _CLAIMS_IN_A_PART:
                yield self._part
                self._part = Part()
        self._close(None)
        yield self._part

    def _records(self) -> Iterator[str]:
        rest = b""
        with self._document.path.open("rb") as file:
            while chunk := file.read(limits.MB):
                self.offset += len(chunk)
                *records, rest = (rest + chunk.translate(None, b"\r\n\x00\x1f")).split(b"\x03")
                for record in records:
                    yield decode(record.removeprefix(codecs.BOM_UTF8).lstrip(b" \t")) + ETX
                if len(rest) > limits.RECORD_BYTES:
                    raise BadInput.at(self._document.name, "framing", "A record has no ETX.")
        if rest.strip(b" \t\x1a"):
            yield decode(rest)

    def _report(self, code: str, number: int, message: str) -> None:
        if self._batch:
            self._batch.report(code, message, f"record {number}")
        elif len(self.problems) < limits.LISTED_PROBLEMS:
            self.problems.append(Problem(code, f"{self._document.name}, record {number}", message))

    def _read(self, number: int, framed: str) -> None:
        record = framed[1:-1]
        if not (framed.startswith(STX) and framed.endswith(ETX)) or STX in record:
            message = "The record must start with STX and end with ETX. It may be cut short."
            self._report("framing", number, message)
        elif record.startswith("00"):
            self._close(None)
            self._open(number, record)
        elif self._batch is None:
            self._report("missing_header", number, "The record has no batch header (00) before it.")
        else:
            self._batch.records += 1
            if record.startswith("G1"):
                self._transmission(self._batch, number, record)
            elif record.startswith("99"):
                self._close(record, number)
            else:
                self._report("record_type", number, "The record type must be 00, G1 or 99.")

    def _open(self, number: int, record: str) -> None:
        batch = self._batch = Batch(
            place=f"{self._document.name}, batch {record[27:34].strip()}",
            kind="NCPDP",
            counted_in="record",
            test=record[46:47] == "T",
            sender=record[3:27].strip(),
            receiver=record[49:73].strip(),
            control_number=record[27:34],
        )
        self._add_unit(batch)
        if len(record) != _HEADER_LENGTH:
            message = f"The header is {len(record) + 2} bytes long; it must be 75."
            self._report("header_length", number, message)
        elif record[47:49] != "12":
            message = f'The batch version is "{record[47:49]}". Planwatch reads 12 (Batch 1.2).'
            self._report("version", number, message)
        elif record[2] != "T":
            self._report("header_type", number, "The transmission type must be T (transaction).")
        elif record[46] not in "PT":
            self._report("file_type", number, "The file type must be P (production) or T (test).")

    def _close(self, trailer: str | None, number: int = 0) -> None:
        batch = self._batch
        if batch is None:
            return
        if trailer is None:
            batch.report("missing_trailer", "The batch has no trailer (99). It may be cut short.")
        elif not 19 <= len(trailer) <= _TRAILER_LENGTH:
            message = f"The trailer is {len(trailer) + 2} bytes long; it must be 56."
            self._report("trailer_length", number, message)
        else:
            if trailer[2:9] != batch.control_number:
                message = (
                    f"The trailer's batch number is \"{trailer[2:9]}\", but the header's is "
                    f'"{batch.control_number}". They must match.'
                )
                self._report("batch_number", number, message)
            if (declared := trailer[9:19].strip().lstrip("0")) != str(batch.records):
                message = (
                    f"The trailer declares {declared or 0} records, but {batch.records} were "
                    "counted, header and trailer included."
                )
                self._report("record_count", number, message)
        self._batch = None

    def _transmission(self, batch: Batch, number: int, record: str) -> None:
        patient, *groups = record[_DETAIL_PREFIX:].split(GROUP)
        header = patient.partition(SEGMENT)[0]
        shared = _segments(patient)
        for group in groups or [""]:
            self.claims += 1
            batch.claims += 1
            claim, line = _claim(header, shared + _segments(group))
            claim["other_codes"] = AND.join(
                [f"reference:{record[2:12]}", f"header:{header}", *claim["other_codes"]]
            )
            numbers = {"n": self.claims, "position": number}
            self._part.claims.append(claim | numbers | {"unit": batch.number})
            self._part.lines.append(line | numbers | {"line": 1})
            for edit, name, message in _faults(header, len(groups), line):
                self._part.fault(self.claims, number, edit, name, message)


def _segments(text: str) -> list[tuple[str, Fields]]:
    segments = []
    for segment in text.split(SEGMENT)[1:]:
        fields = [(field[:2], field[2:].strip()) for field in segment.split(FIELD) if field]
        if fields:
            segments.append((fields[0][1], fields[1:]))
    return segments


def _claim(header: str, segments: list[tuple[str, Fields]]) -> tuple[Record, Record]:
    values: dict[str, str] = {}
    others = []
    payers: Fields = []
    for segment, fields in segments:
        for key, value in fields:
            if segment == "05":
                payers.append((key, value))
            if key in _STORED_FIELDS and key not in values:
                values[key] = value
            else:
                others.append(f"AM{segment}:{key}:{value}")
    payment = _plan_payment(payers)
    pharmacy, served = header[23:38].strip(), header[38:46]
    rx_number, quantity = values.get("D2", "").lstrip("0"), values.get("E7", "")
    fill = values.get("D3", "").lstrip("0") or "0"
    charge = overpunch(values.get("DU", ""))
    claim: Record = {
        "claim_id": payment.pop("claim_id", "") or f"{pharmacy}-{served}-{rx_number}-{fill}",
        "claim_type": "pharmacy",
        "frequency": FREQUENCIES.get(header[8:10]),
        "member_id": values.get("C2"),
        "birth_date": values.get("C4"),
        "gender": _GENDERS.get(values.get("C5", "")),
        "first_name": values.get("CA"),
        "last_name": values.get("CB"),
        "start_date": served,
        "billing_npi": pharmacy,
        "charge": charge,
        "status": payment.pop("status", None),
        "other_codes": others,
    }
    line: Record = {
        "rx_number": rx_number,
        "ndc": values.get("D7"),
        "fill_number": fill,
        "days_supply": values.get("D5"),
        "units": f"{quantity[:-3]}.{quantity[-3:].zfill(3)}" if quantity.isdigit() else quantity,
        "prescriber_npi": values.get("DB"),
        # A charge that cannot be read is reported once, on the claim.
        "charge": None if charge.endswith(")") else charge,
    }
    return claim, line | payment


def _plan_payment(fields: Fields) -> Record:
    """The plan is the last payer listed: Medicaid is the payer of last resort."""
    starts = [index for index, (key, _) in enumerate(fields) if key == "5C"]
    last = fields[starts[-1] if starts else 0 :]
    first = dict(reversed(last))
    payment: Record = {"paid_date": first.get("E8"), "claim_id": first.get("A7", "")}
    if amounts := [overpunch(value) for key, value in last if key == "DV" and value]:
        unread = [amount for amount in amounts if amount.endswith(")")]
        payment["paid"] = unread[0] if unread else str(sum(map(Decimal, amounts)))
    elif rejects := [f"NCPDP:{value}::" for key, value in last if key == "6E"]:
        payment |= {"status": "denied", "adjustments": AND.join(rejects)}
    return payment


def _faults(header: str, groups: int, line: Record) -> Iterator[tuple[str, str, str]]:
    if len(header) != _D0_HEADER:
        yield "malformed", "header", f"The D.0 header is {len(header)} bytes long; it must be 56."
    elif header[6:8] != "D0":
        yield "malformed", "102-A2", f'The version is "{header[6:8]}". Planwatch reads D0.'
    elif header[8:10] not in FREQUENCIES:
        yield "malformed", "103-A3", f'The transaction is "{header[8:10]}". Use B1, B2 or B3.'
    elif header[20] != str(groups):
        yield "malformed", "109-A9", f"The header declares {header[20]} claims, but has {groups}."
    if not header[23:38].strip():
        yield "missing", "201-B1", "The pharmacy's id is missing."
    if not line["rx_number"]:
        yield "missing", "402-D2", "The prescription number (segment AM07) is missing."
