"""Rows of text cells out of delimited text and workbooks, numbered as their owner sees them."""

import csv
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import TextIO

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetVisibleEnum

from portal.formats import limits
from portal.formats.documents import Document
from portal.formats.encodings import OR_WINDOWS
from portal.problems import BadInput

Rows = Iterator[tuple[int, list[str]]]
DELIMITERS = ",\t;|"
# Excel keeps 15 significant digits.
_EXACT_BELOW = 10**15
_DIMENSION = re.compile(rb'<dimension ref="[A-Z]+\d+:([A-Z]{1,3})(\d{1,9})"')


@dataclass(frozen=True)
class Grid:
    place: str
    rows: Callable[[], Rows]


def text_grids(document: Document) -> list[Grid]:
    """The file as each delimiter would split it. The header shows which is right."""
    return [Grid(document.name, partial(_text_rows, document, mark)) for mark in DELIMITERS]


def _text_rows(document: Document, delimiter: str) -> Rows:
    with document.path.open(encoding="utf-8-sig", errors=OR_WINDOWS, newline="") as file:
        reader = csv.reader(_lines(file), delimiter=delimiter, skipinitialspace=True)
        number = line = 0
        try:
            for number, cells in enumerate(reader, 1):
                spans_lines = reader.line_num > line + 1
                line = reader.line_num
                if spans_lines and _swallowed_rows(cells, delimiter):
                    raise _unclosed_quote(document, number)
                yield number, cells
        except csv.Error as error:
            raise _unclosed_quote(document, number + 1) from error


def _lines(file: TextIO) -> Iterator[str]:
    return iter(partial(file.readline, limits.RECORD_BYTES), "")


def _swallowed_rows(cells: list[str], delimiter: str) -> bool:
    """Whether a cell holds whole rows rather than a note with a line break in it."""
    return any(
        ("\n" in cell or "\r" in cell) and cell.count(delimiter) >= max(len(cells) - 1, 2)
        for cell in cells
    )


def _unclosed_quote(document: Document, number: int) -> BadInput:
    message = (
        'A cell runs on without end, most often because a quotation mark (") is never closed. '
        "Close or remove it."
    )
    return BadInput.at(f"{document.name}, row {number}", "unclosed_quote", message)


def sheet_grids(document: Document) -> Iterator[Grid]:
    with _workbook_errors(document):
        _check_dimensions(document)
        with document.path.open("rb") as file:
            workbook = CalamineWorkbook.from_filelike(file)
    for sheet in workbook.sheets_metadata:
        if sheet.visible == SheetVisibleEnum.Visible:
            with _workbook_errors(document):
                cells = workbook.get_sheet_by_name(sheet.name)
            place = f'{document.name}, sheet "{sheet.name}"'
            yield Grid(place, partial(_sheet_rows, document, cells))


@contextmanager
def _workbook_errors(document: Document) -> Iterator[None]:
    try:
        yield
    except (BadInput, GeneratorExit, KeyboardInterrupt, MemoryError, SystemExit):
        raise
    except PasswordError as error:
        message = "The workbook is locked with a password. Save it without one."
        raise BadInput.at(document.name, "bad_workbook", message) from error
    except BaseException as error:  # a panic in calamine's Rust code is not an Exception
        message = "The workbook is damaged. Open it, save it as XLSX or CSV, and send it again."
        raise BadInput.at(document.name, "bad_workbook", message) from error


def _check_dimensions(document: Document) -> None:
    """calamine holds a sheet's whole rectangle in memory, however empty it is."""
    if not zipfile.is_zipfile(document.path):
        return
    with zipfile.ZipFile(document.path) as archive:
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                with archive.open(name) as sheet:
                    corner = _DIMENSION.search(sheet.read(4096))
                if corner and _column(corner[1]) * int(corner[2]) > limits.WORKBOOK_CELLS:
                    message = (
                        f"A sheet reaches to cell {(corner[1] + corner[2]).decode()}, which is "
                        f"over {limits.WORKBOOK_CELLS:,} cells. Save it as CSV."
                    )
                    raise BadInput.at(document.name, "too_large", message)


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _sheet_rows(document: Document, sheet: CalamineSheet) -> Rows:
    if sheet.start is None:
        return
    with _workbook_errors(document):
        for number, cells in enumerate(sheet.iter_rows(), 1):
            yield number, [_cell_text(cell) for cell in cells]


def _cell_text(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, date):
        return cell.isoformat()[:10]
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return f"{cell:.15g}" if abs(cell) < _EXACT_BELOW else f"{cell:.14E}"
    return str(cell)
