"""An edition as a plain table, which loads again as the same edition."""

from collections.abc import Iterator
from datetime import date

from portal.formats.tables.writer import csv_chunks
from portal.reference_data.code_lists.editions import Edition, codes_of

_HEADER = (
    *("code", "start_date", "end_date", "billable"),
    *("code_list", "edition_first_day", "edition_last_day"),
)


def name_of(edition: Edition) -> str:
    return f"{edition.code_list}-{edition.first_day}.csv"


def csv_of(edition: Edition) -> Iterator[str]:
    about = edition.code_list, edition.first_day, edition.last_day or date.max
    rows = (
        (
            row["code"],
            row["start_date"],
            row["end_date"],
            "yes" if row["billable"] else "no",
            *about,
        )
        for batch in codes_of(edition.file).to_batches(20_000)
        for row in batch.to_pylist()
    )
    yield from csv_chunks(_HEADER, rows)
