"""A month of claims with planted faults, and each check's sides as counted by hand."""

from itertools import count

from tests.support import edi
from tests.support.claims import NPI, OTHER_NPI, claim, voiding
from tests.support.world import span

DOCTOR, ATYPICAL = OTHER_NPI, "7000001"
PROVIDERS = [
    {"npi": NPI, "entity_type": "group", "enrollment_start_date": "2016-01-01"},
    {"npi": DOCTOR, "entity_type": "individual", "enrollment_end_date": "2016-07-15"},
    {"medicaid_id": ATYPICAL, "entity_type": "group"},
]
MEMBERS = [span("M1"), span("M2", plan="B"), span("M3", "2016-07-03")]
# No two claims have the same charge, so that none is a duplicate by chance.
_charges = count(200)


def _paid(**columns):
    return {"paid_date": "2016-07-31", "charge_amount": next(_charges), **columns}


def stay(member="M1", served="2016-07-01", revenue=("0120", "0250"), **columns):
    usual = {
        "type": "institutional",
        "bill_type_code": "111",
        "admission_date": "2016-07-01",
        "claim_end_date": "2016-07-03",
        "discharge_date": "2016-07-03",
        "discharge_disposition_code": "01",
        "billing_taxonomy_code": "282N00000X",
        "dx": ["J189", "E119"],
        "lines": [{"revenue_center_code": code} for code in revenue],
    }
    return claim(member, served, **usual | _paid(paid_amount=100, allowed_amount=100) | columns)


def office(member="M1", served="2016-07-10", **columns):
    usual = {"place_of_service_code": "11", "hcpcs_code": "99213", "rendering_npi": DOCTOR}
    return claim(member, served, **usual | _paid(paid_amount=50, dx=["J069"]) | columns)


def drug(**columns):
    usual = {"type": "pharmacy", "ndc_code": "00002323030", "days_supply": 30, "quantity": 30}
    return claim(**usual | _paid(paid_amount=9) | columns)


def inpatient():
    twice = {"px": ["0BH17EZ"], "charge_amount": 150}
    return [
        stay(**twice),
        stay(**twice),
        stay(member=""),
        stay(discharge_date=""),
        stay(discharge_date="", discharge_disposition_code="30", dx=["J189"]),
        stay(paid_amount=0),
        stay(paid_amount=0, claim_status="denied", paid_date=""),
        stay(paid_amount=0, claim_status="capitated"),
        stay(paid_amount=0, crossover="yes"),
        stay(paid_amount=150, id="OVERPAID"),
        stay("M3", "2016-07-03"),
        stay(
            revenue=["0120"],
            billing_taxonomy_code="207R00000X",
            paid_date="",
            discharge_disposition_code="20",
        ),
        stay(bill_type_code=""),
        stay(**voiding("OVERPAID")),
    ]


def long_term():
    month = {"claim_end_date": "2016-07-31", "discharge_date": "", "billing_taxonomy_code": "JUNK"}
    return [
        stay(bill_type_code="211", revenue=["0120", "0183"], **month),
        stay(bill_type_code="181", claim_end_date="2016-07-10", discharge_date="2016-07-10"),
    ]


def other():
    outpatient = {"type": "institutional", "bill_type_code": "131", "revenue_center_code": "0120"}
    return [
        office(),
        office(served="2016-07-15"),
        office(served="2016-07-16"),
        office("M2"),
        office("NOBODY"),
        office(billing_npi="1234567890"),
        office(billing_npi=ATYPICAL),
        office(rendering_npi=""),
        office(hcpcs_code=""),
        office(lines=[{}, {"hcpcs_code": "36415", "paid_amount": 0, "carc": "97"}]),
        office(paid_amount=0),
        office(**outpatient, place_of_service_code="23", hcpcs_code="", rendering_npi=""),
        office(type="dental", hcpcs_code="D2140"),
        office(served="2015-08-30"),
        office(served=""),
    ]


def pharmacy():
    return [
        drug(rx_number=1, prescribed_date="2016-07-10"),
        drug(rx_number=2, days_supply="", quantity=1),
        drug(rx_number=3, days_supply=31, ndc_code="NOT A CODE"),
    ]


def send(world):
    """Send it all on August 5, 2016."""
    world.enroll(*MEMBERS)
    world.load("providers", PROVIDERS)
    world.submit(*inpatient(), *long_term(), *other(), *pharmacy(), received="2016-08-05")
    unpaid = edi.transmission().replace("|D530", "|D530|DE20160708")
    world.upload(edi.batch(unpaid).encode(), name="drugs.ncpdp", received="2016-08-05")


# Inpatient: 14 claims. 13 are not denied, 12 of those are originals, and 11 are not crossovers.
# Other services: 15 claims with 16 lines. Pharmacy: 4 claims.
BY_HAND = {
    "mis-79-037-37": (1, 12), "mcr-56-001-1": (1, 11), "rule-7183": (1, 13), "rule-7187": (2, 25),
    "exp-29-001-1": (1, 10), "exp-30-001-1": (1, 1), "mcr-64-001_1-5": (1, 1), "all-6-001-1": (1, 12),
    "mcr-59-005-5": (1, 12), "mcr-59-009-9": (2, 23), "mcr-59-001-13": (0, 12), "rule-7752": (1, 12),
    "rule-7194": (1, 11), "rule-7642": (1, 11), "mcr-62-001-1": (1, 12), "rule-7916": (0, 12),
    "mis-79-059-59": (1, 12), "mcr-62-005-5": (0, 11), "mis-79-004-4": (12, 12), "mis-80-013-13": (0, 23),
    "mcr-1-005-10": (1, 11), "mcr-1-004-16": (21, 11), "mcr-1-006-11": (2, 11), "mcr-1-015-13": (10, 11),
    "mcr-1-017-21": (10, 10), "mcr-1-010-2": (1, 11), "mcr-1-011-6": (1, 11), "mcr-1-009-4": (9, 11),
    "mcr-s-012-2": (12, 13), "mcr-1-001-18": (11, None),
    "mcr-5-011-20": (41, 2), "mcr-5-012-12": (1, 2), "mcr-62-006-6": (1, 2), "rule-7913": (1, 2),
    "rule-7722": (1, 15), "rule-7720": (1, 16), "rule-7196": (3, 14), "rule-7644": (2, 14),
    "rule-7907": (1, 15), "mis-83-005-5": (1, 15), "rule-7758": (0, 15), "rule-7923": (2, 14),
    "rule-7927": (1, 15), "mis-84-025-25": (1, 16), "rule-7349": (2, 16), "rule-7354": (1, 16),
    "all-15-002-2": (1, 16), "mcr-62-004-4": (1, 1), "exp-37-001_1-2": (1, 15), "all-35-001-1": (1, 1),
    "mcr-10-003-8": (14, 16), "mcr-10-007-9": (1, 16), "mcr-59-007-7": (0, 0), "mcr-10-001-24": (16, None),
    "mcr-17-006-3": (3, 4), "rule-7750": (1, 4), "mcr-17-004-5": (1, 4), "mcr-17-007-4": (1, 4),
    "mcr-17-003-6": (1, 2), "mis-85-009-9": (2, 4), "exp-41-001-1": (1, 4), "mis-85-007-7": (1, 1),
    "mis-85-021-21": (3, 4),
    "mcr-53-001-1": (2, None), "mcr-53-003-3": (33, None), "mcr-54-002-2": (0, None), "mcr-54-007-7": (15, 2),
}  # fmt: skip
