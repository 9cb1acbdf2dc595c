"""Find the segment, row or record of an upload that an error's place names.

Each document is read once for all of its places, by the reader that numbered them, and only as far
as the last of them.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice, takewhile
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from portal.formats.documents import Document, Format, documents_in
from portal.formats.encodings import decode
from portal.formats.ncpdp import BatchWalk
from portal.formats.reading import LAYOUTS
from portal.formats.tables.grids import Grid, sheet_grids, text_grids
from portal.formats.tables.headers import ROWS_SEARCHED, find_header
from portal.formats.x12.envelopes import TransactionSet
from portal.formats.x12.pieces import EnvelopeWalk
from portal.problems import BadInput

# Each cell's heading and text. A segment or a record is a cell with no heading.
Excerpt = list[tuple[str, str]]
# The numbers that are wanted, by the place of the set, sheet or table that they count within.
_Wanted = dict[str, set[int]]
_Found = Iterator[tuple[str, int, Excerpt]]

LONGEST_TEXT, LONGEST_CELL, MOST_CELLS = 1000, 120, 80
_AFTER_THE_NAME = {
    Format.X12: re.compile(r"(.*?, transaction set .*?), segment (\d+)(?:,|$)"),
    Format.NCPDP: re.compile(r"()(?:, batch .*?)?, record (\d+)(?:,|$)"),
    Format.WORKBOOK: re.compile(r'(, sheet ".*?"), row (\d+)(?:,|$)'),
    Format.TEXT: re.compile(r"(), row (\d+)(?:,|$)"),
    Format.PARQUET: re.compile(r"(), row (\d+)(?:,|$)"),
}
MOST_SEGMENTS = 20
# The billing provider and the member, which stand before a claim and are shown with it.
_OUTER = ("NM1*85*", "NM1*IL*", "NM1*QC*", "DMG*")
_OPENS_A_LOOP, _ENDS_A_LOOP = ("CLM*", "LX*", "SV1*", "SV2*", "SV3*"), ("HL*", "CLM*", "LX*")
_X12_MARKS = str.maketrans("\x1d\x1f", "*:")
_NCPDP_MARKS = str.maketrans({"\x02": "", "\x03": "", "\x1c": "|", "\x1d": " ", "\x1e": " "})


def excerpts_in(path: Path, name: str, places: Iterable[str], scratch: Path) -> dict[str, Excerpt]:
    """Return each place's excerpt. A place that names no segment, row or record has none."""
    asked, found = set(places), dict[str, Excerpt]()
    try:
        documents = documents_in(path, name, scratch) if asked else []
    except BadInput:
        return {}
    for document in documents:
        named: dict[tuple[str, int], list[str]] = defaultdict(list)
        for place in (each for each in asked if each.startswith(document.name)):
            if match := _AFTER_THE_NAME[document.format].match(place, len(document.name)):
                named[document.name + match[1], int(match[2])].append(place)
        wanted: _Wanted = defaultdict(set)
        for unit, number in named:
            wanted[unit].add(number)
        # The file can be read only as far as the fault for which it was refused.
        with suppress(BadInput, pa.ArrowException):
            for unit, number, excerpt in _read(document, dict(wanted)) if named else ():
                found |= dict.fromkeys(named.pop((unit, number), []), excerpt)
                if not named:
                    break
    return found


def _read(document: Document, wanted: _Wanted) -> _Found:
    if document.format == Format.X12:
        yield from _segments(document, wanted)
    elif document.format == Format.NCPDP:
        yield from _records(document, wanted[document.name])
    elif document.format == Format.PARQUET:
        yield from _parquet_rows(document, wanted[document.name])
    elif document.format == Format.TEXT:
        yield from _rows(max(text_grids(document), key=_fit), wanted[document.name])
    else:
        for grid in (each for each in sheet_grids(document) if each.place in wanted):
            yield from _rows(grid, wanted[grid.place])


def _segments(document: Document, wanted: _Wanted) -> _Found:
    places: list[str] = []

    def add(unit: TransactionSet) -> None:
        unit.number = len(places)
        places.append(unit.place)

    for piece in EnvelopeWalk(document, add):
        place, first = places[piece.unit], piece.first_position
        after = first + piece.body.count(b"\n")
        if not any(first <= number < after for number in wanted.get(place, ())):
            continue
        segments = decode(piece.context + piece.body).translate(_X12_MARKS).split("\n")[1:]
        start, outer = first - piece.context.count(b"\n"), dict[str, str]()
        in_claim = False
        for index, segment in enumerate(segments):
            if segment.startswith("HL*"):
                outer = {tag: text for tag, text in outer.items() if tag == _OUTER[0]}
                in_claim = False
            in_claim = in_claim or segment.startswith("CLM*")
            if not in_claim and segment.startswith(_OUTER):
                outer[next(filter(segment.startswith, _OUTER))] = segment
            if index + start >= first and index + start in wanted[place]:
                shown = [*outer.values()] if segment.startswith("CLM*") else []
                shown += _loop_from(segments[index : index + MOST_SEGMENTS])
                yield place, index + start, [("", _shortened(f"{s}~", LONGEST_TEXT)) for s in shown]


def _loop_from(segments: list[str]) -> list[str]:
    """An error about a claim or a line names its first segment, though any of them may be at fault."""
    if not segments[0].startswith(_OPENS_A_LOOP):
        return segments[:1]
    return [segments[0], *takewhile(lambda each: not each.startswith(_ENDS_A_LOOP), segments[1:])]


def _records(document: Document, numbers: set[int]) -> _Found:
    for number, record in enumerate(BatchWalk(document, lambda batch: None, 0).records(), 1):
        if number in numbers:
            text = _shortened(record.translate(_NCPDP_MARKS), LONGEST_TEXT)
            yield document.name, number, [("", text)]


def _top_of(grid: Grid) -> list[list[str]]:
    top: list[list[str]] = []
    with suppress(BadInput):
        top.extend(cells for _, cells in islice(grid.rows(), ROWS_SEARCHED))
    return top


def _headings_of(grid: Grid) -> list[str]:
    """A file with headings of its own has them in the first of its fullest rows."""
    if header := find_header(grid, LAYOUTS):
        return header.cells
    return max(_top_of(grid), key=lambda cells: sum(map(bool, cells)), default=[])


def _fit(grid: Grid) -> int:
    """The right delimiter splits the headings into the most cells."""
    return sum(map(bool, _headings_of(grid)))


def _rows(grid: Grid, numbers: set[int]) -> _Found:
    headings, last = _headings_of(grid), max(numbers)
    for number, cells in grid.rows():
        if number in numbers:
            yield grid.place, number, _labeled([] if cells == headings else headings, cells)
        if number >= last:
            return


def _parquet_rows(document: Document, numbers: set[int]) -> _Found:
    before = 0
    with pq.ParquetFile(document.path) as file:
        for batch in file.iter_batches():
            for number in (n for n in numbers if before < n <= before + batch.num_rows):
                values = [column[number - before - 1].as_py() for column in batch.columns]
                cells = ["" if value is None else str(value) for value in values]
                yield document.name, number, _labeled(batch.schema.names, cells)
            before += batch.num_rows


def _labeled(headings: list[str], cells: list[str]) -> Excerpt:
    """Leave out empty cells, of which a claim's row has dozens."""
    names = [*headings, *[""] * (len(cells) - len(headings))]
    filled = [
        (_shortened(name.strip(), LONGEST_CELL), _shortened(cell, LONGEST_CELL))
        for name, cell in zip(names, cells, strict=False)
        if cell.strip()
    ]
    return filled[:MOST_CELLS] + ([("", "…")] if len(filled) > MOST_CELLS else [])


def _shortened(text: str, longest: int) -> str:
    """Control characters would not show, and might be the very fault."""
    shown = re.sub(r"[\x00-\x08\x0b-\x1f\x7f]", "\ufffd", text[:longest])
    return f"{shown}…" if len(text) > longest else shown
