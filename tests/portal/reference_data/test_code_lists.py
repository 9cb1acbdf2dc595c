"""Code lists in their publishers' layouts, and which edition judges a code on a day.

The files are written here from the publishers' record layouts. Their descriptions are invented.
"""

import io
import zipfile
from datetime import date

import openpyxl
import pytest

from portal.reference_data import snapshots
from portal.reference_data.code_lists import actions, packaged
from portal.reference_data.code_lists.editions import CodeLists, Span
from portal.reference_data.models import CodeListEdition


def order_file(*codes):
    lines = (
        f"{n:05} {code:<7} {flag} {'Short words':<60} Long words, with a comma\r\n"
        for n, (code, flag) in enumerate(codes, 1)
    )
    return "".join(lines).encode()


def codes_file(*codes):
    return "".join(f"{code:<7} Some words, with a comma\n" for code in codes).encode()


def hcpcs_record(code, kind, added="", ended=""):
    start = f"{code:>5}00100{kind}Some words"
    return start if kind in (4, 8) else f"{start:<268}{added:<8}20160101{ended:<8}N"


def zipped(**files):
    target = io.BytesIO()
    with zipfile.ZipFile(target, "w") as archive:
        for name, content in files.items():
            archive.writestr(name.replace("__", "."), content)
    return target.getvalue()


def workbook(*rows):
    book, target = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(target)
    return target.getvalue()


def lists_of(world):
    return CodeLists.in_snapshot(snapshots.latest("code_lists", world.state))


def verdict(world, system, code, day):
    """Return "valid", "unjudged", or what is wrong with the code on that day."""
    on = date.fromisoformat(day)
    doubts = lists_of(world).doubts(system, {code: Span(on, on)})
    return (doubts[0].fault or "unjudged") if doubts else "valid"


def load(world, name, content, **options):
    source = world.load("code_lists", content, name=name, options=options)
    assert source.status == "loaded", source.problems
    return source


HCPCS_TEXT = "\r\n".join(
    [
        hcpcs_record("A1", 7, "20030101"),
        hcpcs_record("J1100", 3, "19860101"),
        hcpcs_record("J1100", 4),
        hcpcs_record("G0477", 3, "20160401", "20160930"),
    ]
).encode()
HCPCS_SHEET = workbook(
    ["HCPC", "SEQNUM", "RECID", "LONG DESCRIPTION", "ADD DT", "ACT EFF DT", "TERM DT"],
    ["   A1", "00100", "7", "A modifier", 20030101, 20030101, None],
    ["J1100", "00100", "3", "Words", 19860101, 20160901, None],
    ["G0477", "00100", 3, "Words", 20160401, 20160401, 20160930],
    ["G0477", "00200", 4, "More words", None, None, None],
)
HCPCS_VERDICTS = {
    ("J1100", "2016-07-01"): "valid",
    ("G0477", "2016-09-30"): "valid",
    ("G0477", "2016-10-01"): "ended on Sep 30, 2016",
    ("J9999", "2016-12-31"): "is not in",
    ("J9999", "2017-01-01"): "unjudged",
    ("J9999", "2016-06-30"): "unjudged",
    ("99213", "2016-08-01"): "unjudged",
    ("D1110", "2016-08-01"): "unjudged",
}
PACKAGES = (
    b"PRODUCTID\tPRODUCTNDC\tNDCPACKAGECODE\tPACKAGEDESCRIPTION\tSTARTMARKETINGDATE\t"
    b"ENDMARKETINGDATE\tNDC_EXCLUDE_FLAG\tSAMPLE_PACKAGE\r\n"
    b"a\t0002-3230\t0002-3230-30\t30 in 1 BOTTLE (0002-3230-30)\t19400101\t\tN\tN\r\n"
    b"b\t12345-678\t12345-678-90\t1 CARTON (12345-678-90) / 1 VIAL (12345-678-01)\t20160301\t\tN\tN\r\n"
    b"c\t54321-9876\t54321-9876-5\t1 TUBE (54321-9876-5)\t20100101\t20160630\tN\tN\r\n"
)
PRODUCTS = (
    "PRODUCTID\tPRODUCTNDC\tPROPRIETARYNAME\tSTARTMARKETINGDATE\tENDMARKETINGDATE\r\n"
    "a\t0002-3230\tInvent\xe9d\t19400101\t\r\n"
).encode("cp1252")
X12_TEXT = (
    "1\tInvented words\nStart: 01/01/1995\n"
    "25\tInvented, with a Stop loss\nStart: 01/01/1995 | Stop: 04/01/2008\nNotes: Use 26.\n"
    "P12\tInvented words\nStart: 11/01/2013 | Last Modified: 07/01/2017\n"
)
X12_VERDICTS = {
    ("1", "2030-01-01"): "valid",
    ("25", "2008-04-01"): "valid",
    ("25", "2008-04-02"): "ended on Apr 1, 2008",
    ("P12", "2013-10-31"): "did not take effect until Nov 1, 2013",
    ("26", "2016-01-01"): "is not in",
}
# fmt: off
LAYOUTS = {
    "ICD-10-CM zip": (
        "2017-Code-Descriptions.zip",
        zipped(icd10cm_order_2017__txt=order_file(("J06", 0), ("J069", 1), ("I10", 1)),
               icd10cm_codes_2017__txt=codes_file("J069", "I10"),
               icd10cm_order_addenda_2017__txt=b"Add: 1 J999 Words\n", guide__pdf=b"%PDF-1.7"),
        {}, "icd10_diagnosis",
        {("J069", "2016-10-01"): "valid", ("I10", "2017-09-30"): "valid",
         ("J06", "2017-01-01"): "is a heading", ("J999", "2017-01-01"): "is not in",
         ("J999", "2016-09-30"): "unjudged", ("J999", "2017-10-01"): "unjudged"},
    ),
    "ICD-10-CM April codes": (
        "icd10cm-codes-April-2024.txt", codes_file("J069"), {}, "icd10_diagnosis",
        {("I10", "2024-03-31"): "unjudged", ("I10", "2024-04-01"): "is not in"},
    ),
    "ICD-10-PCS order": (
        "icd10pcs_order_2017.txt", order_file(("001", 0), ("0016070", 1), ("BW03ZZZ", 1)), {},
        "icd10_procedure",
        {("0016070", "2017-01-01"): "valid", ("0016071", "2017-01-01"): "is not in"},
    ),
    "ICD-9-CM": (
        "CMS32_DESC_LONG_DX.txt", b"0340  Words\nV202  Words\n", {"first_day": "2014-10-01"},
        "icd9_diagnosis", {("0340", "2015-09-30"): "valid", ("340", "2015-09-30"): "is not in"},
    ),
    "HCPCS text": ("HCPC2016_JUL_ANWEB.txt", HCPCS_TEXT, {}, "hcpcs", HCPCS_VERDICTS),
    "HCPCS sheet": ("HCPC2016_JUL_ANWEB.xlsx", HCPCS_SHEET, {}, "hcpcs", HCPCS_VERDICTS),
    "NUCC": (
        "nucc_taxonomy_161.csv",
        b'Code,Grouping,Classification,Specialization,Definition\n207Q00000X,A,B,,"Two\nlines"\n',
        {}, "taxonomy",
        {("207Q00000X", "2030-01-01"): "valid", ("207R00000X", "2016-07-01"): "is not in",
         ("207R00000X", "2016-06-30"): "unjudged"},
    ),
    "FDA zip": (
        "ndctext.zip", zipped(package__txt=PACKAGES, product__txt=PRODUCTS),
        {"first_day": "2016-01-01"}, "ndc",
        {("00002323030", "2016-01-01"): "valid", ("00002323099", "2016-01-01"): "is not in",
         ("12345067890", "2016-03-01"): "valid", ("12345067801", "2016-03-01"): "valid",
         ("12345067890", "2016-02-29"): "did not take effect", ("54321987605", "2016-06-30"): "valid",
         ("54321987605", "2016-07-01"): "ended on"},
    ),
    "FDA products": (
        "product.txt", PRODUCTS, {"first_day": "2016-01-01"}, "ndc",
        {("00002323099", "2016-01-01"): "valid", ("00002323130", "2016-01-01"): "is not in"},
    ),
    "X12 text": ("list.txt", X12_TEXT.encode("utf-16"), {}, "adjustment_reason", X12_VERDICTS),
    "X12 sheet": (
        "list.xlsx",
        workbook([1, "Words"], [None, "Start: 01/01/1995"],
                 [25, "Words\nStart: 01/01/1995 | Stop: 04/01/2008"], ["P12", "Words", "Start: 11/01/2013"]),
        {}, "adjustment_reason", X12_VERDICTS,
    ),
    "a table from Excel": (
        "codes.xlsx",
        workbook(["Our revenue codes"], ["Code", "Start", "End"], [450, date(2016, 1, 1), None],
                 [120, date(2016, 1, 1), date(2016, 3, 31)], [120, date(2016, 7, 1), None]),
        {"code_list": "revenue"}, "revenue",
        {("0450", "2016-01-01"): "valid", ("0450", "2015-12-31"): "unjudged",
         ("0120", "2016-04-01"): "ended on Mar 31, 2016", ("0120", "2016-07-01"): "valid"},
    ),
    "CMS's places of service": (
        "code_lists/place_of_service/2016-01-01_2016-12-31/list.csv",
        b"Place of Service Code(s),Place of Service Name\n1,Pharmacy\n28-30,Unassigned\n", {},
        "place_of_service",
        {("01", "2016-12-31"): "valid", ("28", "2016-12-31"): "is not in", ("28", "2017-01-01"): "unjudged"},
    ),
    "CPT alone": (
        "procedures.csv", b"code\n100\n99213\n", {"code_list": "hcpcs", "first_day": "2016-01-01"}, "hcpcs",
        {("00100", "2016-01-01"): "valid", ("99214", "2016-01-01"): "is not in",
         ("J1100", "2016-01-01"): "unjudged"},
    ),
}
REFUSED = {
    "no dates": ("package.txt", PACKAGES, {}, "which dates of service"),
    "no list": ("a.csv", b"code,start\n11,2016-01-01\n", {}, "which code list"),
    "another list": ("a.txt", HCPCS_TEXT, {"code_list": "ndc"}, "holds HCPCS Level II"),
    "ten digits": ("ndc.csv", b"code,start\n1234567890,2016-01-01\n", {}, 'row 2: "1234567890" is not'),
    "backward": ("pos.csv", b"code,start,end\n11,2016-01-02,2016-01-01\n", {}, "before it starts"),
    "cut short": ("HCPC2016_JUL.txt", HCPCS_TEXT[:-100], {}, "line 4: The record ends before"),
    "a stray line": ("icd10cm_2017.txt", order_file(("I10", 1)) + b"00002", {}, "line 2: The line"),
}
# fmt: on


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_list_is_read_as_its_publisher_lays_it_out(ohio, layout, subtests):
    name, content, options, system, expected = LAYOUTS[layout]

    load(ohio, name, content, **options)

    for (code, day), said in expected.items():
        with subtests.test(f"{code} on {day}"):
            assert verdict(ohio, system, code, day).startswith(said)


@pytest.mark.parametrize("fault", REFUSED)
def test_a_list_that_is_unclear_is_refused_with_the_cause(ohio, fault):
    name, content, options, cause = REFUSED[fault]

    source = ohio.load("code_lists", content, name=name, options=options)

    assert source.status == "refused"
    assert cause in "{where}: {message}".format(**source.problems[0])
    assert not CodeListEdition.unscoped.exists()


def test_editions_follow_one_another_in_whatever_order_they_come(ohio):
    load(ohio, "icd10cm_codes_april_2017.txt", codes_file("J069", "I160"))
    load(ohio, "icd10cm_codes_2017.txt", codes_file("J069"))
    load(ohio, "icd10cm_codes_2019.txt", codes_file("I160"))

    days = ("2017-03-31", "2017-04-01", "2017-10-01", "2018-10-01")
    said = [verdict(ohio, "icd10_diagnosis", "I160", day)[:9] for day in days]
    assert said == ["is not in", "valid", "unjudged", "valid"]
    assert lists_of(ohio).coverage("icd10_diagnosis") == (
        "Oct 1, 2016 to Sep 30, 2017; Oct 1, 2018 to Sep 30, 2019"
    )


def test_an_edition_is_replaced_only_by_itself_or_by_a_newer_one_that_spans_it(ohio):
    load(ohio, "HCPC2016_JUL_ANWEB.txt", HCPCS_TEXT)
    snapshot = snapshots.latest("code_lists", ohio.state)
    load(ohio, "HCPC2016_JUL_ANWEB.txt", HCPCS_TEXT)
    assert snapshots.latest("code_lists", ohio.state) == snapshot

    newer = HCPCS_TEXT + b"\r\n" + hcpcs_record("J9999", 3, "20170101").encode()
    load(ohio, "HCPC2017_JAN_ANWEB.txt", newer, first_day="2014-01-01")
    load(ohio, "old.txt", hcpcs_record("J1100", 3, "19860101").encode(), first_day="2010-01-01")

    statuses = CodeListEdition.unscoped.order_by("pk").values_list("status", flat=True)
    assert list(statuses) == ["replaced", "in_force", "in_force"]
    assert verdict(ohio, "hcpcs", "J9999", "2017-12-31") == "valid"
    assert verdict(ohio, "hcpcs", "J9999", "2016-12-31").startswith("did not take effect")


def test_the_administrator_loads_and_withdraws_a_list_and_a_plan_only_reads_it(ohio):
    upload = io.BytesIO(b"code\n450\n")
    upload.name = "a.csv"
    given = {"code_list": "revenue", "first_day": "2016-01-01"}
    assert ohio.browser("reviewer").post("/code-lists/", given).status_code == 403
    ohio.browser("administrator").post("/code-lists/", {"upload": upload, **given})
    upload.seek(0)
    by_api = {"file": upload, **given, "first_day": "2017-01-01"}
    assert ohio.api("administrator").post("/api/v1/code-lists/", by_api).status_code == 202
    ohio.finish()

    plan = ohio.api("submitter")
    later, first = plan.get("/api/v1/code-lists/").json()["results"]
    assert (first["first_day"], first["last_day"], first["codes"]) == ("2016-01-01", None, 1)
    assert b"Jan 1, 2016 onward" in ohio.browser("submitter").get("/code-lists/").content
    download = plan.get(f"/api/v1/code-lists/{later['id']}/download/")
    assert b"\n0450,,,yes,revenue,2017-01-01," in b"".join(download.streaming_content)
    assert plan.post(f"/api/v1/code-lists/{first['id']}/withdraw/").status_code == 403

    ohio.browser("administrator").post(f"/code-lists/{first['id']}/withdraw/")
    ohio.finish()
    assert lists_of(ohio).coverage("revenue") == "Jan 1, 2017 onward"


def test_the_included_release_judges_only_its_own_days(ohio):
    actions.load_included_list(by=ohio.member("administrator"))
    ohio.finish()

    assert 74_000 < CodeListEdition.unscoped.get().codes < 76_000
    assert verdict(ohio, "icd10_diagnosis", "J069", "2026-04-01") == "valid"
    assert verdict(ohio, "icd10_diagnosis", "J06", "2026-09-30").startswith("is a heading")
    assert verdict(ohio, "icd10_diagnosis", "J06", "2026-03-31") == "unjudged"


@pytest.mark.parametrize(
    ("system", "real", "invented"),
    [
        # S060X2A and Z2250 were deleted in October 2016.
        ("icd10_diagnosis", "J069 I10 T07XXXA QA00101 S060X2A Z2250 U071", "ZZZ99 Z99999 A29 4019 J0"),
        ("icd10_procedure", "0DTJ4ZZ BW03ZZZ XW033E5", "ZZZZZZZ 0DTJ4Z 0OTJ4ZZ"),
        ("icd9_diagnosis", "4019 V202 E8490 042", "J069 000 12"),
        ("hcpcs", "00100 99607 0001F 0001A J1100 D1110", "00000 99999 ZZZZZ 1234Q"),
        ("place_of_service", "01 11 27 99", "00 28 98 XX"),
        ("revenue", "0001 0022 0450 1002 3101", "0000 0050 9999 450"),
        ("adjustment_reason", "1 45 B13 P12 253", "999 ZZ1"),
        ("ndc", "00002323030 99999000101", "00000000000 99999999999 11111111111"),
        ("taxonomy", "207Q00000X 101YM0800X", "9999999999 207Q00000"),
    ],
)  # fmt: skip
def test_a_code_is_impossible_only_if_no_edition_could_have_it(system, real, invented):
    codes = f"{real} {invented}".split()

    found = [code for code in codes if packaged.why_impossible(system, code, date(2016, 7, 1))]

    assert found == invented.split()


def test_a_diagnosis_after_the_included_release_is_held_only_to_its_category():
    assert packaged.why_impossible("icd10_diagnosis", "J067", date(2026, 9, 30))
    assert not packaged.why_impossible("icd10_diagnosis", "J067", date(2026, 10, 1))
    assert packaged.why_impossible("icd10_diagnosis", "A291", date(2026, 10, 1))
