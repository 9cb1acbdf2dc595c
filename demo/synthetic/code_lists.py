"""A short list of the codes that the synthetic care uses, and claims that are unlikely to be true."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from demo.synthetic.care import CARE
from demo.synthetic.claims import Claim
from demo.synthetic.details import ANCILLARY, ROOM, SECOND_DIAGNOSIS
from demo.synthetic.rides import RIDE

_HEADING = "J06"


def code_list_rows() -> Iterator[dict[str, Any]]:
    """Drugs and CPT are left without a list, so that a report has something that it cannot judge."""
    cares = [*CARE.values(), RIDE]
    used = {
        "icd10_diagnosis": {_HEADING, SECOND_DIAGNOSIS}.union(*(care.diagnoses for care in cares)),
        "revenue": {ROOM, *ANCILLARY, *(care.revenue for care in cares if care.revenue)},
        "place_of_service": {care.place for care in cares},
    }
    for name, codes in used.items():
        for code in sorted(codes):
            billable = "no" if code == _HEADING else "yes"
            yield {"list": name, "code": code, "start": date(2015, 10, 1), "billable": billable}


def plant_unlikely_values(claims: Sequence[Claim]) -> None:
    """Give each of the first five office visits one fault. None changes what service it is."""
    visits = [claim for claim in claims if claim.type == "professional" and claim.served.day > 1]
    if len(visits) < 5:
        return
    invented, heading, misborn, overpaid, prepaid = visits[:5]
    invented.diagnoses = [*invented.diagnoses, "ZZZ99"]
    heading.diagnoses = [*heading.diagnoses, _HEADING]
    misborn.birth_date -= timedelta(days=40 * 365)
    overpaid.lines[0].paid = Decimal(99_999)
    prepaid.paid_on = prepaid.served - timedelta(days=1)
