"""Made-up claims and tables as the files that a plan or a state would upload."""

import io
import zipfile
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from demo.synthetic.claims import Claim
from demo.synthetic.ncpdp import write_ncpdp
from demo.synthetic.x12 import write_837
from portal.formats.tables.writer import csv_chunks


def table(rows: Iterable[dict[str, Any]]) -> bytes:
    """A CSV with every column that any row has."""
    rows = list(rows)
    header = list(dict.fromkeys(name for row in rows for name in row))
    return "".join(
        csv_chunks(header, ([row.get(name) for name in header] for row in rows))
    ).encode()


def edi(claims: Sequence[Claim], *, sent: date, number: int = 1, test: bool = False) -> bytes:
    """Claims of one type, as an 837 or an NCPDP batch."""
    if claims[0].type == "pharmacy":
        return "".join(write_ncpdp(claims, sent=sent, number=number, test=test)).encode()
    in_order = write_837(claims, claims[0].type, sent=sent, number=number, test=test)
    return "".join(in_order).encode()


def bundle(claims: Sequence[Claim], *, sent: date) -> bytes:
    """A zip with one EDI file for each type of claim."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for index, claim_type in enumerate(sorted({claim.type for claim in claims})):
            of_type = [claim for claim in claims if claim.type == claim_type]
            content = edi(of_type, sent=sent, number=sent.toordinal() % 100_000 * 10 + index)
            archive.writestr(zipfile.ZipInfo(f"{claim_type}.edi"), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def flat(claims: Iterable[Claim]) -> bytes:
    """Claims of any types as one table in the flat layout."""
    return table(row for claim in claims for row in rows_of(claim))


def rows_of(claim: Claim) -> Iterable[dict[str, Any]]:
    for number, line in enumerate(claim.lines, 1):
        row: dict[str, Any] = {
            "claim_id": claim.id,
            "claim_line_number": number,
            "claim_type": claim.type,
            "member_id": claim.member,
            "member_first_name": claim.first_name,
            "member_last_name": claim.last_name,
            "birth_date": claim.birth_date,
            "claim_start_date": claim.served,
            "claim_end_date": claim.until or claim.served,
            "billing_npi": claim.billing,
            "service_unit_quantity": line.units,
            "charge_amount": line.charge,
            "paid_amount": line.paid,
            "paid_date": claim.paid_on,
            "frequency_code": claim.frequency,
            "original_claim_id": claim.original,
        }
        if claim.taxonomy:
            row |= {"billing_taxonomy_code": claim.taxonomy, "allowed_amount": line.paid}
        if claim.type == "pharmacy":
            yield row | {"ndc_code": line.ndc, "rx_number": line.rx_number}
            continue
        yield row | {
            "rendering_npi": claim.rendering,
            "place_of_service_code": "" if claim.bill_type else claim.place,
            "bill_type_code": claim.bill_type,
            "revenue_center_code": line.revenue,
            "hcpcs_code": line.code,
            "hcpcs_modifier_1": line.modifier,
            "tooth_number": line.tooth,
            "tooth_surface": line.surface,
            **{f"diagnosis_code_{n}": code for n, code in enumerate(claim.diagnoses, 1)},
            **{f"procedure_code_{n}": code for n, code in enumerate(claim.procedures, 1)},
        }
