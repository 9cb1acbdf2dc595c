"""A throwaway DuckDB database, for set-based work on Parquet files."""

import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa

from portal import cores
from portal.scratch import folder as scratch_folder

Row = dict[str, Any]
_NO_EXTENSIONS = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}
_PARSING = threading.Lock()


@lru_cache(maxsize=2000)
def _parsed(sql: str) -> list[duckdb.Statement]:
    """Parsing is a tenth of a small file's cost, and a statement belongs to no one database."""
    with _PARSING:
        return _parser().extract_statements(sql)


@cache
def _parser() -> duckdb.DuckDBPyConnection:
    return duckdb.connect(config={"threads": 1, **_NO_EXTENSIONS})


class Warehouse:
    """Runs SQL whose values arrive as named parameters (`$start`), never as SQL text."""

    def __init__(self, scratch: Path, memory: str) -> None:
        self.scratch = scratch
        self.db = duckdb.connect(
            config={
                "memory_limit": memory,
                "threads": cores.for_one_job(),
                "temp_directory": str(scratch / "spill"),
                "python_enable_replacements": False,
                **_NO_EXTENSIONS,
            }
        )
        self.db.execute("SET enable_progress_bar = false")

    def run(self, sql: str | Path, **values: Any) -> None:
        """Run each statement with the values that it names."""
        for statement in self._statements(sql):
            self.db.execute(statement, {name: values[name] for name in statement.named_parameters})

    def _statements(self, sql: str | Path) -> list[duckdb.Statement]:
        text = sql.read_text(encoding="utf-8") if isinstance(sql, Path) else sql
        return _parsed(text)

    def _query(self, sql: str | Path, values: Row) -> duckdb.DuckDBPyRelation:
        (statement,) = self._statements(sql)
        return self.db.sql(
            statement.query, params={name: values[name] for name in statement.named_parameters}
        )

    def rows(self, sql: str | Path, **values: Any) -> list[Row]:
        return self._query(sql, values).to_arrow_table().to_pylist()

    def row(self, sql: str | Path, **values: Any) -> Row:
        return self.rows(sql, **values)[0]

    def column(self, sql: str | Path, **values: Any) -> list[Any]:
        return self._query(sql, values).to_arrow_table().column(0).to_pylist()

    def value(self, sql: str | Path, **values: Any) -> Any:
        return self.column(sql, **values)[0]

    def batches(self, sql: str | Path, **values: Any) -> Iterator[pa.RecordBatch]:
        """Stream a large result. No other query may run until the last batch is taken."""
        return iter(self._query(sql, values).to_arrow_reader(20_000))

    def stream(self, sql: str | Path, **values: Any) -> Iterator[Row]:
        for batch in self.batches(sql, **values):
            yield from batch.to_pylist()

    def load(self, table: str, columns: str, rows: Iterable[Sequence[Any]]) -> None:
        """Create a table from Python rows. `columns` is its SQL column list."""
        self.run(f"CREATE OR REPLACE TABLE {table} ({columns})")
        self.append(table, rows)

    def append(self, table: str, rows: Iterable[Sequence[Any]]) -> None:
        arrays = [pa.array(values) for values in zip(*rows, strict=True)]
        if arrays:
            names = [f"c{index}" for index in range(len(arrays))]
            self.db.from_arrow(pa.table(arrays, names=names)).insert_into(table)

    def view(self, name: str, files: Sequence[Path], columns: str = "") -> None:
        """Show Parquet files as one table, which is empty, with `columns`, if there are none."""
        if files:
            self.db.read_parquet([str(file) for file in files]).create_view(name)
        else:
            self.run(f"CREATE OR REPLACE TABLE no_{name} ({columns})")
            self.run(f"CREATE OR REPLACE VIEW {name} AS FROM no_{name}")

    def save(self, query: str, path: Path, *, format_version: int, **values: Any) -> None:
        self.run(
            f"COPY ({query}) TO $path (FORMAT parquet, COMPRESSION zstd, COMPRESSION_LEVEL 1,"
            f" KV_METADATA {{planwatch_format: '{format_version:d}'}})",
            path=str(path),
            **values,
        )


@contextmanager
def open_warehouse(memory: str = "2GB") -> Iterator[Warehouse]:
    with scratch_folder() as scratch:
        warehouse = Warehouse(scratch, memory)
        try:
            yield warehouse
        finally:
            warehouse.db.close()
