"""Made-up members and providers, and the care that passes between them."""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from stdnum import luhn

from demo.synthetic.claims import Claim, Line

# Plainly not people's names.
_FAMILY = "ALDER BIRCHWOOD COTTONWOOD ELM HACKBERRY JUNIPER LARCH SASSAFRAS SYCAMORE".split()
_GIVEN = ["AMBER", "AZURE", "COBALT", "CORAL", "INDIGO", "JADE", "OCHRE", "RUSSET", "SAGE", "UMBER"]
_DRUGS = [f"99999{product:04}01" for product in range(1, 30)]


@dataclass(frozen=True)
class Enrollee:
    id: str
    plan: str
    population: str
    birth_date: date
    gender: str
    last_name: str
    first_name: str

    def row(self, start: date, end: date | None = None) -> dict[str, Any]:
        return {
            "member_id": self.id,
            "plan": self.plan,
            "enrollment_start_date": start,
            "enrollment_end_date": end,
            "birth_date": self.birth_date,
            "gender": self.gender,
            "population": self.population,
        }


@dataclass(frozen=True)
class Care:
    type: str
    provider_type: str
    codes: Sequence[str]
    diagnoses: Sequence[str]
    charge: int
    place: str = "11"
    bill_type: str = ""
    revenue: str = ""
    procedures: Sequence[str] = ()
    nights: int = 0


CARE = {
    "inpatient": Care(
        "institutional",
        "inpatient_hospital",
        [""],
        ["J189", "I509", "K3580"],
        9000,
        "21",
        "111",
        "0120",
        nights=3,
    ),
    "deliveries": Care(
        "institutional",
        "inpatient_hospital",
        [""],
        ["O80"],
        7000,
        "21",
        "111",
        "0720",
        ["10E0XZZ"],
        2,
    ),
    "emergency": Care(
        "institutional",
        "inpatient_hospital",
        ["99283", "99284"],
        ["R079", "S93401A"],
        800,
        "23",
        "131",
        "0450",
    ),
    "behavioral_health": Care(
        "professional", "mental_health", ["90834", "90837"], ["F329", "F411"], 130
    ),
    "vision": Care("professional", "physician", ["92004", "92014"], ["H5213"], 110),
    "primary_specialist": Care(
        "professional", "physician", ["99213", "99214"], ["J069", "I10", "E119"], 140
    ),
    "dme": Care("professional", "physician", ["E0601", "A4253"], ["G4733"], 220, "12"),
    "dental": Care("dental", "dental", ["D0120", "D1110", "D0274"], ["K029"], 70),
    "pharmacy": Care("pharmacy", "pharmacy", [""], [], 45),
}


def npi(number: int) -> str:
    """A number with a right check digit, from a range that is not given to providers."""
    body = f"39{number:07}"
    return body + luhn.calc_check_digit("80840" + body)


PROVIDERS = {
    provider_type: [npi(index * 100 + each) for each in range(12)]
    for index, provider_type in enumerate(dict.fromkeys(c.provider_type for c in CARE.values()))
}


def provider_rows() -> list[dict[str, Any]]:
    return [
        {
            "npi": number,
            "medicaid_id": f"P{number[-6:]}",
            "entity_type": "group"
            if provider_type in ("inpatient_hospital", "pharmacy")
            else "individual",
            "provider_type": provider_type,
        }
        for provider_type, numbers in PROVIDERS.items()
        for number in numbers
    ]


class Generator:
    """Gives the same members and claims for the same seed."""

    def __init__(self, seed: str, prefix: str) -> None:
        self.random = random.Random(seed)
        self.prefix = prefix
        self._members = self._claims = 0

    def enrollee(self, plan: str, population: str, ages: tuple[int, int], on: date) -> Enrollee:
        self._members += 1
        days_old = self.random.randrange(ages[0] * 365 + 5, (ages[1] + 1) * 365)
        return Enrollee(
            f"SYN{self.prefix}{self._members:06}",
            plan,
            population,
            on - timedelta(days=days_old),
            self.random.choice("FM"),
            self.random.choice(_FAMILY),
            self.random.choice(_GIVEN),
        )

    def day(self, first: date, last: date) -> date:
        return first + timedelta(days=self.random.randint(0, (last - first).days))

    def claim(self, care: Care, member: Enrollee, served: date, paid_by: date) -> Claim:
        """A paid claim that ends, and is paid, no later than `paid_by`."""
        self._claims += 1
        pick = self.random.choice
        charge = Decimal(round(care.charge * self.random.uniform(0.8, 1.3)))
        line = Line(pick(care.codes), revenue=care.revenue, charge=charge, paid=charge * 6 // 10)
        if care.type == "pharmacy":
            line.ndc, line.rx_number, line.units = pick(_DRUGS), str(7_000_000 + self._claims), 30
        until = min(served + timedelta(days=care.nights), paid_by)
        return Claim(
            f"{self.prefix}{self._claims:08}",
            care.type,
            member.id,
            served,
            [line],
            until=until,
            paid_on=min(until + timedelta(days=self.random.randint(3, 20)), paid_by),
            last_name=member.last_name,
            first_name=member.first_name,
            birth_date=member.birth_date,
            gender=member.gender,
            billing=pick(PROVIDERS[care.provider_type]),
            rendering=pick(PROVIDERS["physician"]) if care.type == "pharmacy" else "",
            place=care.place,
            bill_type=care.bill_type,
            diagnoses=[pick(care.diagnoses)] if care.diagnoses else [],
            procedures=list(care.procedures),
        )
