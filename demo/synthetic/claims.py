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
    taxonomy: str = ""
    referring: str = ""
    prescribed: date | None = None
    # NCPDP's code: 1 if the drug is not a compound, and 0 if the pharmacy did not say.
    compound: str = ""
    # What another insurer paid before the plan, and whether that was Medicare.
    paid_by_other: Decimal = Decimal(0)
    is_crossover: bool = False

    @property
    def charge(self) -> Decimal:
        return sum((line.charge for line in self.lines), Decimal(0))

    @property
    def paid(self) -> Decimal:
        return sum((line.paid for line in self.lines), Decimal(0))
