"""Read the layouts of code lists that are not tables with a header."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import NamedTuple

from portal.formats import limits
from portal.formats.documents import Document, Format
from portal.formats.encodings import decoded
from portal.formats.tables.data_rows import is_footer
from portal.formats.tables.grids import sheet_grids
from portal.problems import BadInput, Problem

Lines = Sequence[tuple[int, str]]

ORDER_FILE, CODES_FILE = "CMS order file", "CMS codes file"
HCPCS_TEXT, HCPCS_SHEET = "CMS alpha-numeric HCPCS file", "CMS alpha-numeric HCPCS sheet"
NDC_PACKAGES, NDC_PRODUCTS = "FDA package file", "FDA product file"
NUCC_TABLE, X12_LIST, TABLE = "NUCC taxonomy file", "X12 code list", "Table"

# An order number, the code, and 1 if it can be billed or 0 if it is a header.
_ORDER_LINE = re.compile(r"\d{5} ([0-9A-Z]{3,7}) +([01])( .*)?")
_CODES_LINE = re.compile(r"(?=[A-Z]*\d|[BCDFGHX][A-Z]{6})([0-9A-Z][-.0-9A-Z]*)( [ -~].*| )?")
# The code or modifier, a sequence number, and 3 on the first record of a code.
_HCPCS_RECORD = re.compile(r"([ 0-9A-Z]{5})\d{5}([3478]).*")
_ADDED, _TERMINATED = slice(268, 276), slice(284, 292)
_X12_CODE = re.compile(r"""["' ]*([A-Z]\d{1,2}|\d{1,3})(?:\.0)?["']?(?:[\t,;| ]|$)""")
_X12_DATE = r"(\d\d?/\d\d?/\d{4})"
_X12_START, _X12_STOP = (re.compile(rf"\b{word}: *{_X12_DATE}") for word in ("Start", "Stop"))
_LINES_SAMPLED = 50
_X12_ROWS_SAMPLED = 200


class Entry(NamedTuple):
    position: int
    code: str
    start: date | None = None
    end: date | None = None
    # None where the file does not say.
    billable: bool | None = None


@dataclass
class Listed:
    """The codes of one document or sheet, as they are written there."""

    place: str
    layout: str
    entries: list[Entry]
    # What the file itself says of its list and of the days that it covers.
    code_list: str | None = None
    first_day: date | None = None
    last_day: date | None = None
    notes: list[Problem] = field(default_factory=list)


def read_published(document: Document) -> Listed | None:
    """Return None if the document is in none of these layouts, and so should be a table."""
    if document.format == Format.WORKBOOK:
        return _x12_sheet(document)
    if document.format != Format.TEXT:
        return None
    text = decoded(document.path.read_bytes()).replace("\xa0", " ").rstrip("\x1a\0")
    numbered = enumerate(re.split(r"\r\n|\r|\n", text), 1)
    lines = [(number, line.rstrip()) for number, line in numbered if line.strip()]
    place = document.name
    if _X12_START.search(text):
        return Listed(place, X12_LIST, list(_x12_entries(place, lines)), "adjustment_reason")
    if records := _matching(_HCPCS_RECORD, place, lines, HCPCS_TEXT, at_least=12):
        return Listed(place, HCPCS_TEXT, list(_hcpcs_entries(place, records)), "hcpcs")
    if records := _matching(_ORDER_LINE, place, lines, ORDER_FILE):
        entries = [Entry(n, found[1], billable=found[2] == "1") for n, found in records]
        return Listed(place, ORDER_FILE, entries)
    if records := _matching(_CODES_LINE, place, lines, CODES_FILE):
        return Listed(place, CODES_FILE, [Entry(n, found[1]) for n, found in records])
    return None


def _matching(
    pattern: re.Pattern[str], place: str, lines: Lines, layout: str, at_least: int = 0
) -> list[tuple[int, re.Match[str]]]:
    """Return every line's match if the file has this layout. A stray line then refuses it."""
    sample = [
        len(line) >= at_least and bool(pattern.fullmatch(line))
        for _, line in lines[:_LINES_SAMPLED]
    ]
    if not sample or not sample[0] or 2 * sum(sample) < len(sample):
        return []
    matches = [(number, pattern.fullmatch(line), line) for number, line in lines]
    message = f"The line is not laid out as the rest of this {layout} is. Download the file again."
    if strays := [n for n, found, line in matches if not found and not is_footer([line])]:
        listed = strays[: limits.LISTED_PROBLEMS]
        raise BadInput(*(Problem("bad_row", f"{place}, line {n}", message) for n in listed))
    return [(number, found) for number, found, _ in matches if found]


def _day(written: str, form: str, where: str) -> date:
    try:
        return datetime.strptime(written, form).date()
    except ValueError as error:
        raise BadInput.at(where, "bad_row", f'"{written}" is not a date.') from error


def _hcpcs_entries(place: str, records: list[tuple[int, re.Match[str]]]) -> Iterator[Entry]:
    for number, found in records:
        if found[2] != "3":
            continue
        line, where = found[0], f"{place}, line {number}"
        if len(line) < _ADDED.stop:
            message = "The record ends before its dates. Download the file again."
            raise BadInput.at(where, "bad_row", message)
        start, end = (
            _day(line[part], "%Y%m%d", where) if line[part].strip(" 0") else None
            for part in (_ADDED, _TERMINATED)
        )
        yield Entry(number, found[1].strip(), start, end)


def _x12_sheet(document: Document) -> Listed | None:
    for grid in sheet_grids(document):
        lines = []
        for number, cells in grid.rows():
            lines.append((number, "\t".join(filter(None, cells)).replace("\xa0", " ")))
            if number == _X12_ROWS_SAMPLED and not any(_X12_START.search(t) for _, t in lines):
                break
        if any(_X12_START.search(text) for _, text in lines):
            entries = list(_x12_entries(grid.place, lines))
            return Listed(grid.place, X12_LIST, entries, "adjustment_reason")
    return None


def _x12_entries(place: str, lines: Lines) -> Iterator[Entry]:
    """X12 shows a code, its description, and then "Start: 01/01/1995 | Stop: 04/01/2008"."""
    waiting: tuple[int, str] | None = None
    for number, line in lines:
        if code := _X12_CODE.match(line):
            waiting = number, code[1]
        if not (start := _X12_START.search(line)):
            continue
        where = f"{place}, line {number}"
        if waiting is None:
            raise BadInput.at(where, "bad_row", "These dates have no code before them.")
        stop = _X12_STOP.search(line)
        end = _day(stop[1], "%m/%d/%Y", where) if stop else None
        yield Entry(*waiting, _day(start[1], "%m/%d/%Y", where), end)
        waiting = None
