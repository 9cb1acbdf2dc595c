"""Write tables for people to open in a spreadsheet, in which their text stays text."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import IO, Any

import xlsxwriter

from portal.formats.tables.layouts import GUIDE_SHEET, Layout

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def csv_chunks(header: Sequence[str], rows: Iterable[Iterable[Any]]) -> Iterator[str]:
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(header)
    for row in rows:
        writer.writerow([_inert(cell) for cell in row])
        if buffer.tell() > 65_536:
            yield buffer.getvalue()
            buffer.seek(0)
            buffer.truncate()
    yield buffer.getvalue()


def _inert(cell: Any) -> Any:
    """An apostrophe keeps a spreadsheet from running the cell. The reader takes it off again."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell


class Workbook:
    """An XLSX file written a row at a time."""

    def __init__(self, target: Path | IO[bytes]) -> None:
        self.book = xlsxwriter.Workbook(target, {"constant_memory": True})
        self.title = self.book.add_format({"bold": True, "font_size": 14})
        self.heading = self.book.add_format(
            {"bold": True, "bg_color": "#162e51", "font_color": "#ffffff"}
        )
        self.wrapped = self.book.add_format({"text_wrap": True, "valign": "top"})
        self.text = self.book.add_format({"num_format": "@"})
        self._date = self.book.add_format({"num_format": "yyyy-mm-dd", "align": "left"})
        self._count = self.book.add_format({"num_format": "#,##0", "valign": "top"})

    def add_sheet(
        self,
        name: str,
        widths: dict[str, int],
        rows: Iterable[Iterable[Any]],
        *,
        preamble: Sequence[str] = (),
        style: Any = None,
    ) -> None:
        """`widths` maps each heading to its column's width. The preamble's first line is a title."""
        sheet = self.book.add_worksheet(name)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        for number, line in enumerate(preamble):
            sheet.write_string(number, 0, line, None if number else self.title)
        top = last = len(preamble) + 1 if preamble else 0
        for index, (heading, width) in enumerate(widths.items()):
            sheet.set_column(index, index, width, style)
            sheet.write_string(top, index, heading, self.heading)
        for last, row in enumerate(rows, top + 1):
            for index, cell in enumerate(row):
                if isinstance(cell, str):
                    sheet.write_string(last, index, cell, style)
                elif isinstance(cell, date):
                    sheet.write_datetime(last, index, cell, self._date)
                elif isinstance(cell, int | Decimal):
                    sheet.write_number(
                        last, index, cell, self._count if type(cell) is int else None
                    )
        if not preamble:
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, last, len(widths) - 1)

    def close(self) -> None:
        self.book.close()


def template(layout: Layout) -> bytes:
    """An empty table whose columns are Text, so that Excel leaves ids and codes alone."""
    target = io.BytesIO()
    workbook = Workbook(target)
    widths = {column.name: max(len(column.name) + 5, 14) for column in layout.columns}
    workbook.add_sheet(layout.title[:31].replace("'", ""), widths, [], style=workbook.text)
    workbook.add_sheet(
        GUIDE_SHEET,
        {"Column": 30, "Required": 10, "What goes in it": 80},
        [(c.name, "Yes" if c.required else "", c.help) for c in layout.columns if c.help],
        preamble=[layout.title, "Write dates as 2024-12-31. Columns that you do not use can go."],
    )
    workbook.close()
    return target.getvalue()
