"""The one reader of tables: CSV and its kin, workbooks and Parquet, as people really save them."""

import errno
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

import duckdb
import pyarrow as pa

from portal.formats import limits, values
from portal.formats.documents import Document, Format
from portal.formats.encodings import is_utf8
from portal.formats.foreign import unread_format
from portal.formats.tables.cells import convert_cells
from portal.formats.tables.data_rows import DataRows
from portal.formats.tables.grids import Grid, sheet_grids, text_grids
from portal.formats.tables.headers import Header, find_header, parquet_header
from portal.formats.tables.layouts import GUIDE_SHEET, Layout
from portal.formats.tables.mappings import Mappings
from portal.problems import BadInput, Problem
from portal.warehouse import Warehouse

_SHIFTED = (
    "The row has more cells than the header, so its values may be in the wrong columns. "
    "Put quotation marks around any value that has a comma in it."
)
_CODE_PAGE = (
    "The file is not UTF-8, and was read as Western Windows text. If names look wrong, save it "
    "as CSV UTF-8."
)
_ROWS_AT_ONCE = 20_000

_DISK_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS, errno.EIO, errno.ESTALE)


@dataclass
class Table:
    """A table that now stands in the warehouse as `rows`, with its bad cells in `rows_faults`.

    Both have `position`, the row's number in the file. `rows` has every column of the layout.
    """

    place: str
    layout: Layout
    present: set[str]
    notes: list[Problem] = field(default_factory=list)
    # Whether it is its file's only table, and the number of a sheet's last row.
    is_alone: bool = True
    last_position: int = limits.ROWS


def read_tables(
    document: Document,
    layouts: Sequence[Layout],
    warehouse: Warehouse,
    mappings: Mappings | None = None,
) -> Iterator[Table]:
    """Load each table of the document in turn. A workbook can hold several."""
    warehouse.define(values.MACROS)
    if document.format == Format.PARQUET:
        yield _read_parquet(document, layouts, warehouse, mappings)
        return
    located = _locate(document, layouts, mappings)
    for grid, header, notes in located:
        table = _table_of(document, grid, header, notes)
        table.is_alone = len(located) == 1
        shifted = _load_grid(grid, header, table, warehouse)
        _convert(table, warehouse)
        warehouse.append("rows_faults", [(row, "", "", "", _SHIFTED) for row in shifted])
        yield table


def _table_of(document: Document, grid: Grid, header: Header, notes: list[Problem]) -> Table:
    table = Table(grid.place, header.layout, set(header.names.values()), notes)
    table.notes += header.check(grid.place)
    if document.format == Format.TEXT and not is_utf8(document.path):
        table.notes.append(Problem("code_page", document.name, _CODE_PAGE, fatal=False))
    return table


@dataclass
class HeldTable:
    """A small text table, read into memory so that it can be converted along with others."""

    table: Table
    columns: list[str]
    rows: list[tuple[int, Sequence[str]]]
    shifted: list[int]

    @classmethod
    def of(
        cls, document: Document, layouts: Sequence[Layout], mappings: Mappings | None
    ) -> "HeldTable":
        ((grid, header, notes),) = _locate(document, layouts, mappings)
        table = _table_of(document, grid, header, notes)
        data = DataRows(grid, header, table.notes)
        rows = list(data)
        table.last_position = rows[-1][0] if rows else header.row
        return cls(table, list(header.names.values()), rows, data.shifted)


def load_together(alike: Sequence[HeldTable], warehouse: Warehouse) -> None:
    """Convert tables with the same columns as one. Each one's positions follow the last one's."""
    first, before = alike[0], 0
    rows, shifted = list[tuple[int, Sequence[str]]](), list[int]()
    for each in alike:
        rows += [(before + number, cells) for number, cells in each.rows]
        shifted += [before + number for number in each.shifted]
        before += each.table.last_position
    _create_cells(first.columns, warehouse)
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        _add_cells(rows[start : start + _ROWS_AT_ONCE], first.columns, warehouse)
    convert_cells("", first.table.layout, first.table.present, warehouse, of_several=True)
    warehouse.run("DROP TABLE cell_text")
    warehouse.append("rows_faults", [(row, "", "", "", _SHIFTED) for row in shifted])


def _locate(
    document: Document, layouts: Sequence[Layout], mappings: Mappings | None
) -> list[tuple[Grid, Header, list[Problem]]]:
    workbook = document.format == Format.WORKBOOK
    notes: list[Problem] = []
    sheets = sheet_grids(document, notes, is_small=all(layout.is_small for layout in layouts))
    grids = list(sheets) if workbook else text_grids(document)
    found = [(grid, header) for grid in grids if (header := find_header(grid, layouts, mappings))]
    if not found:
        raise BadInput(*_no_header(document, layouts).problems, *notes)
    best = max(found, key=lambda pair: pair[1].fit)
    # A sheet that looks like the table but lacks a column must be refused, not passed over.
    chosen = [
        pair
        for pair in found
        if pair is best or (workbook and (pair[1].is_likely or pair[1].names == best[1].names))
    ]
    read = {grid.place for grid, _ in chosen}
    message = "It has no header that Planwatch knows, and was not read."
    notes += [
        Problem("sheet_skipped", grid.place, message, fatal=False)
        for grid in grids
        if grid.place not in read and GUIDE_SHEET not in grid.place
    ]
    return [(*pair, notes if pair is best else []) for pair in chosen]


def _no_header(document: Document, layouts: Sequence[Layout]) -> BadInput:
    with document.path.open("rb") as file:
        head = file.read(65_536)
    if document.format == Format.TEXT and (named := unread_format(head, document.name)):
        return BadInput.at(f"{document.name}, row 1", "unknown_format", named)
    examples = ", ".join(column.name for column in layouts[0].columns[:3])
    message = (
        f"This is not a file that Planwatch reads here: no header row with columns such as "
        f"{examples} was found at its top. Check that it is the right file, or start from the "
        "template."
    )
    return BadInput.at(f"{document.name}, row 1", "unknown_format", message)


def _load_grid(grid: Grid, header: Header, table: Table, warehouse: Warehouse) -> list[int]:
    """Fill `cells` with the grid's text. Returns the rows that are longer than the header."""
    names = list(header.names.values())
    _create_cells(names, warehouse)
    data = DataRows(grid, header, table.notes)
    rows, table.last_position = iter(data), header.row
    while chunk := list(islice(rows, _ROWS_AT_ONCE)):
        table.last_position = chunk[-1][0]
        if table.last_position - header.row > limits.ROWS:
            raise _too_many_rows(grid.place)
        _add_cells(chunk, names, warehouse)
    return data.shifted


def _create_cells(names: list[str], warehouse: Warehouse) -> None:
    columns = ", ".join(f'"{name}" VARCHAR' for name in names)
    warehouse.run(f"CREATE OR REPLACE TABLE cell_text (position INTEGER, {columns})")
    warehouse.run("CREATE OR REPLACE VIEW cells AS FROM cell_text")


def _add_cells(
    rows: list[tuple[int, Sequence[str]]], names: list[str], warehouse: Warehouse
) -> None:
    numbers, cells = zip(*rows, strict=True)
    arrays = [pa.array(numbers), *(pa.array(c, pa.string()) for c in zip(*cells, strict=True))]
    warehouse.db.from_arrow(pa.table(arrays, names=["position", *names])).insert_into("cell_text")


def _read_parquet(
    document: Document, layouts: Sequence[Layout], warehouse: Warehouse, mappings: Mappings | None
) -> Table:
    # A link with a plain name: DuckDB would take * and ? in the real one for a pattern.
    link = warehouse.scratch / "table.parquet"
    link.unlink(missing_ok=True)
    link.symlink_to(document.path.resolve())
    try:
        source = warehouse.db.read_parquet(str(link), file_row_number=True)
        header = parquet_header(source, document.name, layouts, mappings)
        if header is None:
            raise _no_header(document, layouts)
        table = Table(document.name, header.layout, set(header.names.values()))
        table.notes += header.check(document.name)
        source.create_view("parquet")
        if warehouse.value("SELECT count(*) FROM parquet") > limits.ROWS:
            raise _too_many_rows(document.name)
        text = ", ".join(f'#{i + 1}::VARCHAR AS "{name}"' for i, name in header.names.items())
        warehouse.run(
            "CREATE OR REPLACE VIEW cells AS "
            f"SELECT file_row_number::INTEGER + 1 AS position, {text} FROM parquet"
        )
        _convert(table, warehouse)
    except duckdb.OutOfMemoryException:
        raise
    except (duckdb.Error, UnicodeDecodeError) as error:
        if any(os.strerror(number) in str(error) for number in _DISK_FAULTS):
            raise  # our disk's fault, not the sender's
        message = "The Parquet file is damaged or cut short. Write and send it again."
        raise BadInput.at(document.name, "bad_parquet", message) from error
    return table


def _too_many_rows(place: str) -> BadInput:
    return BadInput.at(place, "too_large", f"The table has over {limits.ROWS:,} rows. Split it.")


def _convert(table: Table, warehouse: Warehouse) -> None:
    table.notes += convert_cells(table.place, table.layout, table.present, warehouse)
    warehouse.run("DROP TABLE IF EXISTS cell_text")
