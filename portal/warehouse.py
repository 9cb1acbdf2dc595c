"""A throwaway DuckDB database, for set-based work on Parquet files."""

import hashlib
import os
import shutil
import tempfile
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from copy import copy
from functools import partial
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa

from portal import duckdb_pool
from portal.duckdb_pool import NOT_WORTHWHILE, Connection, limits_for
from portal.scratch import folder as scratch_folder
from portal.sql_text import Statement, statements_of

Row = dict[str, Any]
# A connection that worked for longer may hold much memory, and costs little to replace. These are
# seconds of CPU, since on a busy machine it may have done little but wait.
_KEPT_IF_UNDER_SECONDS = 5
# Up to this many rows are quicker to pass as parameters than through Arrow.
_FEW_ROWS = 200
# DuckDB advises `sql` over `execute` to spare a copy of the rows. But `sql` parses and binds a query
# twice, which costs far more than copying a result that is small enough to become Python objects.
warnings.filterwarnings("ignore", "Arrow output on a DB-API result", UserWarning)


class Warehouse:
    """Runs SQL whose values arrive as named parameters (`$start`), never as SQL text.

    Its tables are in a database of its own, which `close` drops. Create no TEMP table or view.
    """

    def __init__(self, scratch: Path, memory: str, confined: Connection | None = None) -> None:
        self.scratch, self._opened = scratch, time.process_time()
        self._connection = confined or duckdb_pool.take()
        self.db = self._connection.db
        # The files that it has been shown, and whether those are all that it can reach.
        self._files: set[Path] = set()
        self._confined = confined is not None
        # What makes each table or view that no statement has named yet, and all that have been.
        self._later: dict[str, Callable[[], object]] = {}
        self._named: set[str] = set()
        # Whether every result is small, so that `batches` may fetch it whole.
        self.holds_little = False
        self._keeps_footers = False
        if not self._confined:
            self.run("SET temp_directory = $spill", spill=str(scratch / "spill"))
        if (limits := limits_for(memory)) != self._connection.limits:
            self._connection.limits = allowed, threads = limits
            settings = "SET memory_limit = $memory; SET threads = $threads"
            self.run(settings, memory=f"{allowed}B", threads=threads)
        self.run("ATTACH ':memory:' AS work; USE work")

    @property
    def named(self) -> frozenset[str]:
        """Every word in the statements that it has run."""
        return frozenset(self._named)

    def close(self, *, reusable: bool = False) -> None:
        brief = time.process_time() < self._opened + _KEPT_IF_UNDER_SECONDS
        spilled = (self.scratch / "spill").exists()
        # The connection may go to another plan's work, which this object must not reach.
        connection = self._connection
        del self.db, self._connection
        self._later.clear()
        # A confined connection can reach the files that it was shown beforehand for good.
        reusable = reusable and not (self._confined and self._files)
        if reusable and brief and not spilled:
            with suppress(duckdb.Error):
                connection.db.execute("USE memory; DETACH work")
                if self._keeps_footers:
                    connection.db.execute("RESET parquet_metadata_cache")
                connection.home = self.scratch if self._confined else None
                duckdb_pool.keep(connection)
                return
        connection.db.close()

    def confine(self) -> None:
        """Turn off DuckDB's access to all but its scratch folder and the files shown to it so far.

        That cannot be undone, so a connection that was shown any file is never used again.
        """
        if not self._confined:
            self._confined = True
            self.run(
                """SET allowed_paths = $files::VARCHAR[]; SET allowed_directories = [$scratch];
                   SET enable_external_access = false""",
                files=sorted(map(str, self._files)),
                scratch=f"{self.scratch}{os.sep}",
            )

    def keep_footers(self) -> None:
        """Parse each Parquet footer once, and not for every query. They count toward its memory."""
        if not self._keeps_footers:
            self._keeps_footers = True
            self.run("SET parquet_metadata_cache = true")

    def within_reach(self, file: Path) -> Path:
        """Return where DuckDB can read the file. Once it is confined, that is in its own folder."""
        if not self._confined:
            self._files.add(file)
        if file in self._files:
            return file
        own = self.scratch / f"input-{hashlib.sha256(bytes(file)).hexdigest()}"
        if not own.exists():
            try:
                own.hardlink_to(file)
            except OSError:
                shutil.copyfile(file, own)
        return own

    def define(self, macros: Path) -> None:
        """Offer the macros of a file that holds nothing else. Each is made when first called."""
        if macros not in self._connection.macro_files:
            text = macros.read_text(encoding="utf-8")
            text = text.replace("CREATE OR REPLACE MACRO", "CREATE OR REPLACE TEMP MACRO")
            self._connection.macros |= {each.creates: each for each in statements_of(text)}
            self._connection.macro_files.add(macros)

    def define_later(self, sql: str | Path, **values: Any) -> None:
        """Run each CREATE statement when another statement first names its table or view."""
        for statement in statements_of(sql):
            self.make_later(statement.creates, partial(self._execute, statement, values))

    def make_later(self, name: str, make: Callable[[], object]) -> None:
        """Call `make` when a statement first names the table or view that it creates."""
        if name in self._named:  # a view may stand on what has that name now
            make()
        else:
            self._later[name] = make

    def hold_in_memory(self, view: str) -> None:
        """Put a table in a view's place, when a statement first names it.

        With few rows, opening the view's files again for each query takes longer than the query.
        """
        make_view = self._later.pop(view, lambda: None)

        def hold() -> None:
            make_view()
            self.run(
                f"""CREATE TABLE held_{view} AS FROM {view}; DROP VIEW {view};
                    ALTER TABLE held_{view} RENAME TO {view}"""
            )

        self.make_later(view, hold)

    def has_been_given(self, name: str) -> bool:
        """Whether a table or view of that name was left for later, and perhaps made since."""
        return name in self._later or name in self._named

    def forget(self, name: str) -> None:
        """Never make a table or view that was left for later, because what it reads is going."""
        self._later.pop(name, None)

    def _supply(self, names: frozenset[str]) -> None:
        self._named |= names
        for name in sorted(names.intersection(self._later)):
            if make := self._later.pop(name, None):
                make()
        for name in names.intersection(self._connection.macros):
            if macro := self._connection.macros.pop(name, None):
                self._execute(macro, {})

    def _execute(self, statement: Statement, values: Row) -> duckdb.DuckDBPyConnection:
        self._supply(statement.names)
        try:
            return self.db.execute(statement.parsed, {n: values[n] for n in statement.parameters})
        except RuntimeError as error:
            # DuckDB drops what a signal's handler raises. A stop must not pass for a failure.
            if str(error) == "Query interrupted":
                raise KeyboardInterrupt from None
            raise

    def run(self, sql: str | Path, **values: Any) -> None:
        """Run each statement with the values that it names."""
        for statement in statements_of(sql):
            self._execute(statement, values)

    def fill(self, sql: str | Path, **values: Any) -> int:
        """Run each statement, and return how many rows the last one put in its table."""
        for statement in statements_of(sql):
            result = self._execute(statement, values)
        return int(result.fetchall()[0][0])

    @contextmanager
    def _setting(self, name: str, meanwhile: str = "false", usual: str = "true") -> Iterator[None]:
        self.run(f"SET {name} = '{meanwhile}'")
        try:
            yield
        finally:
            self.run(f"SET {name} = '{usual}'")

    def run_as_written(self, sql: str, **values: Any) -> list[Row]:
        """Run one statement that hashes the right side of each join, and return its rows.

        DuckDB's own choice takes a table that has many filters for a small one.
        """
        (statement,) = statements_of(sql)
        self._supply(statement.names)
        fixed = f"{NOT_WORTHWHILE}, join_order, build_side_probe_side"
        with self._setting("disabled_optimizers", fixed, NOT_WORTHWHILE):
            return self.rows(sql, **values)

    def unoptimized(self) -> AbstractContextManager[None]:
        """Spare the optimizer's work, which costs more than it saves on tables of a few rows."""
        return self._setting("enable_optimizer")

    def in_any_order(self) -> AbstractContextManager[None]:
        """Let new tables have their rows in any order. To keep it, DuckDB may use only one thread."""
        return self._setting("preserve_insertion_order")

    @contextmanager
    def meanwhile(
        self, work: Callable[["Warehouse"], None], reads: Iterable[str]
    ) -> Iterator[None]:
        """Do the work in a thread of its own. It gets the tables that it `reads`, but no macros."""
        self._supply(frozenset(reads))
        other = copy(self)
        other.db, other._later = self.db.cursor(), {}
        other._connection = Connection(other.db)
        with closing(other.db), ThreadPoolExecutor(1) as thread:
            other.run("USE work")
            done = thread.submit(work, other)
            try:
                yield
                done.result()
            finally:
                other.db.interrupt()

    def _table(self, sql: str | Path, values: Row) -> pa.Table:
        (statement,) = statements_of(sql)
        return self._execute(statement, values).to_arrow_table()

    def rows(self, sql: str | Path, **values: Any) -> list[Row]:
        return self._table(sql, values).to_pylist()

    def row(self, sql: str | Path, **values: Any) -> Row:
        return self.rows(sql, **values)[0]

    def column(self, sql: str | Path, **values: Any) -> list[Any]:
        return self._table(sql, values).column(0).to_pylist()

    def value(self, sql: str | Path, **values: Any) -> Any:
        return self.column(sql, **values)[0]

    def batches(self, sql: str | Path, **values: Any) -> Iterator[pa.RecordBatch]:
        """Stream a large result. No other query may run until the last batch is taken."""
        if self.holds_little:
            return iter(self._table(sql, values).to_batches(20_000))
        (statement,) = statements_of(sql)
        self._supply(statement.names)
        named = {name: values[name] for name in statement.parameters}
        return iter(self.db.sql(statement.parsed.query, params=named).to_arrow_reader(20_000))

    def stream(self, sql: str | Path, **values: Any) -> Iterator[Row]:
        for batch in self.batches(sql, **values):
            yield from batch.to_pylist()

    def load(self, table: str, columns: str, rows: Iterable[Sequence[Any]]) -> None:
        """Create a table from Python rows. `columns` is its SQL column list."""
        self.run(f"CREATE OR REPLACE TABLE {table} ({columns})")
        self.append(table, rows)

    def append(self, table: str, rows: Iterable[Sequence[Any]]) -> None:
        columns = {f"c{n}": list(each) for n, each in enumerate(zip(*rows, strict=True))}
        if not columns:
            return
        if len(columns["c0"]) <= _FEW_ROWS:
            listed = ", ".join(f"unnest(${name})" for name in columns)
            self.run(f"INSERT INTO {table} SELECT {listed}", **columns)
        else:
            self._supply(frozenset([table]))
            arrays = pa.table({name: pa.array(values) for name, values in columns.items()})
            self.db.from_arrow(arrays).insert_into(table)

    def view(
        self, name: str, files: Sequence[Path], columns: str = "", *, by_name: bool = False
    ) -> None:
        """Show Parquet files as one table, which is empty, with `columns`, if there are none.

        With `by_name` they need not have the same columns, and each query reads every footer.
        """

        def show() -> None:
            # A view takes no parameters, so these paths, which are our own, are written out.
            paths = (str(self.within_reach(file)).replace("'", "''") for file in files)
            listed = ", ".join(f"'{path}'" for path in paths)
            self.db.execute(
                f"""CREATE OR REPLACE VIEW {name} AS
                    FROM read_parquet([{listed}], hive_partitioning = false, union_by_name = {by_name})"""
            )

        if files:
            if not self._confined:
                self._files.update(files)
            self.make_later(name, show)
        else:
            self.define_later(
                f"""CREATE OR REPLACE TABLE no_{name} ({columns});
                    CREATE OR REPLACE VIEW {name} AS FROM no_{name}"""
            )

    def save(
        self,
        query: str,
        path: Path,
        *,
        format_version: int,
        rows_in_a_group: int = 0,
        **values: Any,
    ) -> None:
        written = self.scratch / "saved.parquet" if self._confined else path
        options = f", ROW_GROUP_SIZE {rows_in_a_group:d}" if rows_in_a_group else ""
        self.run(_copying(query, format_version, options), path=str(written), **values)
        if written != path:
            shutil.move(written, path)

    def save_parts(self, query: str, *, format_version: int) -> dict[int, Path]:
        """Save the rows of each `part`, without that column, in a scratch file of their own."""
        folder = Path(tempfile.mkdtemp(dir=self.scratch))
        self.run(_copying(query, format_version, ", PARTITION_BY (part)"), path=str(folder))
        parts = {}
        for each in folder.iterdir():
            (parts[int(each.name.removeprefix("part="))],) = each.iterdir()
        return parts


def _copying(query: str, format_version: int, options: str) -> str:
    return (
        f"COPY ({query}) TO $path (FORMAT parquet, COMPRESSION zstd, COMPRESSION_LEVEL 1,"
        f" KV_METADATA {{planwatch_format: '{format_version:d}'}}{options})"
    )


@contextmanager
def open_warehouse(memory: str = "2GB", *, confined: bool = False) -> Iterator[Warehouse]:
    """One that is `confined` from the start keeps its connection for the next, whose empty folder
    takes the same name. It may have to copy each file that it reads, so give it only small ones.
    """
    kept = duckdb_pool.take_confined() if confined else None
    with scratch_folder(kept.home.name if kept and kept.home else "") as scratch:
        warehouse = Warehouse(scratch, memory, kept if kept and kept.home == scratch else None)
        try:
            if confined:
                warehouse.confine()
            yield warehouse
        except BaseException:
            warehouse.close()
            raise
        warehouse.close(reusable=True)
