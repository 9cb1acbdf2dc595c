"""DuckDB connections, which are kept between jobs, and the limits that each is given."""

import os
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import duckdb

from portal import allocator, cores
from portal.sql_text import NO_EXTENSIONS, Statement

_UNITS = {"MB": 10**6, "GB": 10**9}
# DuckDB's own advice. With less, threads that each hold a row group run out of memory.
_BYTES_A_THREAD = 125 * _UNITS["MB"]
_MOST_KEPT = 4
# This optimizer groups the rows three times for a count(DISTINCT ...), even one that nothing reads.
NOT_WORTHWHILE = "distinct_aggregate_rewrite"


@dataclass
class Connection:
    """Connecting and defining macros take a quarter of a small file's time, so they are kept."""

    db: duckdb.DuckDBPyConnection
    macro_files: set[Path] = field(default_factory=set)
    # The macros of those files that no statement has called yet.
    macros: dict[str, Statement] = field(default_factory=dict)
    # The one folder that it can reach, if it is confined to that for good.
    home: Path | None = None
    # Its bytes and threads. Setting them again takes as long as a query.
    limits: tuple[int, int] | None = None


_idle: list[Connection] = []
_idle_confined: list[Connection] = []
# A forked process has none of the threads that its parent's connections need, even to close.
_inherited: list[Connection] = []


def _set_aside_inherited() -> None:
    for pool in (_idle, _idle_confined):
        _inherited.extend(pool)
        pool.clear()


os.register_at_fork(after_in_child=_set_aside_inherited)
allocator.tune()


def take() -> Connection:
    with suppress(IndexError):
        return _idle.pop()
    db = duckdb.connect(config={"threads": 1, "python_enable_replacements": False, **NO_EXTENSIONS})
    db.execute(f"SET enable_progress_bar = false; SET disabled_optimizers = '{NOT_WORTHWHILE}'")
    return Connection(db)


def take_confined() -> Connection | None:
    with suppress(IndexError):
        return _idle_confined.pop()
    return None


def keep(connection: Connection) -> None:
    """Keep a connection that has no tables left for the next job, or close it if enough are kept."""
    pool = _idle_confined if connection.home else _idle
    if len(pool) < _MOST_KEPT:
        pool.append(connection)
    else:
        connection.db.close()


def limits_for(memory: str) -> tuple[int, int]:
    """Return the bytes and the threads to give DuckDB, for work that asks for `memory`."""
    wanted = int(memory[:-2]) * _UNITS[memory[-2:]]
    # Python and Arrow need the other half of a container's memory.
    allowed = min(wanted, (cores.memory_quota() or 2 * wanted) // 2)
    return allowed, max(1, min(cores.for_one_job(), allowed // _BYTES_A_THREAD))
