"""Read NCPDP Batch 1.2 files of D.0 transmissions: bills (B1), reversals (B2), rebills (B3)."""

import codecs
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from portal.formats import limits
from portal.formats.documents import Document
from portal.formats.encodings import decode
from portal.formats.ncpdp_claims import (
    FIELD,
    FREQUENCIES,
    GROUP,
    SEGMENT,
    Fields,
    claims_in,
    overpunch,
)
from portal.formats.staging import Part
from portal.formats.units import Unit
from portal.problems import BadInput, Problem

__all__ = [
    "ETX", "FIELD", "FREQUENCIES", "GROUP", "SEGMENT", "STX",
    "Batch", "BatchWalk", "Fields", "overpunch",
]  # fmt: skip

STX, ETX = "\x02", "\x03"
# Lengths without STX and ETX.
_HEADER_LENGTH, _TRAILER_LENGTH, _DETAIL_PREFIX = 73, 54, 12
_CLAIMS_IN_A_PART = 20_000


@dataclass(slots=True, kw_only=True)
class Batch(Unit):
    sender: str
    receiver: str
    control_number: str
    records: int = 1


class BatchWalk:
    """Iterate over it for the claims, in parts; afterwards it holds the file's own problems."""

    def __init__(
        self,
        document: Document,
        add_unit: Callable[[Batch], None],
        claims: int,
        plan_ids: frozenset[str] = frozenset(),
    ) -> None:
        self._plan_ids = plan_ids
        self.problems: list[Problem] = []
        self.offset = 0
        self.claims = claims
        self._document = document
        self._add_unit = add_unit
        self._batch: Batch | None = None
        self._part = Part()

    def __iter__(self) -> Iterator[Part]:
        for number, record in enumerate(self.records(), 1):
            self._read(number, record)
            if len(self._part.claims) >= _CLAIMS_IN_A_PART:
                yield self._part
                self._part = Part()
        self._close(None)
        yield self._part

    def records(self) -> Iterator[str]:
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
        transmission, reference = record[_DETAIL_PREFIX:], record[2:_DETAIL_PREFIX]
        for found in claims_in(transmission, reference, batch.sender, self._plan_ids):
            self.claims += 1
            batch.claims += 1
            numbers = {"n": self.claims, "position": number}
            self._part.claims.append(found.claim | numbers | {"unit": batch.number})
            self._part.lines.append(found.line | numbers | {"line": 1})
            for edit, name, message in found.remarks:
                self._part.fault(self.claims, number, edit, name, message)
