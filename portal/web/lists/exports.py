"""A list as a file. It is written to disk as it is read, so any length fits in memory."""

import tempfile
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from django.utils import timezone
from django.utils.text import slugify

from portal.formats.tables.writer import Workbook, csv_chunks
from portal.web.lists.columns import Column
from portal.web.responses import XLSX

# A workbook is slow to write and cannot be sent until it is whole. Longer lists come as CSV.
MOST_XLSX_ROWS = 100_000


def as_file(title: str, columns: Sequence[Column], rows: Iterable[Any], kind: str) -> FileResponse:
    if isinstance(rows, QuerySet):
        rows = rows.iterator(chunk_size=2000)
    cells = ([_cell(column.of(row)) for column in columns] for row in rows)
    file = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
    if kind == "csv":
        headings = [column.heading for column in columns]
        file.writelines(chunk.encode() for chunk in csv_chunks(headings, cells))
    else:
        widths = {c.heading: max(len(c.heading) + 4, 14 if c.number else 24) for c in columns}
        workbook = Workbook(file)
        workbook.add_sheet(slugify(title).replace("-", " ").capitalize()[:31], widths, cells)
        workbook.close()
    file.seek(0)
    return FileResponse(
        file,
        as_attachment=True,
        filename=f"{slugify(title)}-{timezone.localdate()}.{kind}",
        content_type="text/csv; charset=utf-8" if kind == "csv" else XLSX,
    )


def _cell(value: Any) -> str | int | Decimal | date | None:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, datetime):
        return timezone.localtime(value).isoformat(" ", "seconds")
    if isinstance(value, float | Fraction):
        return Decimal(str(float(value)))
    if isinstance(value, list | tuple):
        return ", ".join(str(item) for item in value if item)
    return value if value is None or isinstance(value, int | Decimal | date) else str(value)
