"""A list as a file. Its rows are written out as they are read, so any length fits in memory."""

import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse, StreamingHttpResponse
from django.utils import timezone
from django.utils.text import slugify

from portal.formats.tables.writer import Workbook, csv_chunks
from portal.web.lists.columns import Column
from portal.web.responses import XLSX, csv_attachment

# A workbook is slow to write and cannot be sent until it is whole. Longer lists come as CSV.
MOST_XLSX_ROWS = 100_000


def as_file(title: str, columns: Sequence[Column], rows: Iterable[Any], kind: str) -> FileResponse:
    file = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
    if kind == "csv":
        file.writelines(chunk.encode() for chunk in _csv(columns, rows))
    else:
        widths = {c.heading: max(len(c.heading) + 4, 14 if c.number else 24) for c in columns}
        workbook = Workbook(file)
        sheet = slugify(title).replace("-", " ").capitalize()[:31]
        workbook.add_sheet(sheet, widths, _cells(columns, rows))
        workbook.close()
    file.seek(0)
    return FileResponse(
        file,
        as_attachment=True,
        filename=_name(title, kind),
        content_type="text/csv; charset=utf-8" if kind == "csv" else XLSX,
    )


def as_stream(
    title: str, columns: Sequence[Column], rows: Iterable[Any], held: ExitStack
) -> StreamingHttpResponse:
    zone = timezone.get_current_timezone()

    def chunks() -> Iterator[str]:
        with held, timezone.override(zone):
            yield from _csv(columns, rows)

    return csv_attachment(chunks(), _name(title, "csv"))


def _name(title: str, kind: str) -> str:
    return f"{slugify(title)}-{timezone.localdate()}.{kind}"


def _csv(columns: Sequence[Column], rows: Iterable[Any]) -> Iterator[str]:
    return csv_chunks([column.heading for column in columns], _cells(columns, rows))


def _cells(columns: Sequence[Column], rows: Iterable[Any]) -> Iterator[list[Any]]:
    for row in rows.iterator(chunk_size=2000) if isinstance(rows, QuerySet) else rows:
        yield [_cell(column.of(row)) for column in columns]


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
