"""Open the store's Parquet files as one table, whichever release wrote each of them."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import pyarrow.parquet as pq

from portal.warehouse import Warehouse

FORMAT = 2
# The columns that files of format 1 do not have. They read as NULL there.
_ADDED_COLUMNS = {
    "received": {
        "facility_npi": "VARCHAR",
        "plan_received_date": "DATE",
        "third_party_amount": "DECIMAL(14, 2)",
        "member_amount": "DECIMAL(14, 2)",
        "crossover": "BOOLEAN",
        "payer_id": "VARCHAR",
        "reversal": "BOOLEAN",
        "ends_pend": "BOOLEAN",
        "judged_in": "BIGINT",
    },
    "received_lines": {"quadrants": "VARCHAR[]"},
}


@lru_cache(maxsize=100_000)
def format_of(path: Path) -> int:
    """Return the format of a stored file. It is named by its digest, so it never changes."""
    return int(pq.read_metadata(path).metadata[b"planwatch_format"])


def attach(warehouse: Warehouse, name: str, paths: Sequence[Path], *, view: str = "") -> None:
    """Show one or more files of `received` or `received_lines` as a view, by default of that name."""
    view = view or name
    by_format = defaultdict(list)
    for path in paths:
        by_format[format_of(path)].append(path)
    if set(by_format) == {FORMAT}:
        warehouse.view(view, paths)
        return
    # DuckDB's own union_by_name would read every file's footer again for every query.
    for version, files in by_format.items():
        warehouse.view(f"{view}_format_{version}", files)
    added = ", ".join(f"NULL::{kind} AS {column}" for column, kind in _ADDED_COLUMNS[name].items())
    parts = [
        f"SELECT *, {added} FROM {view}_format_1"
        if version == 1
        else f"FROM {view}_format_{version}"
        for version in sorted(by_format, reverse=True)
    ]
    warehouse.define_later(f"CREATE OR REPLACE VIEW {view} AS {' UNION ALL BY NAME '.join(parts)}")
