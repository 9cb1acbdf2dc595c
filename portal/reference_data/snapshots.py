"""Reference tables as Parquet: saving a new version, and opening one in a warehouse."""

from functools import lru_cache
from pathlib import Path
from typing import Any

import pyarrow.parquet as pq
from django.db.models import Max, Q

from portal import storage
from portal.accounts.models import Plan, State
from portal.reference_data import code_lists
from portal.reference_data.models import ReferenceFile, Snapshot
from portal.warehouse import Warehouse

FORMAT = 1
# The kinds that are past that format. Providers gained their enrollment dates in format 2.
_FORMATS = {"providers": 2}
COLUMNS = {
    # An open span ends on 9999-12-31. `seq` breaks ties: the later row wins.
    "enrollment": (
        "member_id VARCHAR, start_date DATE, end_date DATE, birth_date DATE, gender VARCHAR,"
        " population VARCHAR, seq BIGINT"
    ),
    "providers": (
        "npi VARCHAR, medicaid_id VARCHAR, entity_type VARCHAR, provider_type VARCHAR,"
        " county VARCHAR, zip_code VARCHAR, taxonomy VARCHAR,"
        " enrollment_start_date DATE, enrollment_end_date DATE"
    ),
}


def latest(kind: str, state: State, plan: Plan | None = None) -> Snapshot | None:
    return Snapshot.unscoped.filter(kind=kind, state=state, plan=plan).order_by("pk").last()


def in_force(plan: Plan) -> dict[str, Snapshot]:
    """The plan's own snapshots and its state's shared ones, by kind."""
    usable = Q(plan=None, kind__in=[*COLUMNS, code_lists.KIND]) | Q(plan=plan, kind__in=COLUMNS)
    of_state = Snapshot.unscoped.filter(usable, state=plan.state_id)
    newest = of_state.order_by().values("kind", "plan").annotate(last=Max("pk")).values("last")
    found = sorted(Snapshot.unscoped.filter(pk__in=newest), key=lambda each: bool(each.plan_id))
    by_kind = {snapshot.kind: snapshot for snapshot in found}
    return {kind: by_kind[kind] for kind in (*COLUMNS, code_lists.KIND) if kind in by_kind}


def attach(warehouse: Warehouse, kind: str, snapshot: Snapshot | None, name: str = "") -> None:
    files = [storage.path_of(snapshot.file)] if snapshot else []
    name = name or kind
    if kind == "providers" and files and _format_of(files[0]) == 1:
        warehouse.view(f"{name}_format_1", files)
        warehouse.run(
            f"""CREATE OR REPLACE VIEW {name} AS
                SELECT *, NULL::DATE AS enrollment_start_date, NULL::DATE AS enrollment_end_date
                FROM {name}_format_1"""
        )
    else:
        warehouse.view(name, files, COLUMNS[kind])


@lru_cache(maxsize=1000)
def _format_of(path: Path) -> int:
    return int(pq.read_metadata(path).metadata[b"planwatch_format"])


def write(
    warehouse: Warehouse,
    kind: str,
    query: str,
    *,
    state: State,
    plan: Plan | None = None,
    source: ReferenceFile | None = None,
    **values: Any,
) -> Snapshot:
    """Store the query's rows. The snapshot is in force once the caller saves it."""
    warehouse.run(f"CREATE OR REPLACE TABLE snapshot ({COLUMNS[kind]})")
    warehouse.run(f"INSERT INTO snapshot BY NAME {query}", **values)
    path = warehouse.scratch / "snapshot.parquet"
    warehouse.save("FROM snapshot ORDER BY ALL", path, format_version=_FORMATS.get(kind, FORMAT))
    return Snapshot(
        state=state,
        plan=plan,
        kind=kind,
        file=storage.keep_file(state.pk, kind, path).key,
        rows=warehouse.value("SELECT count(*) FROM snapshot"),
        source=source,
    )
