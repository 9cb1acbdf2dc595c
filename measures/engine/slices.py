"""The few members whom new files touch, as two small stores: without those files, and with them."""

from collections.abc import Callable, Collection
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from contextvars import copy_context
from pathlib import Path
from typing import TypeVar

from measures.engine.inputs import SQL, PlanData
from portal import cores
from portal.submissions import store
from portal.warehouse import Warehouse, open_warehouse

FORMAT = 1
_MEMORY = "250MB"
_ALWAYS_READ = ("encounter", "chain", "member_id")
T = TypeVar("T")


class Slice(PlanData):
    """A plan's data for some members. It has no correction orders and no changes of clocks."""

    def __init__(
        self, warehouse: Warehouse, whole: PlanData, files: dict[str, Path], without: list[int]
    ) -> None:
        self._files, self._without = files, without
        super().__init__(warehouse, whole.inputs, whole.rules)
        warehouse.view("enrollment", [files["enrollment"]])

    def _open_store(self) -> store.Store:
        empty = store.Store(self.warehouse, [], self.inputs.deleted_pends)
        for name in ("received", "received_lines"):
            self.warehouse.view(f"all_{name}", [self._files[name]])
            self.warehouse.define_later(
                f"""CREATE TABLE {name} AS FROM all_{name}
                    WHERE NOT list_contains($without::BIGINT[], encounter // $size)""",
                without=self._without,
                size=store.CLAIMS_PER_SUBMISSION,
            )
        return empty


def open_slices(
    whole: PlanData, new_files: list[int], names: Collection[str], opened: ExitStack
) -> tuple[Slice, Slice]:
    """Return the slices before and after the new files. They have only the columns in `names`."""
    warehouse, wanted = whole.warehouse, {*names, *_ALWAYS_READ}

    def columns_of(table: str) -> str:
        stored = warehouse.column(f"SELECT column_name FROM (DESCRIBE {table})")
        return ", ".join(f'"{name}"' for name in stored if name in wanted)

    warehouse.run(SQL / "touched_members.sql", files=new_files, size=store.CLAIMS_PER_SUBMISSION)
    # Only a plain column is tested while the files are read, which is far quicker.
    has_nameless = warehouse.value("SELECT '' IN (FROM touched_members)")
    member = "coalesce(member_id, '')" if has_nameless else "member_id"
    warehouse.run(
        f"""CREATE TABLE touched_claims AS SELECT {columns_of("received")} FROM received
            WHERE {member} IN (FROM touched_members)"""
    )
    queries = {
        "received": "FROM touched_claims",
        "received_lines": f"""SELECT {columns_of("received_lines")} FROM received_lines
                              WHERE encounter IN (SELECT encounter FROM touched_claims)""",
        "enrollment": "FROM enrollment WHERE member_id IN (FROM touched_members)",
    }
    files = {name: warehouse.scratch / f"touched-{name}.parquet" for name in queries}
    for name, query in queries.items():
        warehouse.save(query, files[name], format_version=FORMAT)
    before, after = (
        Slice(opened.enter_context(open_warehouse(_MEMORY, confined=True)), whole, files, without)
        for without in (new_files, [])
    )
    return before, after


def found_in_each(slices: tuple[Slice, Slice], find: Callable[[PlanData], T]) -> list[T]:
    """Query the two side by side, as so few rows keep only one core busy.

    `find` runs in another thread, and so must not use Django's database.
    """
    with ThreadPoolExecutor(min(len(slices), cores.for_one_job())) as threads:
        running = [threads.submit(copy_context().run, find, each) for each in slices]
        return [each.result() for each in running]
