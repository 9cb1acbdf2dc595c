"""Refuse a table whose values could be read two ways. Each check looks at its `cells`."""

from collections.abc import Sequence

from portal.formats.values import Column
from portal.problems import BadInput
from portal.warehouse import Row, Warehouse

NUMBERS = ("amount", "quantity", "number", "count", "signed_count")


def day_first_faults(columns: Sequence[Column], warehouse: Warehouse) -> list[Row]:
    """Return the first unreadable date that puts the day first, if there is one."""
    dates = [column.name for column in columns if column.kind == "date"]
    return warehouse.rows(
        r"""FROM rows_faults WHERE list_contains($dates, name)
            AND regexp_matches(value, '^(1[3-9]|2\d|3[01])[-/](0?[1-9]|1[0-2])[-/]\d\d')
            ORDER BY position LIMIT 1""",
        dates=dates or [""],
    )


def refuse_day_first_dates(place: str, columns: Sequence[Column], warehouse: Warehouse) -> None:
    """25/12/2024 shows that 01/02/2024 in the same table may not be January 2."""
    if not (telling := day_first_faults(columns, warehouse)):
        return
    written = ", ".join(f'trim("{c.name}")' for c in columns if c.kind == "date")
    seen = warehouse.row(
        rf"""SELECT bool_or(regexp_matches(day, '^(0?[1-9]|1[0-2])[-/](1[3-9]|[23]\d)[-/]')) AS us,
                    bool_or(regexp_matches(day, '^(0?[1-9]|1[0-2])[-/](0?[1-9]|1[0-2])[-/]')) AS either
             FROM (SELECT unnest([{written}]) AS day FROM cells)"""
    )
    if seen["either"] and not seen["us"]:
        fault = telling[0]
        message = (
            f'"{fault["value"]}" puts the day first, so the other dates in this table could be '
            "read either way. Write dates as 2024-12-31 or 12/31/2024."
        )
        where = f"{place}, row {fault['position']}, {fault['name']}"
        raise BadInput.at(where, "day_first_dates", message)


def refuse_unclear_thousands(place: str, columns: Sequence[Column], warehouse: Warehouse) -> None:
    """Beside 12,50 in the same table, 20.000 may be twenty or twenty thousand."""
    names = [c.name for c in columns if c.kind in NUMBERS]
    if not names:
        return
    numbers = " UNION ALL ".join(
        f"""SELECT position, '{name}' AS name, "{name}" AS text FROM cells""" for name in names
    )
    if not warehouse.rows(rf"FROM ({numbers}) WHERE regexp_matches(text, '\d,\d\d?\D*$') LIMIT 1"):
        return
    for cell in warehouse.rows(
        rf"""FROM ({numbers}) WHERE regexp_full_match(text, '\D*[1-9]\d?\d?\.\d\d\d\D*')
             ORDER BY position, name LIMIT 1"""
    ):
        message = (
            f'This table has decimal commas, so "{cell["text"]}" could be read two ways. '
            "Write numbers as 1234.50, with no thousands separator."
        )
        raise BadInput.at(
            f"{place}, row {cell['position']}, {cell['name']}", "unclear_number", message
        )
