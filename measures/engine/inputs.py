"""Everything that a run reads, fixed when it starts, and the warehouse opened on it."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from functools import cache, partial
from pathlib import Path
from typing import Any, Literal, get_args

from django.db.models import Sum
from pydantic import BaseModel, Field

from measures.models import Exclusion
from portal.accounts.models import Plan
from portal.reference_data import snapshots
from portal.reference_data.models import Snapshot
from portal.rulebooks.schema import Rulebook
from portal.submissions import store
from portal.submissions.models import Submission
from portal.submissions.what_if.verdicts import DraftVerdicts, with_verdicts
from portal.warehouse import Row, Warehouse, open_warehouse

SQL = Path(__file__).parent / "sql"
MEMORY = "2500MB"
# A store of up to this many claims is read into memory once.
FEW_CLAIMS = 50_000
# With up to this many claims and reference rows, a drill-down is worked out while one waits.
FEW_ROWS = 20_000
# Raise it with each correction that makes the same inputs count differently, and give the kinds
# that it touches this number as their `corrected_in`.
EDITION = 3
DateColumn = Literal["received_on", "start_date", "paid_date"]
_DAYS = (
    f"SELECT {', '.join(f'list(DISTINCT {c}) AS {c}' for c in get_args(DateColumn))} FROM received"
)


class Inputs(BaseModel):
    format: int = 1
    plan: int
    as_of: date
    submissions: list[int]
    deleted_pends: list[int]
    correction_orders: list[int] = []
    clock_changes: list[int] = []
    snapshots: dict[str, int]
    exclusions: list[int] = []
    # What each measure's kind took from the database, by measure key and then by period.
    facts: dict[str, dict[str, Any]] = {}
    # The edition of the measures' code that a run was computed by.
    edition: int = 1
    # In a what-if, by submission id. They are in throwaway storage, so no run keeps them.
    draft_verdicts: dict[int, DraftVerdicts] = Field({}, exclude=True)

    @classmethod
    def of(cls, plan: Plan, as_of: date) -> "Inputs":
        in_force = Exclusion.unscoped.filter(
            Exclusion.seen_by_plan(plan.pk), state=plan.state_id, withdrawn_at=None
        )
        return cls(
            plan=plan.pk,
            as_of=as_of,
            submissions=list(store.counted(plan, as_of).values_list("pk", flat=True)),
            deleted_pends=store.deleted_pends(plan, as_of),
            correction_orders=store.correction_orders(plan, as_of),
            clock_changes=store.clock_changes(plan, as_of),
            snapshots={kind: snapshot.pk for kind, snapshot in snapshots.in_force(plan).items()},
            exclusions=sorted(in_force.values_list("pk", flat=True)),
            edition=EDITION,
        )


class PlanData:
    """One plan's encounters and reference tables. See store.sql for the views that it has."""

    def __init__(self, warehouse: Warehouse, inputs: Inputs, rules: Rulebook) -> None:
        self.warehouse, self.inputs, self.rules = warehouse, inputs, rules
        self.store = self._open_store()
        self.claim_count = claims = sum(file.claims for file in self.store.files.values())
        self.is_in_memory = claims <= FEW_CLAIMS
        if self.is_in_memory and claims:
            warehouse.hold_in_memory("received")
            warehouse.hold_in_memory("received_lines")
        found = Snapshot.unscoped.in_bulk(inputs.snapshots.values())
        self.is_large = claims + sum(snapshot.rows for snapshot in found.values()) > FEW_ROWS
        for kind in snapshots.COLUMNS:
            snapshots.attach(warehouse, kind, found.get(inputs.snapshots.get(kind)))
        self.exclusions = list(Exclusion.unscoped.filter(pk__in=inputs.exclusions).order_by("pk"))
        # The services that the measures in hand read, which one pass finds together.
        self.services: frozenset[str] = frozenset()
        # Whether the first rows of all evidence will be asked for, once it is summed.
        self.keeps_pages = False
        # What makes each step's table, by its name.
        self.steps: dict[str, Callable[[PlanData, str], None]] = {}
        self._rows: dict[str, list[Row]] = {}
        # The views of files from outside the plan that the warehouse has been given.
        self.filled: set[str] = set()
        # The columns that were read without a statement's naming them.
        self.columns_read: set[str] = set()
        # What a kind has worked out for several measures at once, under a key of its own.
        self.shared: dict[Any, Any] = {}

    def _open_store(self) -> store.Store:
        warehouse, inputs = self.warehouse, self.inputs
        listed = Submission.unscoped.filter(plan=inputs.plan, pk__in=inputs.submissions)
        files: Iterable[Submission] = listed.order_by("pk")
        if inputs.draft_verdicts:
            files = with_verdicts(files, inputs.draft_verdicts)
        return store.Store(
            warehouse, files, inputs.deleted_pends, inputs.correction_orders, inputs.clock_changes
        )

    def table(self, query: str | Path, **values: Any) -> str:
        """The name of a table that holds the query's rows. Measures that ask alike share it."""
        text = sql(query) if isinstance(query, Path) else query
        return self.step(
            (text, sorted(values.items())),
            lambda data, name: data.warehouse.run(f"CREATE TABLE {name} AS {text}", **values),
        )

    def table_if(self, any_in: str, columns: str, query: str, **values: Any) -> str:
        """As `table`, for a query that has no rows unless there are `any_in` a simpler source.

        Planning a long query takes ten times as long as finding that out, and making an empty
        table with its `columns`.
        """

        def make(data: PlanData, name: str) -> None:
            needed = data.rows(f"SELECT 1 FROM {any_in} LIMIT 1")
            rows = f"AS {query}" if needed else f"({columns})"
            data.warehouse.run(f"CREATE TABLE {name} {rows}", **values)

        return self.step((query, sorted(values.items())), make)

    def has_none(self, dated_by: DateColumn, start: date, end: date) -> bool:
        """Whether the store is known, without a pass over it, to have no claim within the dates."""
        if not self.is_in_memory:
            return False
        (days,) = self.rows(_DAYS)
        return not any(day and start <= day <= end for day in days[dated_by] or ())

    def step(self, key: object, make: Callable[["PlanData", str], None]) -> str:
        """Return the name of a table that `make` creates when a query first names it.

        The name stands for the key, which must hold all that the table rests on but the plan's
        data and rulebook. So a query that names the table means the same in every run.
        """
        name = f"step_{digest(key)}"
        self.add_step(name, make)
        return name

    def add_step(self, name: str, make: Callable[["PlanData", str], None]) -> None:
        if name not in self.steps:
            self.steps[name] = make
            self.warehouse.make_later(name, partial(make, self, name))

    def follow(self, whole: "PlanData") -> None:
        """Learn the steps of the data that this is a part of, so that its queries run here too."""
        for name, make in whole.steps.items():
            self.add_step(name, make)

    def rows(self, query: str, **values: Any) -> list[Row]:
        """The rows of a small result. Measures that ask alike share them."""
        key = repr((query, sorted(values.items())))
        if key not in self._rows:
            self._rows[key] = self.warehouse.rows(query, **values)
        return self._rows[key]


@contextmanager
def open_plan_data(
    inputs: Inputs, rules: Rulebook, *, will_confine: bool = False
) -> Iterator[PlanData]:
    """With `will_confine`, a small store's warehouse is confined at once, which is quicker."""
    with open_warehouse(MEMORY, confined=will_confine and _is_small(inputs)) as warehouse:
        yield PlanData(warehouse, inputs, rules)


def _is_small(inputs: Inputs) -> bool:
    ids = min(inputs.submissions, default=0), max(inputs.submissions, default=0)
    files = Submission.unscoped.filter(plan=inputs.plan, pk__range=ids)
    return files.aggregate(claims=Sum("claims", default=0))["claims"] <= FEW_CLAIMS


def digest(key: object) -> str:
    return hashlib.blake2b(repr(key).encode(), digest_size=12).hexdigest()


@cache
def _text_of(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def sql(path: Path, **tables: str) -> str:
    """A SQL file with each `{name}` filled in. Fill in table names and our own SQL, never values."""
    text = _text_of(path)
    for name, table in tables.items():
        text = text.replace(f"{{{name}}}", table)
    return text
