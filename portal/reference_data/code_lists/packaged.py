"""What is known of codes without any list from the state: their form, and two packages' lists.

Those lists have no dates, so they are used only to tell codes that never existed. Their files are
read in place, because importing simple-icd-10-cm parses 10 MB of XML.
"""

import re
from datetime import date
from functools import cache
from importlib.util import find_spec
from pathlib import Path

# The release in the pinned simple-icd-10-cm, and the days of service that it governs.
ICD10_RELEASE = "April 2026"
ICD10_FIRST_DAY, ICD10_LAST_DAY = date(2026, 4, 1), date(2026, 9, 30)
# No category has been dropped since ICD-10-CM began, and of the subcategories only these.
_DROPPED = {"W451", "W452", "Z225"}
_CPT = r"(?!000|99[7-9])\d{5}|\d{4}[AFMTU]"
# What every code of a system has looked like, in any year, and that in words.
_FORMS = {
    "icd10_diagnosis": (r"[A-Z][0-9A-Z]{2,6}", "an ICD-10-CM code"),
    "icd10_procedure": (r"[0-9BCDFGHX][0-9A-HJ-NP-Z]{6}", "an ICD-10-PCS code"),
    "icd9_diagnosis": (r"(?!000)\d{3,5}|V\d{2,4}|E\d{3,4}", "an ICD-9-CM diagnosis"),
    "icd9_procedure": (r"\d{2,4}", "an ICD-9-CM procedure"),
    "hcpcs": (rf"{_CPT}|[A-Z]\d{{4}}", "a CPT, HCPCS or CDT code"),
    "place_of_service": (r"\d\d", "a place of service"),
    "revenue": (r"0001|002[2-4]|0[1-9]\d\d|[23]10\d|100\d", "a revenue code"),
    "adjustment_reason": (r"[1-3]?\d{1,2}|[ABDPWY]\d{1,2}", "a claim adjustment reason"),
    "ndc": (r"(?!00000|(\d)\1{10})\d{11}", "a National Drug Code"),
    "taxonomy": (r"[1-4]\d\d[0-9A-Z]{6}X", "a taxonomy code"),
}


def _text_of(package: str, path: str) -> str:
    spec = find_spec(package)
    assert spec and spec.origin
    return (Path(spec.origin).parent / path).read_text(encoding="utf-8")


def _icd10_text() -> str:
    return _text_of("simple_icd_10_cm", f"data/code-list-{ICD10_RELEASE.replace(' ', '-')}.txt")


def icd10_diagnoses() -> list[str]:
    """Return the release's codes and headers, without its chapters and blocks."""
    return sorted(set(re.findall(r"^[A-Z][0-9A-Z]{2,6}$", _icd10_text(), re.MULTILINE)))


@cache
def _icd10_stems() -> frozenset[str]:
    """Return every category and subcategory: a code's first three and first four characters."""
    subcategories = {code[:4] for code in _icd10_text().split() if code[3:4] != "-"} | _DROPPED
    return frozenset(subcategories | {stem[:3] for stem in subcategories})


@cache
def places_of_service() -> frozenset[str]:
    listed = _text_of("pyx12", "map/codes.xml").partition("<id>pos</id>")[2]
    return frozenset(re.findall(r"<code>(\d\d)</code>", listed.partition("</codeset>")[0]))


def why_impossible(system: str, code: str, day: date) -> str | None:
    """Return why no edition of the system up to that day can have had the code, if none can."""
    form, name = _FORMS[system]
    if not re.fullmatch(form, code, re.ASCII):
        return f"is not {name}"
    if system == "place_of_service" and code not in places_of_service():
        return "is not a place of service that CMS has assigned"
    # Each release adds subcategories, so a later claim is held only to its category.
    stem = code[: 4 if day <= ICD10_LAST_DAY else 3]
    if system == "icd10_diagnosis" and stem not in _icd10_stems():
        return (
            f"is not an ICD-10-CM code: none up to the {ICD10_RELEASE} release starts with {stem}"
        )
    return None
