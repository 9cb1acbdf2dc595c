"""The first page of every drill-down, which a large plan's run keeps.

Finding 50 rows among millions takes nearly as long as the measure did. The run has the measure's
tables in hand, so it takes those rows then, from the very queries that the rates were summed from.
"""

import gzip
import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from datetime import date
from typing import Any, Literal

from measures.inputs import PlanData
from measures.kinds import kind_of
from measures.kinds.base import Evidence, Question
from measures.models import Result
from portal import storage
from portal.submissions.rows import StoreRows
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


def keep(questions: Iterable[Question], state_id: int) -> str:
    """Store the first pages behind these measures, and give the file's key."""
    kept: dict[str, list[Any]] = {}
    taken: dict[str, Any] = {}
    for asked in questions:
        tables = kept[f"{asked.key} {asked.period}"] = []
        for each in kind_of(asked.measure).rows_behind(asked):
            # Most of a rulebook's measures have the same member months.
            same = repr((each.query, each.values, each.order, list(each.columns)))
            if same not in taken:
                taken[same] = _by_stratum(asked.data, each)
            table = Table.of(each, asked.data.warehouse)
            tables.append({"table": asdict(table), "strata": taken[same]})
    content = json.dumps({"format": FORMAT, "measures": kept}, default=str).encode()
    return storage.keep(state_id, "first-pages", [gzip.compress(content, mtime=0)]).key


def _by_stratum(data: PlanData, evidence: Evidence) -> dict[str, Any]:
    data.warehouse.run(f"CREATE OR REPLACE TABLE paged AS {evidence.query}", **evidence.values)
    counts = data.warehouse.rows("SELECT stratum, count(*) AS count FROM paged GROUP BY stratum")
    found = {}
    for each in sorted(counts, key=lambda each: each["stratum"] or ""):
        if each["stratum"] is not None:
            rows = StoreRows(data.store, "FROM paged", evidence.order).filter(
                stratum=each["stratum"]
            )
            shown = [[row[name] for name in evidence.columns] for row in rows[0:PAGE_ROWS]]
            found[each["stratum"]] = {"count": each["count"], "rows": shown}
    return found


def of_result(result: Result) -> list[FirstPage] | None:
    """One for each table behind the result, or None if its run kept none."""
    if not result.run.first_pages:
        return None
    stored = json.loads(gzip.decompress(storage.path_of(result.run.first_pages).read_bytes()))
    if stored["format"] != FORMAT:
        return None
    pages = []
    for each in stored["measures"][f"{result.measure} {result.period}"]:
        table, own = Table(**each["table"]), each["strata"].get(result.stratum, {})
        rows = [_typed(table, cells) for cells in own.get("rows", [])]
        pages.append(FirstPage(table, own.get("count", 0), rows))
    return pages


def _typed(table: Table, cells: list[Any]) -> Row:
    return {
        name: date.fromisoformat(cell) if cell and table.holds[name] == "date" else cell
        for name, cell in zip(table.columns, cells, strict=True)
    }
