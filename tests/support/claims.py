"""Claims as rows of a flat table, with only what a test says about them."""

from itertools import count

_ids = count(1)
NPI, OTHER_NPI = "1234567893", "1245319599"


def claim(
    member="M1",
    served="2016-07-10",
    *,
    id=None,
    type="professional",
    lines=None,
    dx=(),
    px=(),
    **columns,
):
    """One claim's rows. `lines` gives what differs from line to line."""
    shared = {
        "claim_id": f"C{next(_ids)}" if id is None else id,
        "claim_type": type,
        "member_id": member,
        "claim_start_date": served,
        "billing_npi": NPI,
        **{f"diagnosis_code_{n}": code for n, code in enumerate(dx, 1)},
        **{f"procedure_code_{n}": code for n, code in enumerate(px, 1)},
        **columns,
    }
    return [shared | {"claim_line_number": n} | line for n, line in enumerate(lines or [{}], 1)]


def visit(member="M1", served="2016-07-10", code="99213", **columns):
    return claim(member, served, hcpcs_code=code, **columns)


def facility(member="M1", served="2016-07-10", bill="111", revenue="0120", **columns):
    return claim(
        member,
        served,
        type="institutional",
        bill_type_code=bill,
        revenue_center_code=revenue,
        **columns,
    )


def prescription(member="M1", served="2016-07-10", ndc="00002323030", rx="1", **columns):
    return claim(member, served, type="pharmacy", ndc_code=ndc, rx_number=rx, **columns)


def dental(member="M1", served="2016-07-10", code="D1110", **columns):
    """Has all of Oregon's minimum data set."""
    complete = {
        "member_first_name": "Pat",
        "member_last_name": "Sample",
        "charge_amount": "80.00",
        "service_unit_quantity": "1",
    }
    return claim(member, served, type="dental", hcpcs_code=code, **complete | columns)


def replacing(original):
    return {"frequency_code": "7", "original_claim_id": original}


def voiding(original):
    return {"frequency_code": "8", "original_claim_id": original}
