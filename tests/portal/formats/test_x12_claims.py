from datetime import date

from tests.support.edi import (
    HEADING,
    PROVIDER,
    D,
    I,
    group,
    interchange,
    office_visit,
    read,
    subscriber,
    transaction_set,
    x837,
)

MEDICARE = "SBR*P*18*******MB~AMT*D*70~NM1*IL*1*OTHER*NAME****MI*X9~NM1*PR*2*MEDICARE*****PI*MCARE~"
PLAN = (
    "SBR*S*18*******HM~{}NM1*IL*1*DOE*JO****MI*P9~NM1*PR*2*OUR PLAN*****PI*PLAN1~"
    "DTP*573*D8*20160720~REF*F8*PAYERS-OWN~"
)
LINE = "LX*1~SV1*HC:99213*100*UN*1***1~DTP*472*D8*20160710~"


def claim(middle="", lines=LINE, id="C1", frequency="1"):
    return f"CLM*{id}*100***11:B:{frequency}*Y*A*Y*Y~HI*ABK:J06.9~{middle}{lines}"


def test_only_the_plans_own_payment_is_kept():
    paid = (
        "SVD*PLAN1*20*HC:99213**1~CAS*CO*45*7**253*2**23*70*1~DTP*573*D8*20160720~"
        "SVD*MCARE*70*HC:99213**1~CAS*PR*2*30~"
    )
    other_rendering = "NM1*82*1~REF*G2*ELSEWHERE~"

    result = read(x837(claim(PLAN.format("AMT*D*20~") + MEDICARE + other_rendering, LINE + paid)))

    (found,), (line,) = result.claims, result.lines
    assert (found["member_id"], found["last_name"], found["rendering_npi"]) == ("M1", "DOE", None)
    assert (found["paid"], found["paid_date"], found["status"]) == (20, date(2016, 7, 20), "paid")
    assert (found["original_claim_id"], found["payer_claim_id"]) == (None, "PAYERS-OWN")
    assert (line["paid"], line["adjustments"]) == (20, ["CO:45:7:", "CO:253:2:", "CO:23:70:1"])


def test_zero_paid_alone_is_not_a_denial():
    result = read(
        x837(
            claim(PLAN.format("AMT*D*0~")),
            claim(PLAN.format("CAS*OA*23*100~AMT*D*0~")),
            claim(PLAN.format("CAS*CO*29*100~AMT*D*0~")),
            claim("CN1*05~" + PLAN.format("CAS*CO*24*100~AMT*D*0~")),
            claim(),
        )
    )

    assert [c["status"] for c in result.claims] == [
        "zero_paid",
        "zero_paid",
        "denied",
        "capitated",
        None,
    ]


def test_the_original_is_the_claims_own_ref_f8():
    (found,) = read(x837(claim("REF*F8*FIRST~" + PLAN.format(""), frequency="7"))).claims

    assert (found["frequency"], found["original_claim_id"]) == ("7", "FIRST")


def test_the_rendering_provider_is_the_lines_then_the_claims_then_the_billers():
    two_lines = LINE + "NM1*82*1*ON*LINE****XX*1111111112~" + LINE

    result = read(x837(claim("NM1*82*1*ON*CLAIM****XX*2222222224~", two_lines), claim()))

    assert [(line["rendering_npi"], line["rendering_source"]) for line in result.lines] == [
        ("1111111112", "line"),
        ("2222222224", "claim"),
        ("1234567893", "billing"),
    ]


def test_a_claim_may_hang_under_a_patient():
    patient = "HL*3*2*23*0~PAT*19~NM1*QC*1*DOE*KID~DMG*D8*20100505*M~"
    loops = (
        HEADING
        + PROVIDER
        + subscriber(children=1)
        + office_visit("C1")
        + patient
        + office_visit("C2")
    )

    result = read(interchange(group(transaction_set(loops))))

    assert [(c["member_id"], c["first_name"], c["birth_date"].year) for c in result.claims] == [
        ("M1", "JO", 1990),
        ("M1", "KID", 2010),
    ]


def test_an_institutional_claim_keeps_every_code_and_date():
    stay = (
        "CLM*I1*500***11:A:1**A*Y*Y~DTP*096*TM*1130~DTP*434*RD8*20150701-20150703~DTP*435*DT*201507010900~"
        "CL1*1*1*01~HI*BK:486~HI*BJ:78650~HI*DR:193~HI*BF:4019*BF:25000~HI*BF:V5861~"
        "HI*BR:8744:D8:20150701~HI*BQ:9904:D8:20150702~LX*1~SV2*120**500*DA*2~"
    )

    result = read(x837(stay, guide=I))

    (found,) = result.claims
    assert (found["bill_type"], found["drg"], found["disposition"]) == ("111", "193", "01")
    assert (found["admission_date"], found["end_date"]) == (date(2015, 7, 1), date(2015, 7, 3))
    assert (found["diagnosis_version"], found["primary_diagnosis"]) == (9, "486")
    assert (found["other_diagnoses"], found["procedures"]) == (
        ["4019", "25000", "V5861"],
        ["8744", "9904"],
    )
    assert found["other_codes"] == ["admit_type:1", "BJ:78650"]
    assert found["other_dates"] == ["096:1130"]
    assert (result.lines[0]["revenue_code"], result.lines[0]["start_date"]) == (
        "0120",
        date(2015, 7, 1),
    )


def test_a_dental_line_keeps_every_tooth():
    filling = "CLM*D1*90***11:B:1*Y*A*Y*Y~DTP*472*D8*20160710~LX*1~SV3*AD:D2392*90~TOO*JP*3*M:O~TOO*JP*4*D~"

    (line,) = read(x837(filling, guide=D)).lines

    assert (line["hcpcs"], line["teeth"], line["surfaces"], line["units"]) == (
        "D2392",
        ["3", "4"],
        ["MO", "D"],
        1,
    )


def test_a_fault_inside_a_claim_is_named_and_does_not_refuse_the_file():
    result = read(
        x837(
            office_visit(day="20160231"),
            office_visit().replace("*100***", "*1O0***"),
            "CLM*C3*100***11:B:1*Y*A*Y*Y~HI*ABK:J069~",
            office_visit(more="ZZZ*1~"),
            office_visit(),
        )
    )

    assert result.totals == (True, 5, 4, "400.00")
    assert result.problems.splitlines() == [
        (
            'file, transaction set 0001, segment 19, date of service: "20160231" is not a date. '
            "Write it as 20241231."
        ),
        'file, transaction set 0001, segment 21, total charge: "1O0" is not an amount. Write it as 1234.50.',
        "file, transaction set 0001, segment 26, DTP: The date of service is missing.",
        "file, transaction set 0001, segment 26, LX: The claim has no service line (LX, loop 2400).",
        "file, transaction set 0001, segment 29, ZZZ: This is not an 837 segment.",
    ]


def test_rows_read_back_as_the_same_rows_and_text_stays_text():
    first = read(x837(claim(PLAN.format("AMT*D*20~"), id="=1+1")))

    assert first.rows.splitlines()[1].startswith("'=1+1,1,M1,professional,2016-07-10")
    assert read(first.rows).rows == first.rows


def test_a_hospital_discharge_date_does_not_lengthen_a_practitioners_claim():
    (found,) = read(x837(office_visit(more="DTP*096*D8*20160720~"))).claims

    assert (found["end_date"].day, found["discharge_date"].day) == (10, 20)
