"""The codes that a plan's claims and lines use, which a rulebook's code sets are then tested on."""

from collections.abc import Sequence
from datetime import date
from functools import partial

from measures.engine.inputs import PlanData
from portal.submissions.store.column_values import values_in

_LISTS = ("other_diagnoses", "procedures", "modifiers")
_DATED_BY = {"received": "start_date", "received_lines": "claim_start_date"}
# A table of the store, and one of its columns.
Place = tuple[str, str]


def within(
    data: PlanData, places: Sequence[Place], start: date, end: date
) -> dict[Place, list[str]]:
    """Return the codes of the claims that began within the dates, and perhaps some others."""
    if data.is_in_memory:
        start, end = date.min, date.max
    known: dict[Place, list[str]] = data.shared.setdefault(("stored codes", start, end), {})
    wanted = [place for place in places if place not in known]
    if wanted and data.is_in_memory:
        rows = data.warehouse.rows(" UNION ALL ".join(map(_distinct, wanted)))
        known |= {(row["of_table"], row["of_column"]): row["codes"] or [] for row in rows}
    elif wanted:
        data.columns_read.update(column for _, column in wanted)
        for table, dated_by in _DATED_BY.items():
            if columns := [column for each, column in wanted if each == table]:
                found = values_in(data.store.paths[table], columns, dated_by, start, end)
                known |= {(table, column): codes for column, codes in found.items()}
    return {place: known[place] for place in places}


def _distinct(place: Place) -> str:
    table, column = place
    code = f"unnest({column})" if column in _LISTS else column
    return f"""SELECT '{table}' AS of_table, '{column}' AS of_column,
                      list(DISTINCT code) FILTER (code IS NOT NULL) AS codes
               FROM (SELECT {code} AS code FROM {table})"""


def procedures_in(data: PlanData, code_set: str) -> list[str]:
    """Return the procedure codes of the plan's lines that the set holds."""
    (codes,) = within(data, [("received_lines", "hcpcs")], date.min, date.max).values()
    return data.rules.code_sets[code_set].among("hcpcs", codes)


def table_of_procedures(data: PlanData, code_set: str) -> str:
    """Return the same as a table of `code`. Nothing is read until a query names it."""
    return data.step(("procedures", code_set), partial(_load, code_set))


def _load(code_set: str, data: PlanData, name: str) -> None:
    data.warehouse.load(name, "code VARCHAR", [(code,) for code in procedures_in(data, code_set)])
