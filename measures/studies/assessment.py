"""Hold what a record shows against what the plan reported. The auditor enters facts, not verdicts."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from pydantic import BaseModel, field_validator

# The elements of a service line, as a finding names them.
ELEMENTS = {
    "date": "Date of service",
    "provider": "Provider",
    "procedure": "Procedure",
    "tooth": "Tooth",
    "surface": "Surface",
    "units": "Units",
    "charge": "Charge",
}
# A record need not show these. Left blank, they are not compared.
_OPTIONAL = ("units", "charge")


class Service(BaseModel):
    date: date
    provider: str = ""
    procedure: str = ""
    tooth: str = ""
    surface: str = ""
    units: Decimal | None = None
    charge: Decimal | None = None
    # The reported encounter that it belongs to. If blank, its date and provider decide.
    control_number: str = ""

    @field_validator("provider", "procedure", "control_number", mode="before")
    @classmethod
    def _code(cls, text: str | None) -> str:
        return (text or "").strip().upper()

    @field_validator("tooth", mode="before")
    @classmethod
    def _teeth(cls, text: str | None) -> str:
        teeth = (text or "").upper().replace(",", " ").split()
        return " ".join(sorted(tooth.lstrip("0") or "0" for tooth in teeth))

    @field_validator("surface", mode="before")
    @classmethod
    def _surfaces(cls, text: str | None) -> str:
        return "".join(sorted(filter(str.isalnum, (text or "").upper())))

    @field_validator("units")
    @classmethod
    def _without_zeros(cls, units: Decimal | None) -> Decimal | None:
        return units if units is None else Decimal(f"{units.normalize():f}")

    @property
    def visit(self) -> tuple[object, ...]:
        """An encounter is one member's services from one provider at one time."""
        return self.date, self.provider


class Reported(BaseModel):
    encounter: int
    control_number: str
    claim_id: str | None
    member_name: str
    for_accuracy: bool
    lines: list[Service]


class Entry(BaseModel):
    format: int = 1
    services: list[Service]
    member_differs: bool = False
    note: str = ""


@dataclass(frozen=True)
class Checked:
    reported: Reported
    shown: list[Service]
    differences: list[str]


@dataclass(frozen=True)
class Assessment:
    checked: list[Checked]
    # The services of each encounter that the record shows and the plan did not report.
    omitted: list[list[Service]]


def assess(reported: Sequence[Reported], entry: Entry, elements: Collection[str]) -> Assessment:
    owners: dict[tuple[object, ...], str] = {}
    for service in (*entry.services, *(line for each in reported for line in each.lines)):
        if service.control_number:
            owners.setdefault(service.visit, service.control_number)
    shown, omitted = defaultdict(list), defaultdict(list)
    for service in entry.services:
        if (
            owner := service.control_number
            or _exact(service, reported)
            or owners.get(service.visit)
        ):
            shown[owner].append(service)
        else:
            omitted[service.visit].append(service)

    checked = []
    for each in reported:
        services = shown[each.control_number]
        differences = ["The record does not show this encounter."]
        if services:
            differences = list(dict.fromkeys(_differences(each.lines, services, elements)))
            if entry.member_differs and "member" in elements:
                differences.append("The member's name or number differs from the record.")
        checked.append(Checked(each, services, differences))
    return Assessment(checked, list(omitted.values()))


def _exact(service: Service, reported: Sequence[Reported]) -> str | None:
    """One visit can be reported as several claims. Find the one that has this very service."""
    lines = (line for each in reported for line in each.lines)
    same = (line.control_number for line in lines if not _unlike(line, service, ELEMENTS))
    return next(same, None)


def _unlike(line: Service, seen: Service, elements: Collection[str]) -> list[str]:
    return [
        name
        for name in ELEMENTS
        if name in elements
        and getattr(line, name) != getattr(seen, name)
        and not (name in _OPTIONAL and getattr(seen, name) is None)
    ]


def _differences(
    lines: list[Service], services: list[Service], elements: Collection[str]
) -> Iterator[str]:
    """Pair the most alike lines first, so that their order does not matter."""
    left, right = dict(enumerate(lines)), dict(enumerate(services))
    pairs = sorted(
        (len(_unlike(line, seen, elements)), i, j)
        for i, line in left.items()
        for j, seen in right.items()
    )
    for _, i, j in pairs:
        if i in left and j in right:
            line, seen = left.pop(i), right.pop(j)
            for name in _unlike(line, seen, elements):
                sent, found = (_written(getattr(side, name)) for side in (line, seen))
                yield f"{ELEMENTS[name]}: reported as {sent}, and the record shows {found}."
    if "procedure" in elements:
        for line in left.values():
            yield f"Procedure {line.procedure} was reported and is not in the record."
        for seen in right.values():
            yield f"Procedure {seen.procedure} is in the record and was not reported."


def _written(value: object) -> str:
    return "none" if value is None or value == "" else str(value)
