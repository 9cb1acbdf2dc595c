"""Who and what each of Minnesota's measures counts, at each boundary of its specification."""

from tests.measures.quality.cases import IN, MISSED, OUT, Cases, after
from tests.support.claims import claim, dental, facility, prescription, replacing, visit, voiding

DAY = "2013-06-10"
PROVIDERS = [
    {"npi": npi, "medicaid_id": umpi, "entity_type": entity, "provider_type": kind}
    for npi, umpi, entity, kind in [
        ("DOCTOR", "", "individual", "physician"),
        ("CLINIC", "", "group", "physician"),
        ("SYSTEM", "", "consolidated", "physician"),
        ("PSEUDO", "", "pseudo", "physician"),
        ("", "PLANUMPI", "group", "mco"),
        ("", "AIDE", "individual", "pca"),
        ("AGENCY", "", "group", "pca"),
        ("HOSPITAL", "", "group", "inpatient_hospital"),
        ("COUNSELOR", "", "individual", "mental_health"),
        ("DENTIST", "", "individual", "dental"),
    ]
]


def cases_of(world, population="FC_MA", born="1980-01-01"):
    world.load("providers", PROVIDERS)
    return Cases(world, 2013, population, born)


def seen(by, code="99213", served=DAY, billing="CLINIC", **columns):
    return visit(served=served, code=code, rendering_npi=by, billing_npi=billing, **columns)


def stay(first, last, **columns):
    columns = {"billing_npi": "HOSPITAL"} | columns
    return facility(served=first, claim_end_date=last, discharge_date=last, **columns)


def test_the_three_provider_measures(minnesota):
    cases = cases_of(minnesota)
    add = cases.add
    # Treating, pay-to, personal care.
    add("INDIVIDUAL", (IN, IN, OUT), seen("DOCTOR"))
    add("MNCARE", (IN, IN, OUT), seen("DOCTOR", "90801"), population="MNCARE")
    for number in ("CLINIC", "SYSTEM", "PSEUDO", "PLANUMPI", "UNKNOWN"):
        add(f"BY-{number}", (MISSED, IN, OUT), seen(number))
    add("BLANK-UNDER-GROUP", (MISSED, IN, OUT), seen(""))
    add("BLANK-UNDER-DOCTOR", (IN, IN, OUT), seen("", billing="DOCTOR"))
    add("BOTH-BLANK", (MISSED, MISSED, OUT), seen("", billing=""))
    for number in ("PSEUDO", "PLANUMPI", "UNKNOWN"):
        add(f"PAY-{number}", (IN, MISSED, OUT), seen("DOCTOR", billing=number))
    add("PAY-UMPI", (IN, IN, OUT), seen("DOCTOR", billing="AIDE"))
    add("UNLISTED-CODE", (OUT, IN, OUT), seen("DOCTOR", "90803"))
    add("FACILITY", (OUT, IN, OUT), stay(DAY, DAY, bill="131", hcpcs_code="99213"))
    add("DRUG", (OUT, OUT, OUT), prescription(served=DAY))
    add("TAXI", (OUT, OUT, OUT), seen("DOCTOR", "A0100"))
    add("AMBULANCE", (OUT, IN, OUT), seen("DOCTOR", "A0428"))
    add("INTERPRETED", (IN, IN, OUT), seen("DOCTOR", lines=[{}, {"hcpcs_code": "T1013"}]))
    add("TWO-LINES", ((1, 2), IN, OUT), seen("DOCTOR", lines=[{}, {"rendering_npi": "CLINIC"}]))
    add(
        "JAN-1-DEC-31",
        ((2, 2), (2, 2), OUT),
        *(seen("DOCTOR", served=d) for d in ("2013-01-01", "2013-12-31")),
    )
    add(
        "OTHER-YEARS",
        (OUT, OUT, OUT),
        *(seen("DOCTOR", served=d) for d in ("2012-12-31", "2014-01-01")),
    )
    add("DENIED", (IN, IN, OUT), seen("DOCTOR", claim_status="denied", carc="29"))
    add("DUPLICATE", (OUT, OUT, OUT), seen("DOCTOR", claim_status="denied", carc="CO-18"))
    priced = {"paid_amount": "50", "carc": "18"}
    add("DUPLICATE-PRICED", (OUT, OUT, OUT), seen("DOCTOR", claim_status="denied", **priced))
    add("PAID-WITH-18", (IN, IN, OUT), seen("DOCTOR", claim_status="paid", **priced))
    add("DUPLICATE-LINE", (IN, IN, OUT), seen("DOCTOR", lines=[{}, {"carc": "18"}]))
    add("MAY-31", (IN, IN, OUT))
    cases.send("MAY-31", seen("DOCTOR"), received="2014-05-31")
    add("JUNE-1", (OUT, OUT, OUT))
    cases.send("JUNE-1", seen("DOCTOR"), received="2014-06-01")
    add("VOIDED", (OUT, OUT, OUT), seen("DOCTOR", id="V1"))
    cases.send("VOIDED", seen("DOCTOR", **voiding("V1")), received="2014-05-31")
    add("VOIDED-LATE", (IN, IN, OUT), seen("DOCTOR", id="V2"))
    cases.send("VOIDED-LATE", seen("DOCTOR", **voiding("V2")), received="2014-06-01")
    add("MENDED", (IN, IN, OUT), seen("CLINIC", id="R1"))
    cases.send("MENDED", seen("DOCTOR", **replacing("R1")), received="2014-05-31")
    add("MENDED-LATE", (MISSED, IN, OUT), seen("CLINIC", id="R2"))
    cases.send("MENDED-LATE", seen("DOCTOR", **replacing("R2")), received="2014-06-01")
    add("SENIOR", (OUT, OUT, OUT), seen("DOCTOR"), population="MSHO")

    add("AIDE", (OUT, IN, IN), seen("AIDE", "T1019"))
    add("AIDE-SENIOR", (OUT, OUT, IN), seen("AIDE", "T1019"), population="MSC")
    add(
        "AIDE-WAIVER",
        (OUT, OUT, OUT),
        seen("AIDE", "T1019", hcpcs_modifier_1="UC"),
        population="MSHO",
    )
    add("AIDE-SNBC", (OUT, OUT, OUT), seen("AIDE", "T1019"), population="SNBC")
    add("SUPERVISION", (OUT, IN, OUT), seen("AIDE", "T1019", hcpcs_modifier_2="UA"))
    add("AIDE-BILLS", (OUT, IN, MISSED), seen("AIDE", "T1019", billing="AIDE"))
    add("AIDE-BLANK", (OUT, IN, MISSED), seen("", "T1019", billing="AIDE"))
    add("AIDE-IS-GROUP", (OUT, IN, MISSED), seen("AGENCY", "T1019"))
    add("AIDE-IS-DOCTOR", (OUT, IN, MISSED), seen("DOCTOR", "T1019"))
    add(
        "AIDE-ON-837I",
        (OUT, IN, MISSED),
        stay(DAY, DAY, bill="321", hcpcs_code="T1019", rendering_npi="AIDE"),
    )
    # Plan B holds only the seniors' contract.
    add("B", (OUT, OUT, OUT), plan="B", population="MSHO")
    cases.send("B", seen("DOCTOR"), seen("CLINIC", "S5130"), stay(DAY, DAY, bill="211"), plan="B")

    run = cases.load()

    for index, key in enumerate(["treating_provider", "pay_to_provider", "pca_provider"]):
        expected = {name: each[index] for name, each in cases.expected.items()}
        cases.check(run.results.get(measure=key), expected=expected)
    seniors = {r.measure: r for r in minnesota.run("2013", plan="B").results.all()}
    assert (seniors["pay_to_provider"].numerator, seniors["pay_to_provider"].denominator) == IN
    assert seniors["treating_provider"].extra["share_exact"] == "1"
    assert run.results.get(measure="treating_provider").extra["share_exact"] == "0"
    assert [key for key, r in seniors.items() if r.extra.get("applies", True)] == [
        "treating_provider",
        "pay_to_provider",
        "pca_provider",
    ]


def test_lead_screening(minnesota):
    # Born March 15, 2011: 9 months old on December 15, 2011, and 30 on September 15, 2013.
    cases = cases_of(minnesota, born="2011-03-15")
    add = cases.add

    def tested(day):
        return visit(served=day, code="83655")

    add("DAY-BEFORE-9", MISSED, tested("2011-12-14"))
    add("AT-9", IN, tested("2011-12-15"))
    add("AT-30", IN, tested("2013-09-15"))
    add("DAY-AFTER-30", MISSED, tested("2013-09-16"))
    add("TWICE", IN, tested("2012-05-01"), tested("2013-05-01"))
    add("9-IN-DECEMBER", MISSED, tested("2014-01-01"), born="2013-03-31")
    add("8-IN-DECEMBER", OUT, born="2013-04-01")
    add("30-IN-JANUARY", IN, tested("2011-04-01"), born="2010-07-01")
    add("31-IN-JANUARY", OUT, born="2010-06-30")
    add("JOINED-AT-30", MISSED, start="2013-09-30")
    add("JOINED-AT-31", OUT, start="2013-10-01")
    add("LEFT-LAST-YEAR", OUT, end="2012-12-31")
    add("SNBC", OUT, tested(DAY), population="SNBC")
    moved = [{"plan": "B", "end": "2013-03-31"}, {"start": "2013-04-01"}]
    add("OTHER-PLAN", IN, spans=moved)
    cases.send("OTHER-PLAN", tested("2013-02-02"), plan="B")
    add("OTHER-PLAN-LATE", MISSED, spans=moved)
    cases.send("OTHER-PLAN-LATE", tested("2013-02-02"), plan="B", received="2014-06-01")
    for name, expected in [
        ("REGISTRY", IN),
        ("REGISTRY-LATE", MISSED),
        ("FFS", IN),
        ("FFS-DENIED", MISSED),
        ("FFS-OTHER", MISSED),
    ]:
        add(name, expected)
    minnesota.load(
        "lead_registry",
        [
            {"member_id": "REGISTRY", "test_date": DAY, "received_date": "2014-05-31"},
            {"member_id": "REGISTRY-LATE", "test_date": DAY, "received_date": "2014-06-01"},
        ],
    )
    minnesota.load(
        "fee_for_service",
        [
            {
                "member_id": member,
                "claim_start_date": DAY,
                "hcpcs_code": code,
                "claim_status": status,
            }
            for member, code, status in [
                ("FFS", "83655", ""),
                ("FFS-DENIED", "83655", "denied"),
                ("FFS-OTHER", "99213", "paid"),
            ]
        ],
    )

    result = cases.load().results.get(measure="lead_screening")

    cases.check(result)
    assert minnesota.fraction("lead_screening", "2013", plan="B") == (1, 2)
    rows = (
        minnesota.browser("compliance")
        .get(f"/results/{result.pk}/rows/members/")
        .getvalue()
        .decode()
    )
    assert 'OTHER-PLAN,2011-03-15,33,2013-09-15,"Yes, by the state\'s other records",,,1,1' in rows
    assert "2013-02-02" not in rows


def test_emergency_visits_and_member_months(minnesota):
    cases = cases_of(minnesota)
    add, once, never = cases.add, (1, 0), OUT

    def emergency(day=DAY, **columns):
        return visit(served=day, code="99283", **columns)

    add("CODE", once, emergency())
    add(
        "REVENUE",
        (2, 0),
        stay(DAY, DAY, bill="131", revenue="0459"),
        stay("2013-07-01", "", bill="131", revenue="0981"),
    )
    add("SURGERY-IN-ED", once, visit(served=DAY, code="12001", place_of_service_code="23"))
    add("SURGERY-IN-OFFICE", never, visit(served=DAY, code="12001", place_of_service_code="11"))
    add("SAME-DAY", once, emergency(), stay(DAY, DAY, bill="131", revenue="0450"))
    add("ADMITTED-THAT-DAY", never, emergency(), stay(DAY, after(DAY, 3)))
    add("ADMITTED-NEXT-DAY", never, emergency(), stay(after(DAY, 1), after(DAY, 3), dx=["650"]))
    add("ADMITTED-DAY-2", once, emergency(), stay(after(DAY, 2), after(DAY, 3)))
    add("ADMITTED-NEW-YEAR", never, emergency("2013-12-31"), stay("2014-01-01", "2014-01-02"))
    add("ON-THE-STAY", never, stay(DAY, after(DAY, 3), revenue="0450"))
    add("PSYCHIATRIC", never, emergency(dx=["296.20"]))
    add("AGE-64", once, emergency(), born="1949-01-01")
    add("AGE-65", never, emergency(), born="1948-12-31")
    add("INFANT", once, emergency(), born="2013-05-20", start="2013-05-20")
    add("SNBC", never, emergency(), population="SNBC")
    add("ONE-DAY", never, start="2013-03-31", end="2013-03-31")

    run = cases.load()

    cases.check(run.results.get(measure="ed_rate"))
    # Twelve members all year, the infant from May, and one for a month. Admissions start at age 1.
    assert run.results.get(measure="ed_rate").denominator == 12 * 12 + 8 + 1
    assert run.results.get(measure="ed_rate").value == "52.29"  # 8,000 / 153
    assert run.results.get(measure="admission_rate").denominator == 12 * 12 + 1
    running = minnesota.result("ed_rate", "2013", as_of="2013-02-01")
    assert (running.denominator, running.status) == (12 * 2, "not_applicable")
    assert "no encounters" in running.reason


def test_admissions_and_readmissions(minnesota):
    cases = cases_of(minnesota)
    add, first = cases.add, ("2013-06-01", DAY)

    def then(days, **columns):
        return stay(after(DAY, days), after(DAY, days + 3), **columns)

    # Index admissions, and readmissions.
    add("ONE", (1, 0), stay(*first))
    add("NEXT-DAY", (1, 0), stay(*first), then(1))
    add("TWO-DAYS", (1, 1), stay(*first), then(2))
    add("DAY-30", (1, 1), stay(*first), then(30))
    add("DAY-31", (2, 0), stay(*first), then(31))
    add("FROM-MERGED-END", (1, 1), stay(*first), then(0), then(33))
    add("INSIDE-A-LONG-STAY", (1, 0), stay("2013-05-01", after(DAY, 20)), then(0), then(21))
    add("CHAIN", (1, 2), stay(*first), then(25), then(55))
    add("FROM-DECEMBER", (0, 1), stay("2012-12-20", "2012-12-25"), stay("2013-01-10", "2013-01-12"))
    add("OVER-NEW-YEAR", (0, 0), stay("2012-12-30", "2012-12-31"), stay("2013-01-01", "2013-01-05"))
    add("LAST-DAY", (1, 0), stay("2013-12-31", "2014-01-03"), stay("2014-01-10", "2014-01-12"))
    add("DIED", (0, 0), stay(*first, discharge_disposition_code="20"))
    add("DIED-AFTER-TRANSFER", (0, 0), stay(*first), then(0, discharge_disposition_code="41"))
    add("PREGNANT", (0, 0), stay(*first, dx=["486", "V22.2"]))
    add("PERINATAL", (0, 0), stay(*first, dx=["779.9"]))
    add("TRAFFIC-ICD-10", (1, 0), stay(*first, dx=["V30.0XXA"], diagnosis_code_type="icd-10-cm"))
    add("AFTER-A-BIRTH", (1, 0), stay(*first, dx=["650"]), then(10))
    add("DRG-432", (0, 0), stay(*first, drg_code="432"))
    add("DRG-433", (1, 0), stay(*first, drg_code="433"))
    add("BILL-119", (0, 0), stay(*first, bill="119"))
    add("NO-ROOM", (0, 0), stay(*first, revenue="0250"))
    add("NOT-A-HOSPITAL", (0, 0), stay(*first, billing_npi="CLINIC"))
    add("CONSOLIDATED", (1, 0), stay(*first, billing_npi="SYSTEM"))
    add("AGE-0", (0, 0), stay(*first), born="2013-01-01")
    add("AGE-1", (1, 0), stay(*first), born="2012-12-31")
    add("AGE-65", (0, 0), stay(*first), born="1948-12-31")
    add("LEFT-DURING-STAY", (1, 0), stay(*first), end="2013-06-01")

    run = cases.load()

    counts = cases.expected.items()
    cases.check(
        run.results.get(measure="admission_rate"), expected={n: (i, 0) for n, (i, _) in counts}
    )
    cases.check(
        run.results.get(measure="readmissions"), expected={n: (r, i + r) for n, (i, r) in counts}
    )


def test_treatment_initiation(minnesota):
    cases = cases_of(minnesota, "HENNEPIN")
    add = cases.add

    def treated(days=0, code="H0004", day=DAY, dx="303.90", **columns):
        return seen("", code, after(day, days), dx=["4019", dx], **columns)

    add("NOTHING-MORE", MISSED, treated())
    add("DAY-14", IN, treated(), treated(14))
    add("DAY-15", MISSED, treated(), treated(15))
    add("OTHER-DIAGNOSIS", MISSED, treated(), treated(3, dx="311"))
    add("TOBACCO", OUT, treated(dx="305.1"))
    add("SAME-DAY-SAME-PROVIDER", MISSED, treated(), treated(code="H0005"))
    add("SAME-DAY-OTHER-PROVIDER", IN, treated(code="99283"), treated(billing="COUNSELOR"))
    add("THEN-EMERGENCY", MISSED, treated(), treated(2, code="99283"))
    add("THEN-DETOX", MISSED, treated(), treated(2, code="H0010"))
    add("INPATIENT", IN, stay(DAY, after(DAY, 4), dx=["304.00"]))
    for name, expected, revenue in [("VIA-EMERGENCY", IN, "0450"), ("DETOX-STAY", MISSED, "0126")]:
        lines = [{}, {"revenue_center_code": revenue}]
        add(name, expected, stay(DAY, after(DAY, 4), dx=["304.00"], lines=lines))
    add("EMERGENCY-ONLY", MISSED, stay(DAY, DAY, bill="131", revenue="0450", dx=["304.00"]))
    add(
        "HOME-BY-DEC-1",
        IN,
        treated(day="2013-11-10"),
        stay("2013-11-20", "2013-12-01", dx=["304.00"]),
    )
    add(
        "HOME-ON-DEC-2",
        OUT,
        treated(day="2013-11-10"),
        stay("2013-11-20", "2013-12-02", dx=["304.00"]),
    )
    add("NOV-15", MISSED, treated(day="2013-11-15"))
    add("NOV-16", OUT, treated(day="2013-11-16"))
    add("60-DAYS-BEFORE", OUT, treated(day="2013-01-10"), treated(-60, day="2013-01-10"))
    add("61-DAYS-BEFORE", MISSED, treated(day="2013-01-10"), treated(-61, day="2013-01-10"))
    add("JUST-ENROLLED", MISSED, treated(), start=after(DAY, -60), end=after(DAY, 44))
    add("JOINED-LATE", OUT, treated(), start=after(DAY, -59))
    add("LEFT-EARLY", OUT, treated(), end=after(DAY, 43))
    add("SPANS-TOUCH", MISSED, treated(), spans=[{"end": DAY}, {"start": after(DAY, 1)}])
    add("A-DAY-MISSING", OUT, treated(), spans=[{"end": DAY}, {"start": after(DAY, 2)}])
    add("AGE-18", MISSED, treated(), born="1995-12-31")
    add("AGE-17", OUT, treated(), born="1996-01-01")
    add("FAMILIES", OUT, treated(), population="FC_MA")
    add("FFS", IN, treated())
    paid = {
        "member_id": "FFS",
        "claim_start_date": after(DAY, 5),
        "hcpcs_code": "H2035",
        "diagnosis_code_1": "303.90",
    }
    minnesota.load("fee_for_service", [paid])

    cases.check(cases.load().results.get(measure="aod_initiation"))


def test_follow_up_after_a_mental_health_stay(minnesota):
    cases = cases_of(minnesota, "HENNEPIN")
    add = cases.add

    def home(day=DAY, dx=("296.33",), **columns):
        return stay(after(day, -4), day, dx=dx, **columns)

    def counseled(days, by="COUNSELOR"):
        return seen(by, "90806", after(DAY, days))

    add("DAY-BEFORE", MISSED, home(), counseled(-1))
    add("DAY-0", IN, home(), counseled(0))
    add("DAY-30", IN, home(), counseled(30))
    add("DAY-31", MISSED, home(), counseled(31))
    add("FAMILY-DOCTOR", MISSED, home(), counseled(5, "DOCTOR"))
    add("DAY-PROGRAM", IN, home(), stay(after(DAY, 3), "", bill="131", revenue="0912"))
    add("DEC-1", MISSED, home("2013-12-01"))
    add("DEC-2", OUT, home("2013-12-02"))
    add("JAN-1", MISSED, home("2013-01-01"))
    add("SECONDARY", OUT, home(dx=["486", "296.33"]))
    add("UNLISTED", OUT, home(dx=["309.0"]))
    add("DIED", OUT, home(discharge_disposition_code="20"))
    add("TWO-STAYS", (1, 2), home(), counseled(3), home(after(DAY, 35)))
    add("READMITTED-DAY-30", MISSED, home(), counseled(3), home(after(DAY, 34)))
    add("READMITTED-RELATED", IN, home(), home(after(DAY, 20), dx=["309.0"]), counseled(45))
    add("READMITTED-MEDICAL", OUT, home(), counseled(3), home(after(DAY, 20), dx=["486"]))
    add("TRANSFERRED-MEDICAL", OUT, home(), home(after(DAY, 4), dx=["486"]))
    add("NURSING-HOME", OUT, home(), home(after(DAY, 4), bill="211"))
    add("ENROLLED-30", MISSED, home(), end=after(DAY, 30))
    add("ENROLLED-29", OUT, home(), end=after(DAY, 29))
    add("AGE-65", OUT, home(), born="1948-12-31")

    cases.check(cases.load().results.get(measure="mental_health_follow_up"))


def test_dental_visit(minnesota):
    cases = cases_of(minnesota, "HENNEPIN")
    add = cases.add
    add("VISIT", IN, dental(served="2013-12-31"), dental(served="2013-01-01"))
    add("OTHER-YEARS", MISSED, dental(served="2012-12-31"), dental(served="2014-01-01"))
    add("DENTIST-ON-837P", IN, seen("DENTIST", "D0120"))
    add("VARNISH-BY-DOCTOR", MISSED, seen("DOCTOR", "D1206"), claim(served=DAY))
    add("JULY-MISSING", MISSED, spans=[{"end": "2013-06-30"}, {"start": "2013-08-01"}])
    add("32-DAYS-MISSING", OUT, spans=[{"end": "2013-06-30"}, {"start": "2013-08-02"}])
    add("FROM-FEBRUARY", MISSED, start="2013-02-01")
    add("TO-NOVEMBER", MISSED, end="2013-11-30")
    add("TWO-GAPS", OUT, start="2013-01-02", end="2013-12-30")
    add("AGE-64", MISSED, born="1949-01-01")
    add("AGE-65", OUT, born="1948-12-31")

    run = cases.load()

    cases.check(run.results.get(measure="dental_visit"))
    assert run.results.get(measure="ed_rate").status == "not_applicable"
