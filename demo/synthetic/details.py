"""What an honest plan also sends: details that the federal checks want and no contract counts.

Nothing here is drawn at random, so the care that a seed gives stays the same. Members, dates and
each claim's total charge and payment are left as they are. Deaths, transfers, interim bills,
replacements and emergency physicians' claims would change a contract's results, so there are none,
and the checks that expect a few of those stay outside their ranges.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

from demo.synthetic.care import PROVIDERS
from demo.synthetic.claims import Claim, Line

SECOND_DIAGNOSIS, ROOM = "Z79899", "0122"
# Pharmacy, supplies, laboratory, radiology and EKG.
ANCILLARY = ("0250", "0270", "0300", "0320", "0730")
_ECHOCARDIOGRAM = "B246ZZZ"
_FAMILY_MEDICINE, _RIDES = "207Q00000X", "343900000X"
_TAXONOMIES = {
    number: taxonomy
    for provider_type, taxonomy in (
        ("inpatient_hospital", "282N00000X"),
        ("mental_health", "101YM0800X"),
        ("dental", "1223G0001X"),
        ("pharmacy", "333600000X"),
    )
    for number in PROVIDERS[provider_type]
}
# The first two of each type work alone. Each of the rest bills for the next one's visits.
_COLLEAGUES = {
    number: colleague
    for numbers in (PROVIDERS["physician"][2:], PROVIDERS["mental_health"][2:])
    for number, colleague in zip(numbers, [*numbers[1:], numbers[0]], strict=True)
}


def detailed(claims: Sequence[Claim], *, with_codes: bool = True) -> list[Claim]:
    """Return copies of one file's claims, in their order, with the details added.

    `with_codes` gives stays further diagnoses and procedures, which some contracts count.
    """
    copies = [replace(claim, taxonomy=_taxonomy_of(claim)) for claim in claims]
    groups = defaultdict(list)
    for claim in copies:
        is_stay = claim.bill_type.startswith("11")
        add = _of_drug if claim.type == "pharmacy" else _of_stay if is_stay else _of_visit
        groups[claim.served.year, claim.served.month, add].append(claim)
    for (*_, add), group in groups.items():
        for place, claim in enumerate(group):
            add(claim, place)
            if add is _of_stay and with_codes:
                _add_codes(claim, place)
        _add_other_insurers(group)
    return copies


def _taxonomy_of(claim: Claim) -> str:
    is_ride = claim.lines[0].code.startswith("A0")
    return _RIDES if is_ride else _TAXONOMIES.get(claim.billing, _FAMILY_MEDICINE)


def _of_drug(claim: Claim, place: int) -> None:
    claim.prescribed = claim.served - timedelta(days=0 if place % 3 else 2)
    claim.compound = "1" if place % 20 else "0"


def _add_codes(claim: Claim, place: int) -> None:
    claim.diagnoses = [*claim.diagnoses, SECOND_DIAGNOSIS]
    if place % 2 and not claim.procedures:
        claim.procedures = [_ECHOCARDIOGRAM]


def _of_stay(claim: Claim, _place: int) -> None:
    (first,) = claim.lines
    charge, paid = first.charge // 20, first.paid // 20
    codes = ANCILLARY if first.revenue.startswith("01") else (ROOM, *ANCILLARY)
    rest = replace(
        first, charge=first.charge - len(codes) * charge, paid=first.paid - len(codes) * paid
    )
    claim.lines = [rest, *(Line(revenue=code, charge=charge, paid=paid) for code in codes)]


def _of_visit(claim: Claim, place: int) -> None:
    if claim.type == "professional" and claim.lines[0].code < "A":
        claim.rendering = claim.rendering or _COLLEAGUES.get(claim.billing, "")
    if claim.type != "institutional" and place % 8 == 0:
        claim.referring = PROVIDERS["physician"][0]
    if claim.taxonomy == _RIDES and place % 4 == 0:  # there and back
        claim.lines = [replace(line, units=2) for line in claim.lines]


def _add_other_insurers(claims: Sequence[Claim]) -> None:
    """Medicare pays first for the oldest tenth, apart from drugs, and an insurer for a few others."""
    by_age = sorted(claims, key=lambda claim: claim.birth_date)
    oldest = 0 if claims[0].type == "pharmacy" else (len(claims) + 7) // 10
    for claim in by_age[:oldest]:
        claim.is_crossover = True
    for claim in (*by_age[:oldest], *by_age[oldest + 9 :: 25]):
        claim.paid_by_other = claim.charge // 5
