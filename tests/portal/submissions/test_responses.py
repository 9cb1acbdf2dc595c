import io
import re

import openpyxl
import pypdf
from pyx12.params import params
from pyx12.x12n_document import x12n_document

from portal import storage
from tests.support import needs
from tests.support.claims import visit
from tests.support.edi import (
    batch,
    body,
    group,
    interchange,
    office_visit,
    transaction_set,
    transmission,
    x837,
)


def response(submission, kind):
    return storage.path_of(submission.responses.get(kind=kind).file).read_bytes()


def segments(submission, kind, *tags):
    found = response(submission, kind).decode().replace("\n", "").split("~")
    return [segment for segment in found if segment.split("*")[0] in tags]


def assert_valid(submission, kind):
    assert x12n_document(params(), io.StringIO(response(submission, kind).decode()), None, None), (
        kind
    )


def test_acknowledgments_say_what_became_of_each_set_and_claim(ohio):
    ohio.enroll("M1")
    claims = [office_visit("GOOD"), office_visit("TWIN"), office_visit("", day="")]
    sets = [
        transaction_set(body(*claims), "0001"),
        transaction_set(body(office_visit("LOST"), member="M2"), "0002"),
        transaction_set(body().replace("NM1*85", "NM1*87"), "0003").replace("SE*21", "SE*20"),
    ]
    # With other delimiters, a name can hold ours.
    content = (
        interchange(group(*sets), number=77)
        .translate(str.maketrans("*:~", "|>!"))
        .replace("DOE", "O*D~E:É")
    )

    submission = ohio.upload(content.encode(), received="2016-10-05")

    assert_valid(submission, "999")
    assert_valid(submission, "277CA")
    assert segments(submission, "TA1", "TA1") == ["TA1*000000077*160801*1200*A*000"]
    assert segments(submission, "999", "IK3", "IK5", "AK9") == [
        "IK5*A",
        "IK5*A",
        "IK3*NM1*11*2010*3",
        "IK5*R*4*5",
        "AK9*P*3*3*2",
    ]
    assert segments(submission, "277CA", "STC", "QTY") == [
        *("STC*A1:19:PR*20161231*WQ*300", "QTY*90*1", "QTY*AA*2", "STC*A1:19:PR**WQ*300"),
        *("STC*A2:20*20161231*WQ*100", "STC*A3:78*20161231*U*100", "STC*A6:21*20161231*U*100"),
        *(
            "STC*A1:19:PR*20161231*WQ*100",
            "QTY*AA*1",
            "STC*A1:19:PR**WQ*100",
            "STC*A7:88:QC*20161231*U*100",
        ),
    ]
    assert f"REF*1K*{submission.control_number(1)}" in segments(submission, "277CA", "REF")
    assert "NM1*QC*1*O D E E*JO****MI*M1" in segments(submission, "277CA", "NM1")
    assert [segment[4:6] for segment in segments(submission, "824", "OTI")] == [
        "TP",
        "IR",
        "IR",
        "TP",
        "IR",
        "TR",
    ]
    assert (
        segments(submission, "824", "RED")[0]
        == 'RED*It repeats claim "GOOD", earlier in this file.****ZZ*DUPLICATE'
    )
    numbers = [segments(submission, kind, "IEA")[0][-9:] for kind in ("TA1", "999", "277CA", "824")]
    assert len(set(numbers)) == 4
    for text in re.findall(r"ST\*824.*?SE\*\d+", response(submission, "824").decode(), re.S):
        assert text.count("~") + 1 == int(text.rpartition("*")[2])


def test_a_pended_claim_is_acknowledged_as_received(oregon):
    submission = oregon.upload(x837().encode())

    assert_valid(submission, "277CA")
    assert segments(submission, "277CA", "STC")[2].startswith("STC*A1:88:QC*20161231*WQ")


def test_a_broken_interchange_gets_a_ta1_and_no_more(ohio):
    submission = ohio.upload(x837().replace("IEA*1*000000001", "IEA*1*000000002").encode())

    assert segments(submission, "TA1", "TA1") == ["TA1*000000001*160801*1200*R*001"]
    assert [each.kind for each in submission.responses.all()] == ["errors", "TA1"]


def test_a_file_that_the_states_rules_refuse_is_not_acknowledged_as_accepted(ohio):
    ohio.plan.in_production = False
    ohio.plan.save()

    submission = ohio.upload(x837().encode(), by=ohio.member("submitter"))

    assert_valid(submission, "999")
    assert segments(submission, "999", "IK5", "AK9") == ["IK5*R", "AK9*R*1*1*0"]
    assert segments(submission, "824", "RED")[0].endswith("*ZZ*NOT_IN_PRODUCTION")


def test_the_ncpdp_response_answers_each_transmission(ohio):
    ohio.enroll("M1")

    submission = ohio.upload(
        batch(transmission(), transmission(member="M2"), transmission("B2")).encode()
    )

    header, *details, trailer = re.findall("\x02.*?\x03", response(submission, "NCPDP").decode())
    assert (len(header), header[1:4], header[28:35], len(trailer), trailer[10:20]) == (
        75,
        "00R",
        "0000001",
        56,
        "0000000005",
    )
    assert [detail[3:13] for detail in details] == ["0000000001", "0000000002", "0000000003"]
    assert [re.findall("\x1c(AN.|FB..)", detail) for detail in details] == [
        ["ANC"],
        ["ANR", "FB65"],
        ["ANA"],
    ]
    assert f"\x1cF3{submission.control_number(1)}" in details[0]


def test_the_error_report_opens_with_a_summary_and_keeps_text_as_text(ohio):
    ohio.enroll("M1")

    submission = ohio.submit(visit("X", id="=HYPERLINK(1)"), visit("Y"), visit(), visit())

    summary, failed, _ = openpyxl.load_workbook(
        io.BytesIO(response(submission, "errors"))
    ).worksheets
    causes = list(summary.iter_rows(min_row=7, values_only=True))
    assert [row[:3] for row in causes] == [
        ("Member not enrolled on the date of service", "Rejected", 2),
        ("Exact duplicate", "Rejected", 1),
    ]
    assert "send a replacement" in causes[1][3]
    assert (failed.max_row, failed["A2"].value, failed["A2"].data_type) == (4, "=HYPERLINK(1)", "s")
    assert failed["H2"].value == "claims.csv, row 2"


def test_the_receipt_names_the_bytes_and_the_counts(ohio):
    name = "<i>july</i>.csv"
    needs.pango()
    submission = ohio.submit(visit(), name=name)

    receipt = ohio.browser("submitter").get(f"/submissions/{submission.pk}/downloads/receipt/")

    text = pypdf.PdfReader(io.BytesIO(receipt.content)).pages[0].extract_text()
    assert submission.sha256 in text.replace("\n", "")
    assert name in text
    assert "Member not enrolled" in text
