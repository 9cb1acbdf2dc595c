"""Turn the text of a table's `cells` into typed `rows`, with each bad cell in `rows_faults`."""

from collections.abc import Collection, Sequence
from datetime import date

from portal.formats import values
from portal.formats.tables import ambiguity
from portal.formats.tables.layouts import Layout
from portal.formats.tables.spreadsheets import ERROR, NO_RESULT
from portal.formats.units import Unalike
from portal.formats.values import Column
from portal.problems import Problem
from portal.warehouse import Row, Warehouse

# Na is a surname, and NA is an auditor's designation.
_MAY_BE_NA = ("name", "designation")
_ALSO_BLANK = {"date": "unless_no_date", "claim_type": "unless_no_type"}
_ERROR_MESSAGE = f"""if(text = '{NO_RESULT}',
    'The formula was saved without its result. Save the workbook from Excel, or type the value.',
    quoted(text) || ' is a spreadsheet error, not a value. Correct the formula, or type the value.')"""
# January 1, 2000 as a SAS day, and January 1, 1980 as an Excel day. No claim or enrollment that
# Planwatch is sent is older than that, and SAS days reach the second number only in 2040.
_SAS_DAYS = range(14_610, 29_221)
_SAS_EPOCH = date(1960, 1, 1)
_DAY_MESSAGE = """quoted(text) || ' could be a day number of SAS or of Excel, which are 60 years '
    || 'apart. Write it as 2024-12-31 or 12/31/2024.'"""
_READ_AS_SAS = (
    "Dates that are plain numbers were read as SAS days, which count from January 1, 1960. As "
    "Excel days they would all be before 1980."
)
_READ_AS_EXCEL = (
    "Dates of birth that are plain numbers were read as Excel days. If the file came from SAS, "
    "they are 60 years too early: write them as 2024-12-31 and send the file again."
)


def rows_view(layout: Layout, present: Collection[str]) -> str:
    """SQL that shows `typed_rows` as `rows`, which has every column of the layout."""
    absent = "".join(f", {c.blank}" for c in layout.columns if c.name not in present)
    return f"CREATE OR REPLACE VIEW rows AS SELECT *{absent} FROM typed_rows"


def convert_cells(
    place: str,
    layout: Layout,
    names: Collection[str],
    warehouse: Warehouse,
    *,
    of_several: bool = False,
) -> list[Problem]:
    """Fill `rows` and `rows_faults` from the columns that `cells` has. Returns notes.

    Cells `of_several` files raise Unalike if one file's dates could decide how another's are read.
    """
    present = [column for column in layout.columns if column.name in names]
    plain = _plain_among(present, warehouse)
    seen = _survey([column for column in present if column.name not in plain], warehouse)
    events = [c.name for c in present if c.kind == "date" and c.name != "birth_date"]
    latest = max((day for name in events if (day := seen.get(f"day {name}"))), default=0)
    from_sas = latest in _SAS_DAYS
    source = _source(present, from_sas, plain)
    unread = values.convert(
        warehouse, source, "typed_rows", present, "position", plain, faults="rows_faults"
    )
    warehouse.define_later(rows_view(layout, names))
    if of_several and (
        any(seen.get(f"day {name}") for name in names)
        or (unread and ambiguity.day_first_faults(present, warehouse))
    ):
        raise Unalike
    if "claim_id" in names and "birth_date" in names and "birth_date" not in plain:
        _settle_centuries(events, warehouse)
    for column in present:
        if seen.get(f"error {column.name}"):
            _fault(
                column.name,
                f"regexp_full_match(text, '{ERROR.pattern}')",
                _ERROR_MESSAGE,
                warehouse,
            )
    for name in () if from_sas else events:
        if seen.get(f"day {name}"):
            unclear = f"day_number(text) BETWEEN 10000 AND {_SAS_DAYS.stop - 1}"
            _fault(name, unclear, _DAY_MESSAGE, warehouse)
    if unread:
        ambiguity.refuse_day_first_dates(place, present, warehouse)
    if seen.get("has_comma"):
        ambiguity.refuse_unclear_thousands(place, present, warehouse)
    if from_sas:
        return [Problem("day_numbers", place, _READ_AS_SAS, fatal=False)]
    if (
        not latest
        and 10_000 <= (seen.get("day birth_date") or 0) <= (date.today() - _SAS_EPOCH).days
    ):
        return [Problem("day_numbers", place, _READ_AS_EXCEL, fatal=False)]
    return []


def _plain_among(columns: Sequence[Column], warehouse: Warehouse) -> set[str]:
    """Return the names of the columns that have only `values.PLAIN` text."""
    tests = [
        f"""bool_and(regexp_full_match("{c.name}", '({values.PLAIN[c.kind]})?')) AS "{c.name}\""""
        for c in columns
        if c.kind in values.PLAIN
    ]
    found = warehouse.row(f"SELECT {', '.join(tests)} FROM cells") if tests else {}
    return {name for name, is_plain in found.items() if is_plain is not False}


def _survey(columns: Sequence[Column], warehouse: Warehouse) -> Row:
    """Look once for the rare things that need a step of their own."""
    if not columns:
        return {}
    found = [f"""bool_or(contains("{c.name}", '#')) AS "error {c.name}\"""" for c in columns]
    found += [
        f"""max(CASE WHEN "{c.name}" NOT LIKE '____-__-__' THEN day_number(trim("{c.name}")) END)
            AS "day {c.name}\""""
        for c in columns
        if c.kind == "date"
    ]
    commas = [f"""contains("{c.name}", ',')""" for c in columns if c.kind in ambiguity.NUMBERS]
    found.append(f"bool_or({' OR '.join(commas) or 'false'}) AS has_comma")
    return warehouse.row(f"SELECT {', '.join(found)} FROM cells")


def _source(columns: Sequence[Column], from_sas: bool, plain: Collection[str]) -> str:
    """A query for the rows that are not empty, with NULL for each way of writing nothing."""
    tidied = ", ".join(
        (f"""nullif("{c.name}", '')""" if c.name in plain else f'tidy("{c.name}")')
        + f' AS "{c.name}"'
        for c in columns
    )
    cleared = ", ".join(
        f'"{c.name}"' if c.name in plain else f'{_cleared(c, from_sas)} AS "{c.name}"'
        for c in columns
    )
    names = ", ".join(f'"{column.name}"' for column in columns)
    return (
        f"SELECT position, {cleared} FROM (SELECT position, {tidied} FROM cells)"
        f" WHERE coalesce({names}) IS NOT NULL"
    )


def _cleared(column: Column, from_sas: bool) -> str:
    text = f'"{column.name}"'
    if column.name.endswith(_MAY_BE_NA):
        return f"nullif({text}, '.')"
    cleared = f"unless_null_word({text})"
    if column.kind not in _ALSO_BLANK:
        return cleared
    if from_sas and column.kind == "date":
        # Elsewhere, a number of four digits is more likely a year than a day before May 1987.
        least = -99_999 if column.name == "birth_date" else 10_000
        cleared = f"if(day_number({text}) >= {least}, from_sas_day({text}), {cleared})"
    return f"CASE WHEN {_ALSO_BLANK[column.kind]}({text}) IS NOT NULL THEN {cleared} END"


def _settle_centuries(events: Sequence[str], warehouse: Warehouse) -> None:
    """A member who was born on 3/4/25 and served in 2016 was born in 1925."""
    warehouse.run(
        rf"""UPDATE typed_rows SET birth_date = birth_date - INTERVAL 100 YEAR
             WHERE birth_date - greatest({", ".join([*events, "NULL::DATE"])}) > 300
               AND position IN (SELECT position FROM cells
                                WHERE NOT regexp_matches(birth_date, '\d{{4}}'))"""
    )


def _fault(name: str, condition: str, message: str, warehouse: Warehouse) -> None:
    """Blank the column's cells whose `text` meets the condition, and give each this fault."""
    warehouse.run(
        f"""CREATE OR REPLACE TABLE bad_cells AS
            FROM (SELECT position, tidy("{name}") AS text FROM cells) WHERE {condition};
            UPDATE typed_rows SET "{name}" = NULL WHERE position IN (SELECT position FROM bad_cells);
            DELETE FROM rows_faults
            WHERE name = '{name}' AND position IN (SELECT position FROM bad_cells);
            INSERT INTO rows_faults SELECT position, '{name}', '{name}', text, {message} FROM bad_cells"""
    )
