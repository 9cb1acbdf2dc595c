import gzip
import io
import zipfile

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter

from portal.formats.excerpts import excerpts_in
from tests.support import edi

HEADINGS = ["claim_id", "claim_type", "member_id", "claim_start_date", "hcpcs_code"]
ROWS = [
    ["C1", "professional", "M1", "2016-07-10", "99213"],
    ["C2", "professional", "M2", "31/31/2016", ""],
]
SECOND = list(zip(HEADINGS[:4], ROWS[1], strict=False))
X12 = edi.interchange(
    edi.group(
        edi.transaction_set(edi.body(edi.office_visit("C1"))),
        edi.transaction_set(edi.body(edi.office_visit("C2")), "0002"),
    )
)
# Counted from ST, as an acknowledgment counts: 1 for ST, and then those before CLM.
CLM = 2 + edi.body(edi.office_visit()).partition("CLM*")[0].count("~")


def text(mark=",", top="", headings=HEADINGS):
    return top + "".join(mark.join(row) + "\r\n" for row in [headings, *ROWS])


def workbook():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        for name, rows in (("Q2", [HEADINGS, ROWS[0], ROWS[0]]), ("Q3", [HEADINGS, *ROWS])):
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return file.getvalue()


def parquet():
    file = io.BytesIO()
    pq.write_table(pa.table(list(map(list, zip(*ROWS, strict=True))), names=HEADINGS), file)
    return file.getvalue()


def zipped(**files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def excerpt(folder, content, place, name="f"):
    (folder / "upload").write_bytes(content.encode() if isinstance(content, str) else content)
    return excerpts_in(folder / "upload", name, [place], folder).get(place)


@pytest.mark.parametrize(
    ("content", "place"),
    [
        pytest.param(text(), "f, row 3, claim_start_date", id="commas"),
        pytest.param(text("|"), "f, row 3", id="bars"),
        pytest.param(text("\t").encode("utf-16"), "f, row 3", id="utf-16"),
        pytest.param(text(top="July claims\n\n"), "f, row 5", id="a title above"),
        pytest.param(gzip.compress(text().encode(), mtime=0), "f, row 3", id="gzip"),
        pytest.param(zipped(a=X12, b=text(";")), "f, b, row 3", id="zip"),
        pytest.param(workbook(), 'f, sheet "Q3", row 3, claim_start_date', id="workbook"),
        pytest.param(parquet(), "f, row 2", id="parquet"),
    ],
)
def test_a_row_comes_with_its_headings(tmp_path, content, place):
    assert excerpt(tmp_path, content, place) == SECOND


def test_a_file_keeps_its_own_headings_and_its_name_may_look_like_a_place(tmp_path):
    content = text(";", headings=["A", "B", "C", "D", "E"])
    found = excerpt(tmp_path, content, "x, row 2, row 3", name="x, row 2")
    assert found == list(zip("ABCD", ROWS[1], strict=False))


@pytest.mark.parametrize(
    "content",
    [X12, X12.replace("~", "~\r\n"), X12.replace("*", "|").replace("~", "\n")],
    ids=["plain", "line breaks", "other delimiters"],
)
def test_a_segment_is_found_in_its_own_transaction_set(tmp_path, content):
    found = excerpt(tmp_path, content, f"f, transaction set 0002, segment {CLM}, CLM02")
    assert [segment for _, segment in found] == [
        "NM1*85*2*CLINIC*****XX*1234567893~",
        "NM1*IL*1*DOE*JO****MI*M1~",
        "DMG*D8*19900101*F~",
        "CLM*C2*100***11:B:1*Y*A*Y*Y~",
        "HI*ABK:J069~",
    ]


def test_a_segment_is_found_beyond_the_first_piece_of_a_long_set(tmp_path, monkeypatch):
    monkeypatch.setattr("portal.formats.x12.scanner.CHUNK_BYTES", 6000)
    loops = (edi.subscriber(f"M{n}", level=n + 2) + edi.office_visit(f"C{n}") for n in range(1, 99))
    body = edi.body(edi.office_visit("C0")) + "".join(loops)
    number = 2 + body.partition("CLM*C90*")[0].count("~")
    content = edi.interchange(edi.group(edi.transaction_set(body)))
    found = excerpt(tmp_path, content, f"f, transaction set 0001, segment {number}")
    provider, member, _, claim, _ = (segment for _, segment in found)
    assert "CLINIC" in provider and member.endswith("*M90~") and claim.startswith("CLM*C90*")


def test_a_pharmacy_record_shows_its_fields_apart(tmp_path):
    content = edi.batch(edi.transmission(member="M1"), edi.transmission(member="M2"))
    ((_, found),) = excerpt(tmp_path, content, "f, batch 0000001, record 3, 302-C2")
    assert "|AM04|C2M2 |AM01" in found


@pytest.mark.parametrize(
    ("content", "place"),
    [(text(), "f, row 9"), (text(), "f"), (b"PK\x03\x04 cut short", "f, row 1"), (b"", "f, row 1")],
)
def test_a_place_that_is_not_there_has_no_excerpt(tmp_path, content, place):
    assert excerpt(tmp_path, content, place) is None
