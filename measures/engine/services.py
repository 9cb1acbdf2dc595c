"""Find the claims that are of a rulebook's service.

Code sets are matched in Python, once for each distinct code in the data. SQL then only looks
codes up, and never sees a rulebook's text. One pass finds many services: see service_scan.py.
"""

from collections.abc import Iterable, Iterator
from datetime import date
from functools import partial
from typing import Any, NamedTuple

from measures.engine.inputs import PlanData
from measures.engine.service_scan import Scan, scans_for
from portal.rulebooks.codes import System

_NO_LINE = "NULL::DATE AS line_day, NULL::VARCHAR AS line_provider"


class ServiceRows(NamedTuple):
    # A subquery, which also has `why`, and the values that it names.
    query: str
    values: dict[str, Any]
    # Whether it is known to have no rows. A large store is not searched to find out.
    is_empty: bool


def claims_of(
    data: PlanData,
    service: str,
    start: date,
    end: date,
    lines: str = "received_lines",
    *,
    by_line: bool = False,
    along_with: Iterable[str] = (),
    columns: str = "encounter",
) -> str:
    """A table of `encounter` and `why`, for claims of any outcome with a first date in the range.

    A claim may have several rows, and the least `why` is the least label of the criteria it meets.
    Only `lines` can meet a condition on a line. With `by_line`, each row also has the `line_day`
    and the `line_provider` of the line that met it, which are null if it has no condition on a
    line. The services `along_with` are found in the same pass, for when they are asked for.
    Asking for more of the claim's `columns` than its `encounter` spares a join.
    """
    branches, values = [], {}
    for scan in _scans(data, service, along_with):
        matched = scan.table(data, start, end, lines, "received", columns, with_lines=by_line)
        values[f"labels_{scan.key}"] = scan.labels
        own = scan.bits_of(service)
        parts = {"": own}
        if by_line:
            parts = {"line_day, line_provider": own & scan.on_lines, _NO_LINE: own & ~scan.on_lines}
        branches += [
            f"""SELECT {columns}, {_why(scan, bits)} AS why, {of_line}
                FROM {matched} WHERE bits & {bits} <> 0"""
            for of_line, bits in parts.items()
            if bits
        ]
    return data.table(" UNION ALL ".join(branches), **values)


def rows_of(
    data: PlanData,
    service: str,
    start: date,
    end: date,
    *,
    claims: str,
    columns: str,
    then: str,
    along_with: Iterable[str] = (),
) -> ServiceRows:
    """Return the service's `claims`, with their own `columns`, which spares a join.

    `then` is a query over `{matched}` that keeps its `bits`. It is worked out once for all the
    services of the pass.
    """
    branches, values, is_empty = [], {}, data.is_in_memory
    for scan in _scans(data, service, along_with):
        matched = scan.table(data, start, end, "received_lines", claims, columns, then=then)
        values[f"labels_{scan.key}"], bits = scan.labels, scan.bits_of(service)
        branches.append(
            f"SELECT *, {_why(scan, bits)} AS why FROM {matched} WHERE bits & {bits} <> 0"
        )
        if is_empty and not data.has_none("start_date", start, end):
            (met,) = data.rows(f"SELECT coalesce(bit_or(bits), 0) AS bits FROM {matched}")
            is_empty = not met["bits"] & bits
    return ServiceRows(f"({' UNION ALL '.join(branches)})", values, is_empty)


def _scans(data: PlanData, service: str, along_with: Iterable[str]) -> Iterator[Scan]:
    others = set(along_with)
    names = tuple(sorted(others)) if service in others else (service,)
    if ("scans", names) not in data.shared:
        data.shared["scans", names] = scans_for(data.rules, names)
    return (scan for scan in data.shared["scans", names] if scan.bits_of(service))


def _why(scan: Scan, bits: int) -> str:
    """Return SQL for the label of the lowest of these bits that a row has."""
    return f"$labels_{scan.key}[bit_count(xor(bits & {bits}, (bits & {bits}) - 1))]"


def codes_in(data: PlanData, code_set: str, system: System, found: str) -> str | None:
    """A table of those values of `found`, a table of distinct `code`, that the set holds."""
    if not _held(data, code_set, system, found):
        return None
    return codes_among(data, code_set, system, found)


def codes_among(data: PlanData, code_set: str, system: System, found: str) -> str:
    """The same table, even if it is empty. Nothing is read until a query names it."""
    return data.step(("codes", code_set, system, found), partial(_load, code_set, system, found))


def _load(code_set: str, system: System, found: str, data: PlanData, name: str) -> None:
    data.warehouse.run(
        f"CREATE TABLE {name} AS SELECT unnest(string_split($codes, chr(0))) AS code WHERE $any",
        codes="\0".join(held := _held(data, code_set, system, found)),
        any=bool(held),
    )


def _held(data: PlanData, code_set: str, system: System, found: str) -> list[str]:
    rows = data.rows(f"SELECT code FROM {found} WHERE code IS NOT NULL")
    return data.rules.code_sets[code_set].among(system, [row["code"] for row in rows])
