"""Code sets: lists, ranges and patterns of codes, each within its own code system."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import date
from functools import cached_property, lru_cache, partial
from itertools import chain
from typing import Literal, Self, get_args

from pydantic import BaseModel, ConfigDict, field_validator, model_validator

Grouper = Literal["cms_drg", "ms_drg", "apr_drg"]
GROUPERS: tuple[Grouper, ...] = get_args(Grouper)
System = Literal[
    "hcpcs",  # CPT, HCPCS Level II and CDT, which share one field of a claim
    "icd9_diagnosis",
    "icd10_diagnosis",
    "icd9_procedure",
    "icd10_procedure",
    "bill_type",
    "revenue",
    "place_of_service",
    "modifier",
    "ndc",
    "drg",  # for a claim whose own grouper has no list in the set
    "cms_drg",
    "ms_drg",
    "apr_drg",
    "discharge_status",
    "adjustment_reason",
]
SYSTEM_NAMES: dict[System, str] = {
    "hcpcs": "CPT, HCPCS and CDT",
    "icd9_diagnosis": "ICD-9-CM diagnoses",
    "icd10_diagnosis": "ICD-10-CM diagnoses",
    "icd9_procedure": "ICD-9-CM procedures",
    "icd10_procedure": "ICD-10-PCS procedures",
    "bill_type": "Type of bill",
    "revenue": "Revenue codes",
    "place_of_service": "Place of service",
    "modifier": "Modifiers",
    "ndc": "National Drug Codes",
    "drg": "Diagnosis-related groups",
    "cms_drg": "CMS-DRGs",
    "ms_drg": "MS-DRGs",
    "apr_drg": "APR-DRGs",
    "discharge_status": "Discharge status",
    "adjustment_reason": "Adjustment reasons",
}
# In these systems a code stands for all the longer codes that start with it.
_HIERARCHICAL = {
    "icd9_diagnosis",
    "icd10_diagnosis",
    "icd9_procedure",
    "icd10_procedure",
    "bill_type",
}
_ENTRY = re.compile(r"[A-Z0-9?]+|[A-Z0-9]+-[A-Z0-9]+")
# Medicare replaced CMS-DRGs with MS-DRGs, and reused their numbers, for discharges from this day.
_MS_DRG_BEGAN = date(2007, 10, 1)
_BEFORE_ANY_CLAIM = date(1000, 1, 1)
_LAST_CMS_DRG = 579
_APR_WITH_SEVERITY = re.compile(r"([0-9]{3})-?[1-4]")


def plain(code: str) -> str:
    return code.replace(".", "").replace(" ", "").upper()


def grouper_changes(stated: Mapping[date, Grouper]) -> list[date]:
    """Return, in order, the days of discharge from which `grouper_of` can give a new answer."""
    return sorted({_BEFORE_ANY_CLAIM, _MS_DRG_BEGAN, *stated})


def grouper_of(code: str, discharged: date, stated: Mapping[date, Grouper]) -> Grouper:
    """Return the grouper that a claim's DRG belongs to. A claim does not name it.

    Medicare's grouper of the day holds until the first day that the rulebook states.
    """
    if not (begun := [day for day in stated if day <= discharged]):
        return "cms_drg" if discharged < _MS_DRG_BEGAN else "ms_drg"
    grouper = stated[max(begun)]
    # Hospitals send Medicare's number to states that kept the older grouper, which never had it.
    only_an_ms_drg = code.isdecimal() and int(code) > _LAST_CMS_DRG and discharged >= _MS_DRG_BEGAN
    return "ms_drg" if grouper == "cms_drg" and only_an_ms_drg else grouper


def _comparable(system: str, entry: str) -> str:
    """X12 and some groupers write a DRG with four digits: 0430 is 430."""
    entry = plain(entry)
    if system != "drg" and system not in GROUPERS:
        return entry
    return "-".join(end.lstrip("0").zfill(3) for end in entry.split("-"))


def _shape(code: str) -> list[bool]:
    return [character.isdigit() for character in code]


def _matches(entry: str, code: str, hierarchical: bool) -> bool:
    low, _, high = entry.partition("-")
    if high and hierarchical:
        return low <= code and code[: len(high)] <= high
    if high:  # 2000F sorts between 10040 and 69979, but is not a five-digit code
        return low <= code <= high and _shape(code) == _shape(low)
    if len(code) != len(entry) and not (hierarchical and len(code) > len(entry)):
        return False
    if "?" not in entry:
        return code.startswith(entry)
    return all(wanted in ("?", found) for wanted, found in zip(entry, code, strict=False))


def _could_match(entry: str, start: str) -> bool:
    """Whether any code that begins with these characters could match the entry."""
    low, _, high = entry.partition("-")
    if high:
        return low[: len(start)] <= start and start[: len(high)] <= high[: len(start)]
    return all(wanted in ("?", found) for wanted, found in zip(entry, start, strict=False))


class ByStart:
    """Codes that many sets are tested on, grouped by the two characters that rule most of them out."""

    def __init__(self, codes: Iterable[str]) -> None:
        self.groups: dict[str, list[str]] = {}
        for code in codes:
            self.groups.setdefault(code[:2], []).append(code)

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(self.groups.values())


class CodeSet(BaseModel):
    """Entries are codes (`99499`), ranges (`99201-99215`) or patterns (`045?`)."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    title: str
    source: str = ""
    assumption: str = ""
    codes: dict[System, tuple[str, ...]]
    excluding: dict[System, tuple[str, ...]] = {}

    @field_validator("codes", "excluding")
    @classmethod
    def _well_formed(cls, systems: dict[System, tuple[str, ...]]) -> dict[System, tuple[str, ...]]:
        for entry in (entry for entries in systems.values() for entry in entries):
            low, _, high = plain(entry).partition("-")
            if not _ENTRY.fullmatch(plain(entry)):
                raise ValueError(f'"{entry}" is not a code, a range (A-B) or a pattern (045?)')
            if high and low[: len(high)] > high:
                raise ValueError(f'the range "{entry}" ends before it starts')
        return systems

    @model_validator(mode="after")
    def _cited(self) -> Self:
        if not (self.source or self.assumption):
            raise ValueError("give the clause in `source`, or explain an `assumption`")
        return self

    @cached_property
    def _entries(self) -> dict[tuple[bool, str], list[str]]:
        return {
            (included, system): [_comparable(system, entry) for entry in entries]
            for included, systems in ((True, self.codes), (False, self.excluding))
            for system, entries in systems.items()
        }

    @cached_property
    def holds(self) -> Callable[[System, str], bool]:
        """Whether the set has this code of this system. Every run asks about the same codes."""
        return lru_cache(maxsize=200_000)(self._holds)

    def among(self, system: System, codes: Iterable[str]) -> list[str]:
        """Return those of the codes that the set holds. Most are ruled out by how they begin."""
        holds = self.holds
        if system == "drg" or system in GROUPERS:
            return [code for code in codes if holds(system, code)]
        if system not in self.codes:
            return []
        likely = self._likely_starts[system]
        if isinstance(codes, ByStart):
            codes = (code for start, own in codes.groups.items() if likely(start) for code in own)
        return [code for code in codes if likely(code[:2]) and holds(system, code)]

    @cached_property
    def _likely_starts(self) -> dict[System, Callable[[str], bool]]:
        def is_likely(system: System, start: str) -> bool:
            return any(_could_match(entry, plain(start)) for entry in self._entries[True, system])

        return {
            system: lru_cache(maxsize=5000)(partial(is_likely, system)) for system in self.codes
        }

    def _holds(self, system: System, code: str) -> bool:
        if system == "apr_drg" and (graded := _APR_WITH_SEVERITY.fullmatch(code)):
            code = graded[1]
        if system in GROUPERS and system not in self.codes:
            if any(_matches(e, _comparable(system, code), False) for e in self._exceptions(system)):
                return False
            system = "drg"
        code, hierarchical = _comparable(system, code), system in _HIERARCHICAL

        def listed(included: bool) -> bool:
            entries = self._entries.get((included, system), ())
            return any(_matches(entry, code, hierarchical) for entry in entries)

        return listed(True) and not listed(False)

    def _exceptions(self, system: System) -> list[str]:
        return self._entries.get((False, system), [])

    @property
    def listing(self) -> list[tuple[str, tuple[str, ...], tuple[str, ...]]]:
        """Each system's name, with its entries and its exceptions."""
        return [
            (SYSTEM_NAMES[system], entries, self.excluding.get(system, ()))
            for system, entries in self.codes.items()
        ]
