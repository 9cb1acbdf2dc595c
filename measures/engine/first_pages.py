"""The first page of every drill-down, which a large plan's run keeps.

Finding 50 rows among millions takes nearly as long as the measure did. The run has the measure's
tables in hand, so it takes those rows then, from the very queries that the rates were summed from.
The same file holds the partial sums that the next run builds on.
"""

import gzip
import json
import zlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import date
from typing import Any, Literal

from measures.engine import evidence_sums, first_rows, partial_sums
from measures.engine.first_rows import FirstRows, Order
from measures.engine.inputs import PlanData
from measures.kinds import kind_of
from measures.kinds.base import Evidence, MeasureContext
from measures.models import Result, Run
from portal import storage
from portal.warehouse import Row, Warehouse
from portal.web.responses import PAGE_ROWS

FORMAT = 1
Holds = Literal["text", "number", "date", "yes_no"]


@dataclass(frozen=True)
class Table:
    """What a page needs to know of a piece of evidence, short of its rows."""

    key: str
    title: str
    columns: dict[str, str]
    order: str
    holds: dict[str, Holds]

    @classmethod
    def of(cls, evidence: Evidence, warehouse: Warehouse) -> "Table":
        if (holds := evidence.holds) is None:
            types = types_of(warehouse, evidence.query, evidence.values)
            holds = {name: _holds(types.get(name, "")) for name in evidence.columns}
        return cls(evidence.key, evidence.title, evidence.columns, evidence.order, holds)


@dataclass(frozen=True)
class FirstPage:
    table: Table
    count: int
    rows: list[Row]


def types_of(warehouse: Warehouse, query: str, values: Row) -> dict[str, str]:
    described = warehouse.rows(f"DESCRIBE FROM ({query}\n)", **values)
    return {column["column_name"]: column["column_type"] for column in described}


def _holds(sql_type: str) -> Holds:
    if sql_type.partition("(")[0].endswith(("INT", "INTEGER", "DECIMAL", "DOUBLE")):
        return "number"
    return "date" if sql_type == "DATE" else "yes_no" if sql_type == "BOOLEAN" else "text"


def keep(questions: Iterable[MeasureContext], state_id: int) -> str:
    """Store the first pages behind these measures, with their partial sums, and give the key."""
    kept: dict[str, list[Any]] = {}
    sums = ""
    for asked in questions:
        tables = kept[f"{asked.key} {asked.period}"] = []
        kind = kind_of(asked.measure)
        for each in kind.rows_behind(asked) if kind.applies(asked) else []:
            if (counts := kind.row_counts(asked, each.key)) is not None:
                strata = {stratum: {"count": count} for stratum, count in counts.items()}
            else:
                strata = _by_stratum(asked.data, each)
            tables.append({"table": asdict(_table(asked.data, each)), "strata": strata})
    if kept:
        sums = partial_sums.dumped(asked.data)
    content = json.dumps({"format": FORMAT, "measures": kept, "partial_sums": sums}, default=str)
    packed = gzip.compress(content.encode(), compresslevel=3, mtime=0)
    return storage.keep(state_id, "first-pages", [packed]).key


def partial_sums_of(run: Run) -> str:
    """Return what the run kept for the next to build on, or nothing if that is not to be had."""
    with suppress(OSError, ValueError, EOFError, zlib.error):
        return _stored(run).get("partial_sums", "") if run.first_pages else ""
    return ""


def _stored(run: Run) -> dict[str, Any]:
    return json.loads(gzip.decompress(storage.path_of(run.first_pages).read_bytes()))


def _table(data: PlanData, evidence: Evidence) -> Table:
    holds = partial_sums.worked_out(
        data,
        ("holds", evidence.identity, list(evidence.columns)),
        lambda source: Table.of(evidence, source.warehouse).holds,
        lambda kept, *_: kept,
        basis="no_claims",
        # Its tables are already made wherever it was summed.
        since=evidence.since or (None if evidence.basis == "no_claims" else date.min),
    )
    return Table(evidence.key, evidence.title, evidence.columns, evidence.order, holds)


def _by_stratum(data: PlanData, evidence: Evidence) -> dict[str, Any]:
    summed = (row for row in evidence_sums.by_stratum(data, evidence) if row["stratum"] is not None)
    counts = {row["stratum"]: row["row_count"] for row in summed}
    order = Order.of(evidence.order)
    columns = ["encounter" if name == "control_number" else name for name in evidence.columns]

    def rows_in(source: PlanData) -> dict[str, list[Row]]:
        wanted = columns + order.columns if evidence.basis else columns
        leads = evidence_sums.leading_values(source, evidence)
        return first_rows.find(
            source, evidence.query, evidence.values, wanted, evidence.order, leads
        )

    def find(source: PlanData) -> FirstRows:
        return {
            stratum: first_rows.bounded(rows, order) if evidence.basis else {"rows": rows}
            for stratum, rows in rows_in(source).items()
        }

    def fills_pages(found: FirstRows) -> bool:
        lengths = {stratum: len(each["rows"]) for stratum, each in found.items()}
        return all(lengths.get(name, 0) >= min(count, PAGE_ROWS) for name, count in counts.items())

    def update(kept: FirstRows, before: FirstRows, after: FirstRows) -> FirstRows | None:
        found = first_rows.updated(kept, before, after, order)
        return found if fills_pages(found) else None

    key = ("first rows", evidence.identity, columns)
    found = partial_sums.worked_out(
        data, key, find, update, basis=evidence.basis, since=evidence.since
    )
    # Rows that tie in the order are kept together or not at all, which can leave too few.
    pages = (
        {name: each["rows"] for name, each in found.items()}
        if fills_pages(found)
        else rows_in(data)
    )
    return {
        stratum: {
            "count": counts[stratum],
            "rows": [_cells(data, evidence, row) for row in pages[stratum][:PAGE_ROWS]],
        }
        for stratum in sorted(counts)
    }


def _cells(data: PlanData, evidence: Evidence, row: Row) -> list[Any]:
    encounter = row.get("encounter")
    row = row | {"control_number": encounter and data.store.control_number(encounter)}
    return [row[name] for name in evidence.columns]


def of_result(result: Result) -> list[FirstPage] | None:
    """One for each table behind the result, or None if its run kept none."""
    if not result.run.first_pages:
        return None
    stored = _stored(result.run)
    if stored["format"] != FORMAT:
        return None
    pages = []
    for each in stored["measures"][f"{result.measure} {result.period}"]:
        table, own = Table(**each["table"]), each["strata"].get(result.stratum, {})
        if not kind_of(result.rule).lists_rows_in(table.order):
            return None
        rows = [_typed(table, cells) for cells in own.get("rows", [])]
        pages.append(FirstPage(table, own.get("count", 0), rows))
    return pages


def _typed(table: Table, cells: list[Any]) -> Row:
    return {
        name: date.fromisoformat(cell) if cell and table.holds[name] == "date" else cell
        for name, cell in zip(table.columns, cells, strict=True)
    }
