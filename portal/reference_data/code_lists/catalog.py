"""The code lists that a state can load, and how each one's codes are written."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

_WHOLE_NUMBER = re.compile(r"(\d+)[.,]0+")
_HYPHENATED_NDC = re.compile(r"(\d{4,5})-(\d{3,4})(?:-(\d{1,2}))?")
# A code of FDA's product file stands for every package of that product.
ANY_PACKAGE = "??"


def _padded(width: int) -> Callable[[str], str]:
    """Return the spelling of a code whose leading zeros Excel drops."""

    def spelling(written: str) -> str:
        code = found[1] if (found := _WHOLE_NUMBER.fullmatch(written)) else written
        return code.zfill(width) if code.isdecimal() else code

    return spelling


def _undotted(width: int) -> Callable[[str], str]:
    """The dot shows where an ICD-9 code lost its zeros: diagnosis 34.0 is 034.0."""

    def spelling(written: str) -> str:
        category, _, rest = written.partition(".")
        return _padded(width)(category) + rest

    return spelling


def _icd10_procedure(written: str) -> str:
    """No code starts with more than two zeros, so a shorter number is of another list."""
    code = _padded(1)(written)
    return _padded(7)(code) if len(code) >= 5 else code


def _ndc(written: str) -> str:
    """Pad 4-4-2, 5-3-2 and 5-4-1 to 5-4-2. Ten digits without hyphens could be any of them."""
    if found := _HYPHENATED_NDC.fullmatch(written):
        package = found[3].zfill(2) if found[3] else ANY_PACKAGE
        return found[1].zfill(5) + found[2].zfill(4) + package
    code = _padded(1)(written)
    lost_its_zeros = code.isdecimal() and 7 <= len(code) < 10 and not code.startswith("0")
    return code.zfill(11) if lost_its_zeros else code


def _adjustment_reason(written: str) -> str:
    return _padded(1)(written).lstrip("0")


@dataclass(frozen=True)
class CodeList:
    key: str
    title: str
    # Where a state gets it.
    publisher: str
    # What each of its codes looks like once it is spelled, and that in words.
    shape: str
    example: str
    spelling: Callable[[str], str]
    # What a file or folder that holds it is called.
    named: str
    # The month and day after which a new edition is due, if there is one every year.
    year_ends: tuple[int, int] | None = None
    # Whether a code that has longer ones under it is only a heading.
    has_headers: bool = False

    def fits(self, code: str) -> bool:
        return bool(re.fullmatch(self.shape, code, re.ASCII))

    def usual_end(self, first_day: date) -> date | None:
        if self.year_ends is None:
            return None
        end = date(first_day.year, *self.year_ends)
        return end if first_day <= end else end.replace(year=end.year + 1)


_ICD_YEAR, _CALENDAR_YEAR = (9, 30), (12, 31)
# fmt: off
LISTS = {
    each.key: each
    for each in (
        CodeList("icd10_diagnosis", "ICD-10-CM diagnoses", "CMS and CDC",
                 r"([A-Z]\d|QA)[0-9A-Z]{1,5}", "J06.9", _undotted(1),
                 r"icd ?10 ?(cm|diagnos|dx)", _ICD_YEAR, has_headers=True),
        CodeList("icd10_procedure", "ICD-10-PCS procedures", "CMS",
                 r"[0-9B-HX][0-9A-HJ-NP-Z]{6}", "0DTJ4ZZ", _icd10_procedure,
                 r"icd ?10 ?(pcs|procedure)", _ICD_YEAR),
        CodeList("icd9_diagnosis", "ICD-9-CM diagnoses", "CMS",
                 r"\d{3,5}|V\d{2,4}|E\d{3,4}", "034.0", _undotted(3),
                 r"icd ?9 ?(cm|diagnos|dx)|(long|short) dx", _ICD_YEAR, has_headers=True),
        CodeList("icd9_procedure", "ICD-9-CM procedures", "CMS",
                 r"\d{2,4}", "08.01", _undotted(2),
                 r"icd ?9 ?(pcs|procedure|sg)|(long|short) sg", _ICD_YEAR, has_headers=True),
        CodeList("hcpcs", "HCPCS Level II", "CMS",
                 r"[A-Z]\d{4}|\d{4}[0-9A-Z]", "J1100", _padded(5), r"hcpc", _CALENDAR_YEAR),
        CodeList("cpt", "CPT", "The American Medical Association, under license",
                 r"[A-Z]\d{4}|\d{4}[0-9A-Z]", "99213", _padded(5), r"\bcpt", _CALENDAR_YEAR),
        CodeList("cdt", "CDT", "The American Dental Association, under license",
                 r"D\d{4}", "D1110", _padded(5), r"\bcdt", _CALENDAR_YEAR),
        CodeList("place_of_service", "Place of service", "CMS",
                 r"\d\d", "11", _padded(2), r"places? ?of ?service|\bpos\b"),
        CodeList("revenue", "Revenue codes", "The National Uniform Billing Committee, under license",
                 r"\d{4}", "0450", _padded(4), r"revenue|\brev ?codes?\b"),
        CodeList("adjustment_reason", "Claim adjustment reasons (CARC)", "X12",
                 r"[A-Z]\d{1,2}|\d{1,3}", "45 or B13", _adjustment_reason,
                 r"\bcarcs?\b|adjustment reason"),
        CodeList("ndc", "National Drug Codes", "FDA",
                 r"\d{9}(\d\d|\?\?)", "0002-3230-30 or 00002323030", _ndc, r"\bndc"),
        CodeList("taxonomy", "Provider taxonomy", "The National Uniform Claim Committee",
                 r"\d{3}[0-9A-Z]{6}X", "207Q00000X", str, r"taxonomy|\bnucc"),
    )
}
# fmt: on


def list_for(system: str, code: str) -> str:
    """Return the key of the list that can judge a code of that system.

    CPT, CDT and HCPCS Level II share one field of a claim, and each has its own publisher.
    """
    if system not in ("hcpcs", "cpt"):
        return system
    if code[:4].isdecimal():
        return "cpt"
    return "cdt" if LISTS["cdt"].fits(code) else "hcpcs"


def list_named_in(name: str) -> str | None:
    """Return the list that a file's name or path speaks of. The innermost name decides."""
    for part in reversed(re.split(r"/|, ", name.lower())):
        words = re.sub(r"[^a-z0-9]+", " ", part)
        if found := [key for key, each in LISTS.items() if re.search(each.named, words)]:
            return found[0]
    return None
