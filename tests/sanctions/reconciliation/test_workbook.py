"""The workbook, edited with openpyxl and recalculated by LibreOffice."""

import io
import subprocess

import openpyxl
import pytest

from portal.problems import BadInput
from portal.web.uploads import Upload
from sanctions.reconciliation.actions import drafts
from sanctions.reconciliation.calculation.tables import Answers
from sanctions.reconciliation.workbook.writing import workbook_of
from sanctions.reconciliation.worksheet_state import WorksheetState
from tests.sanctions.reconciliation.story import ADJUSTMENTS, VARIANCES
from tests.support import needs

LEDGER = Upload.of("Ledger, March.pdf", b"%PDF-")


def opened(content, **options):
    return openpyxl.load_workbook(io.BytesIO(content), **options)


def saved(book):
    target = io.BytesIO()
    book.save(target)
    return target.getvalue()


def filled_in(story):
    """With the story's adjustments. Inpatient is row 5 of Tables B and C, and pharmacy row 7."""
    book = opened(workbook_of(story.standing))
    book["Table B"]["C5"], book["Table B"]["C7"], book["Table C"]["D5"] = 200, -200, -1800
    for row in range(5, 9):
        book["Variances"][f"F{row}"] = f"Reason {row}"
        book["Variances"][f"G{row}"] = "ledger, march.PDF"
    return book


def upload(story, content, documents=(LEDGER,), name="ours.xlsx"):
    workbook = Upload.of(name, content if isinstance(content, bytes) else saved(content))
    return drafts.upload_workbook(
        worksheet=story.worksheet, workbook=workbook, documents=documents, by=story.officer
    )


def adjustments(version):
    return version.answers.model_copy(update={"responses": {}})


def through_libreoffice(folder, **books):
    """openpyxl saves formulas without their results, so LibreOffice has to work each one out."""
    for name, book in books.items():
        book.save(folder / f"{name}.xlsx")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", "xlsx", "--outdir", folder / "out"]
    files = [folder / f"{name}.xlsx" for name in books]
    subprocess.run(
        [needs.program("soffice"), profile, *convert, *files], check=True, capture_output=True
    )
    return [(folder / "out" / file.name).read_bytes() for file in files]


def results(content):
    return {
        f"{sheet.title}!{cell.coordinate}": round(cell.value, 9)
        if isinstance(cell.value, float)
        else cell.value
        for sheet in opened(content, data_only=True)
        for row in sheet.iter_rows()
        for cell in row
        if cell.value not in (None, "")
    }


def test_libreoffice_and_the_server_agree_on_every_cell(released, tmp_path):
    untouched, edited = workbook_of(released.standing), filled_in(released)
    edited["Table B"]["D5"] = "=-(400+10)"  # 7,790 against 8,200 is exactly 0.95
    edited["Table C"]["D7"] = -47.62  # 1,000 against 952.38 is just over 1.05
    edited["Table C"]["H11"] = -1  # primary care is left with no units reported

    as_sent, resaved = through_libreoffice(tmp_path, untouched=opened(untouched), edited=edited)
    version = upload(released, resaved)

    assert results(as_sent) == results(untouched)
    shown, by_server = results(resaved), results(workbook_of(released.standing))
    assert [shown[f"Variances!H{row}"] for row in (5, 7)] == ["Answered", "adjustments into range"]
    assert (shown["Variances!D5"], shown["Table B!K11"]) == (0.95, "No ratio")
    differing = {cell for cell in shown | by_server if shown.get(cell) != by_server.get(cell)}
    # The version number, and the document's name as it was typed.
    assert differing == {"Start!B18", *(f"Variances!G{row}" for row in range(5, 9))}
    assert version.notes == []


def test_only_the_plans_cells_are_unlocked_and_its_text_stays_text(released):
    words = '=HYPERLINK("x")\nsecond line'
    before = released.save(words=words)
    content = workbook_of(released.standing)
    book = opened(content)

    assert all(sheet.protection.sheet for sheet in book)
    assert [
        cell.column_letter for cell in book["Table B"][5] if not cell.protection.locked
    ] == list("CDGH")
    assert all(cell.protection.locked for row in book["Table A"] for cell in row)
    assert (book["Variances"]["F5"].value, book["Variances"]["F5"].data_type) == (words, "s")
    assert upload(released, content, ()).answers == before.answers


def test_an_upload_trusts_no_cell_of_the_states(released):
    book = opened(workbook_of(released.standing))
    book["Table A"]["B5"] = book["Table B"]["B5"] = book["Table B"]["E5"] = 10000
    book["Start"]["B13"] = 0.5
    book["Variances"]["D5"], book["Variances"]["H5"] = 1, "Answered"
    book["Variances"].delete_rows(6, 3)

    version = upload(released, book, ())

    assert (version.answers, version.complete) == (Answers(), False)
    assert [v.adjusted.ratio_text for v in released.standing.assessment.unanswered] == [
        "0.800",
        "0.800",
        "1.200",
        "1.200",
    ]
    assert [note["where"] for note in version.notes] == ['ours.xlsx, sheet "Table A", cell B5']


def test_rows_columns_notes_and_sheets_can_be_added(released):
    book = filled_in(released)
    table_b, table_c, variances = book["Table B"], book["Table C"], book["Variances"]
    table_c["D5"] = "($1,000.00)"
    table_c.insert_rows(6, 2)
    table_c["A6"], table_c["D6"] = "inpatient ", -800.004
    table_c["A7"], table_c["C7"] = "Checked with finance", "see e-mail"
    table_c["D30"] = 99
    table_b["M5"] = "a note"
    table_b.insert_rows(1, 3)
    table_b.insert_cols(1, 2)
    variances.append(["Inpatient", "Dollars", None, None, None, "More.", "absent.pdf"])
    book["Start"]["A4"] = "STATE:"
    book["Start"].insert_rows(2)
    book.create_sheet("Scratch", 0)["A1"] = "=1/0"

    version = upload(released, book)

    assert adjustments(version) == Answers(**ADJUSTMENTS)
    assert version.answers.response(VARIANCES[0]).explanation == "Reason 5\n\nMore."
    assert version.complete
    assert [note["where"].removeprefix("ours.xlsx, sheet ") for note in version.notes] == [
        '"Table C", cell D30',
        '"Variances", cell G9',
    ]


def test_errors_name_the_sheet_and_the_cell(released, subtests):
    book = filled_in(released)
    for sheet, cell, value, message in (
        ("Table B", "D6", "about 5", 'D6: "about 5" is not a number'),
        ("Table B", "D6", True, 'D6: "True" is not a number'),
        ("Table B", "H6", "#REF!", "H6: The cell shows the error #REF!"),
        ("Table C", "D6", "=1+1", "D6: The formula was saved without its result"),
        ("Table C", "D6", 1e13, "D6: .* is too large"),
        ("Table B", "C7", -199.99, r"C15: The dollars moved net to \$0.01"),
        ("Table C", "G8", 3, "G15: The units moved net to 3,"),
        ("Table B", "A5", "Hospice", "C5: The row has a figure, but no category"),
        ("Table B", "M4", "Dollars moved", "M4: A second column"),
        ("Variances", "F5", "x" * 20_001, "F5: An explanation can have 20,000"),
        ("Start", "B19", 2, "B19: Planwatch does not read this format"),
    ):
        before, book[sheet][cell] = book[sheet][cell].value, value
        with (
            subtests.test(message),
            pytest.raises(BadInput, match=f'^ours.xlsx, sheet "{sheet}", cell {message}'),
        ):
            upload(released, book)
        book[sheet][cell] = before

    assert not released.worksheet.versions.exists()
    assert not released.worksheet.documents.exists()


def test_the_wrong_file_is_refused_by_name(released, clock, subtests):
    ours, first_half = workbook_of(released.standing), released.pk
    renamed = opened(ours)
    renamed["Table C"].title = "Mine"
    released.file(plan="B").release()
    of_plan_b = workbook_of(WorksheetState(released.cycle.worksheets.get(plan__code="B")))
    clock("2022-11-30")
    of_the_final = workbook_of(released.open("final").file().release().standing)
    released.pk = first_half

    for content, message in (
        (of_plan_b, "cell B6: This is the Q1/Q2 2021 workbook of Plan B of new-york"),
        (of_the_final, "cell B8: This is the Final 2021 workbook .* only the Q1/Q2 2021"),
        (saved(renamed), 'The sheet "Table C" is missing'),
        (saved(openpyxl.Workbook()), 'The sheet "Start" is missing'),
        (b"a,b\n1,2\n", "This is not a workbook"),
        (ours[:3000], "damaged or cut short"),
        (b"", "The file is empty"),
    ):
        with subtests.test(message), pytest.raises(BadInput, match=message):
            upload(released, content)


def test_a_later_upload_keeps_documents_and_says_what_it_replaces(released):
    stale = filled_in(released)
    for row in range(5, 9):
        stale["Variances"][f"G{row}"] = None
    typed = released.save(cost_report={"inpatient": {"other_dollars": "-1700"}})

    version = upload(released, stale, ())

    assert version.complete
    assert "replaces version 1" in version.notes[0]["message"]
    typed.refresh_from_db()
    assert typed.entered["cost_report"]["inpatient"]["other_dollars"] == "-1700"
