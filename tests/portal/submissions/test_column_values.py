"""Values taken from Parquet's dictionaries are all there, however the file was written."""

from datetime import date

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from portal.submissions.store.column_values import values_in
from portal.warehouse import open_warehouse

ROWS = 30_000
# Each column's SQL for row n, and its values.
COLUMNS = {
    "few": ("'C' || n % 7", {f"C{n}" for n in range(7)}),
    "all_different": ("'C' || n", {f"C{n}" for n in range(ROWS)}),
    "new_in_the_last_row": (f"if(n = {ROWS - 1}, 'LAST', 'USUAL')", {"LAST", "USUAL"}),
    "none": ("NULL::VARCHAR", set()),
    "lists": ("['A' || n % 3, 'B']", {"A0", "A1", "A2", "B"}),
    "lists_that_begin_late": ("if(n > 9000, ['L' || n % 2, NULL], NULL)", {"L0", "L1"}),
    "empty_lists": ("[]::VARCHAR[]", set()),
}


@pytest.fixture(scope="module", params=["DuckDB", "Arrow"])
def stored(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("stored") / "file"
    columns = ", ".join(f'{sql} AS "{name}"' for name, (sql, _) in COLUMNS.items())
    with open_warehouse() as warehouse:
        query = f"SELECT DATE '2016-07-01' AS day, {columns} FROM range({ROWS}) t(n)"
        warehouse.save(query, path, format_version=1, rows_in_a_group=16_384)
    if request.param == "Arrow":  # it counts no distinct values, and gives up a long dictionary
        pq.write_table(pq.read_table(path), path, dictionary_pagesize_limit=1000)
    return path


@pytest.mark.parametrize("column", COLUMNS)
def test_every_value_is_found_once(stored, column):
    found = values_in([stored, stored], [column], "day", date.min, date.max)[column]

    assert sorted(found) == sorted(COLUMNS[column][1])


@pytest.mark.parametrize(
    ("start", "end", "expected"),
    [(1, 9, {"A", "B"}), (9, 20, {"A", "B", "C"}), (10, 19, set()), (10, 20, {"C"})],
)
def test_only_row_groups_wholly_outside_the_dates_are_passed_over(tmp_path, start, end, expected):
    days = [date(2016, 7, day) for day in (1, 9, 20)]
    pq.write_table(pa.table({"day": days, "code": list("ABC")}), tmp_path / "f", row_group_size=2)

    found = values_in([tmp_path / "f"], ["code"], "day", date(2016, 7, start), date(2016, 7, end))

    assert set(found["code"]) == expected
