"""A warehouse that is confined from the start hands its connection on, and nothing else."""

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from portal.warehouse import open_warehouse

COUNT = "SELECT count(*) FROM read_parquet($path)"


@pytest.fixture
def stored(tmp_path):
    pq.write_table(pa.table({"n": [1, 2]}), tmp_path / "stored")
    return tmp_path / "stored"


def test_the_next_user_of_the_connection_reaches_nothing_of_the_last(stored):
    with open_warehouse(confined=True) as first:
        first.view("shown", [stored])
        first.run("CREATE TABLE held AS FROM shown")
        connection, copy = first.db, first.within_reach(stored)
        assert first.value(COUNT, path=str(copy)) == 2

    with open_warehouse(confined=True) as second:
        assert second.db is connection
        with pytest.raises(duckdb.CatalogException):
            second.rows("FROM held")
        with pytest.raises(duckdb.IOException):
            second.value(COUNT, path=str(copy))
        with pytest.raises(duckdb.PermissionException):
            second.value(COUNT, path=str(stored))


def test_a_folder_that_has_taken_the_old_name_is_out_of_reach(stored):
    with open_warehouse(confined=True) as first:
        old = first.scratch
    old.mkdir()
    other = old / "stored"
    other.write_bytes(stored.read_bytes())

    with open_warehouse(confined=True) as second, pytest.raises(duckdb.PermissionException):
        second.value(COUNT, path=str(other))
    other.unlink()
    old.rmdir()


def test_a_connection_that_was_shown_a_file_before_it_was_confined_is_not_used_again(stored):
    with open_warehouse() as first:
        first.view("shown", [stored])
        first.confine()
        assert first.value("SELECT count(*) FROM shown") == 2

    with open_warehouse(confined=True) as second, pytest.raises(duckdb.PermissionException):
        second.value(COUNT, path=str(stored))
