"""The rows behind a federal check that the plan has to fix."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from measures.engine.first_pages import Table
from measures.federal_checks import selectors
from measures.federal_checks.results import CheckResult
from portal.submissions.store.rows import Rows


@contextmanager
def open_errors(result: CheckResult) -> Iterator[tuple[Table, Rows] | None]:
    """Open the errors. A check that is out of a two-sided range has none, so all its rows are given."""
    if not result.errors and result.within_range is not False:
        yield None
        return
    with selectors.open_rows(result) as rows:
        if rows is None:
            yield None
            return
        table = Table.of(rows.evidence, rows.warehouse)
        if not result.errors:
            yield replace(table, title="Rows behind the result"), rows
            return
        columns = {name: heading for name, heading in table.columns.items() if name != "counts"}
        holds = {name: table.holds[name] for name in columns}
        errors = replace(table, title="Rows to fix", columns=columns, holds=holds)
        yield errors, rows.filter(is_error=True)
