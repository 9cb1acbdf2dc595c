"""A workbook's sheets as text, with each cell under the name that its owner sees."""

import posixpath
import zipfile
import zlib
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook
from xlsxwriter.utility import xl_rowcol_to_cell

from portal.formats import limits
from portal.formats.documents import Document, Format, documents_in
from portal.formats.tables.grids import sheet_grids
from portal.formats.tables.layouts import heading_key
from portal.problems import BadInput
from portal.scratch import folder as scratch_folder

MOST_BYTES = 10 * limits.MB
_MOST_UNPACKED_BYTES = 50 * limits.MB


@dataclass(frozen=True)
class Sheet:
    place: str
    # By row and column, each counted from 0 as XlsxWriter counts them. Blank cells are absent.
    rows: dict[int, dict[int, str]]
    # Cells whose formula has no usable result. The reader of tables shows these as blank.
    broken: dict[str, str]

    def where(self, row: int, column: int) -> str:
        return f"{self.place}, cell {xl_rowcol_to_cell(row, column)}"

    def text(self, row: int, column: int) -> str:
        return self.rows.get(row, {}).get(column, "")

    def fault(self, row: int, column: int) -> str:
        return self.broken.get(xl_rowcol_to_cell(row, column), "")


def too_large(name: str) -> BadInput:
    message = "The workbook is too large. Take pasted data out, and send it as a document."
    return BadInput.at(name, "too_large", message)


def sheets_of(path: Path, name: str, wanted: Collection[str]) -> dict[str, Sheet]:
    """Those of the wanted sheets that are there. Case and spacing in their names do not matter."""
    with scratch_folder() as scratch:
        documents = documents_in(path, name, scratch)
        if len(documents) != 1 or documents[0].format != Format.WORKBOOK:
            message = "This is not a workbook. Send the Excel file that you downloaded, filled in."
            raise BadInput.at(name, "wrong_file", message)
        return dict(_read(documents[0], {heading_key(title): title for title in wanted}))


def _read(document: Document, wanted: dict[str, str]) -> Iterator[tuple[str, Sheet]]:
    broken = _broken_cells(document)
    grids = {grid.place: grid for grid in sheet_grids(document)}
    with document.path.open("rb") as file:
        workbook = CalamineWorkbook.from_filelike(file)
    for title in workbook.sheet_names:
        grid = grids.get(f'{document.name}, sheet "{title}"')
        if grid and heading_key(title) in wanted:
            # A grid's rows begin at the first column that is used.
            _, left = workbook.get_sheet_by_name(title).start or (0, 0)
            rows = {n - 1: _filled(cells, left) for n, cells in grid.rows() if any(cells)}
            yield wanted[heading_key(title)], Sheet(grid.place, rows, broken.get(title, {}))


def _filled(cells: list[str], left: int) -> dict[int, str]:
    texts = (cell.replace("\0", "").strip() for cell in cells)
    return {column: text for column, text in enumerate(texts, left) if text}


def _broken_cells(document: Document) -> dict[str, dict[str, str]]:
    if not zipfile.is_zipfile(document.path):
        return {}
    try:
        with zipfile.ZipFile(document.path) as archive:
            if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED_BYTES:
                raise too_large(document.name)
            return {title: dict(_faults(archive, part)) for title, part in _parts(archive)}
    except (
        KeyError,
        ValueError,
        EOFError,
        RuntimeError,
        zipfile.BadZipFile,
        zlib.error,
        ElementTree.ParseError,
    ) as error:
        message = "The workbook is damaged. Open it, save it as XLSX, and send it again."
        raise BadInput.at(document.name, "bad_workbook", message) from error


def _parts(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    """Each sheet's name, and its file in the archive."""
    if "xl/workbook.xml" not in archive.namelist():
        return
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/*"):
        for link in (value for name, value in sheet.attrib.items() if name.endswith("}id")):
            yield sheet.attrib["name"], posixpath.join("xl", targets[link]).lstrip("/")


def _faults(archive: zipfile.ZipFile, part: str) -> Iterator[tuple[str, str]]:
    with archive.open(part) as sheet:
        for _, row in ElementTree.iterparse(sheet):
            if not row.tag.endswith("}row"):
                continue
            for cell in row:
                name, kind, result = cell.get("r", ""), cell.get("t"), cell.findtext("{*}v")
                if kind == "e":
                    yield name, f"The cell shows the error {(result or '')[:20]}. Type its value."
                elif cell.find("{*}f") is not None and not result and kind != "str":
                    yield name, "The formula was saved without its result. Type its value."
            row.clear()
