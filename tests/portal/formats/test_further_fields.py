"""What only the federal checks read: it comes out of each format, and through the flat layout."""

import csv
import io

from tests.support.edi import I, batch, office_visit, read, transmission, x837

NAMES = ("billing_taxonomy_code", "referring_npi", "admit_type_code", "allowed_amount")


def cells(result, names):
    return [tuple(row[name] for name in names) for row in csv.DictReader(io.StringIO(result.rows))]


def test_an_837_gives_the_billing_taxonomy_referral_admission_type_and_allowed_amount():
    stay = (
        "CLM*I1*500***11:A:1**A*Y*Y~DTP*434*RD8*20160701-20160703~CL1*3*1*01~HI*ABK:J189~HCP*02*420.5~"
        "NM1*71*1*ROE*AL****XX*1245319599~PRV*AT*PXC*207R00000X~NM1*DN*1*POE*ED****XX*1003000126~"
        "LX*1~SV2*120**500*DA*2~"
    )
    text = x837(stay, guide=I).replace("HL*1**20*1~", "HL*1**20*1~PRV*BI*PXC*282N00000X~")
    count = text.count("~") - 4

    result = read(text.replace(f"SE*{count - 1}*", f"SE*{count}*"))

    expected = [("282N00000X", "1003000126", "3", "420.50")]
    assert cells(result, NAMES) == expected
    assert cells(read(result.rows, "again.csv"), NAMES) == expected


def test_a_rendering_taxonomy_is_not_the_billing_providers_and_a_bad_amount_is_only_noted():
    rendered = "NM1*82*1*ROE*AL****XX*1245319599~PRV*PE*PXC*207Q00000X~"

    result = read(
        x837(office_visit(more=rendered) + "HCP*02*61~", office_visit("C2") + "HCP*02*n/a~")
    )

    assert cells(result, NAMES) == [("", "", "", "61.00"), ("", "", "", "")]
    assert [problem["code"] for problem in result.summary["problems"]] == ["reading_note"]


def test_a_prescription_gives_the_day_it_was_written():
    result = read(batch(transmission().replace("|D530", "|D530|DE20160708")))

    assert cells(result, ["prescribed_date"]) == [("2016-07-08",)]
    assert cells(read(result.rows, "again.csv"), ["prescribed_date"]) == [("2016-07-08",)]
