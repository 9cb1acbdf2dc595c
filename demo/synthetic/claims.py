"""A made-up claim, before it is written in any format."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal


@dataclass(slots=True)
class Line:
    code: str = ""
    modifier: str = ""
    revenue: str = ""
    charge: Decimal = Decimal(100)
    paid: Decimal = Decimal(60)
    units: int = 1
    tooth: str = ""
    surface: str = ""
    ndc: str = ""
    rx_number: str = ""


@dataclass(slots=True)
class Claim:
    id: str
    type: str
    member: str
    served: date
    lines: list[Line]
    until: date | None = None
    paid_on: date | None = None
    last_name: str = "SAMPLE"
    first_name: str = "PAT"
    birth_date: date = date(1990, 1, 1)
    gender: str = "F"
    billing: str = "1234567893"
    rendering: str = ""
    place: str = "11"
    bill_type: str = ""
    diagnoses: list[str] = field(default_factory=lambda: ["R69"])
    procedures: list[str] = field(default_factory=list)
    frequency: str = "1"
    original: str = ""

    @property
    def charge(self) -> Decimal:
        return sum((line.charge for line in self.lines), Decimal(0))

    @property
    def paid(self) -> Decimal:
        return sum((line.paid for line in self.lines), Decimal(0))
