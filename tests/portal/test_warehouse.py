import signal
from datetime import date
from decimal import Decimal

import duckdb
import pytest

from portal import cores, warehouse
from portal.warehouse import open_warehouse


@pytest.fixture
def container(tmp_path, monkeypatch):
    """`container(own, files)` puts this process in a control group, on a machine of 64 cores."""
    monkeypatch.delenv("PLANWATCH_THREADS")
    monkeypatch.setattr(cores.os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(cores, "CGROUPS", tmp_path)
    monkeypatch.setattr(cores, "OWN_CGROUPS", tmp_path / "own")
    for name in ("core_quota", "memory_quota"):
        monkeypatch.setattr(cores, name, getattr(cores, name).__wrapped__)

    def put(own, files):
        for name, text in {"own": own, **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    return put


@pytest.mark.parametrize(
    ("own", "files", "expected"),
    [
        ("0::/", {"cpu.max": "max 100000"}, 64),
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/a/b", {"a/b/cpu.max": "max 100000", "a/cpu.max": "400000 100000"}, 4),
        ("3:cpu,cpuacct:/x", {"cpu/cpu.cfs_quota_us": 50000, "cpu/cpu.cfs_period_us": 100000}, 1),
        ("3:cpu,cpuacct:/", {"cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 100000}, 64),
    ],
)
def test_a_job_keeps_to_its_containers_cores(container, own, files, expected):
    container(own, files)

    assert cores.for_one_job() == expected


@pytest.mark.parametrize(
    ("memory", "quota", "expected"),
    [
        ("450MB", "max", (450_000_000, 3)),
        ("500MB", "max", (500_000_000, 4)),
        ("2GB", 1_000_000_000, (500_000_000, 4)),
        ("2GB", 200_000_000, (100_000_000, 1)),
    ],
)
def test_each_thread_has_125_mb_of_at_most_half_the_container(container, memory, quota, expected):
    container("0::/", {"memory.max": quota})

    assert warehouse.limits_for(memory) == expected


def test_the_next_warehouse_has_nothing_of_the_last():
    with open_warehouse() as first:
        first.load("members", "member_id VARCHAR", [("M1",)])
        connection = first.db

    with open_warehouse() as second:
        assert second.db is connection
        assert second.rows("SHOW ALL TABLES") == []
        with pytest.raises(duckdb.CatalogException):
            second.rows("FROM members")
    with pytest.raises(AttributeError):
        first.rows("SELECT 1")


def test_a_signal_that_stops_a_query_is_not_taken_for_an_error():
    def stop(*_):
        raise SystemExit

    previous = signal.signal(signal.SIGALRM, stop)
    try:
        with pytest.raises((KeyboardInterrupt, SystemExit)), open_warehouse() as work:
            signal.setitimer(signal.ITIMER_REAL, 0.2)
            work.run("CREATE TABLE slow AS SELECT sum(hash(i)) FROM range(100_000_000_000) t(i)")
    finally:
        signal.signal(signal.SIGALRM, previous)


@pytest.mark.parametrize("count", [1, 200, 201])
def test_rows_are_appended_as_they_are_however_many(count):
    row = (1, "it's", date(2016, 7, 1), ["a", None], None, Decimal("1.50"), True, [])
    columns = """a BIGINT, b VARCHAR, c DATE, d VARCHAR[], e DATE, f DECIMAL(14, 2), g BOOLEAN,
                 h VARCHAR[]"""
    with open_warehouse() as own:
        own.load("loaded", columns, [row] * count)

        assert [tuple(each.values()) for each in own.rows("FROM loaded")] == [row] * count


def test_a_view_opens_a_file_whatever_its_folder_is_called(tmp_path):
    (folder := tmp_path / "o'brien; n=2").mkdir()
    with open_warehouse() as own:
        own.save("SELECT 1 AS n", folder / "file", format_version=1)
        own.view("shown", [folder / "file"])

        assert own.rows("FROM shown") == [{"n": 1}]
