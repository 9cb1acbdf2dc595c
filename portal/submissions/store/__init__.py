"""The encounter store: three Parquet files for each processed submission.

A warehouse is only ever given one plan's files, so no query in it can reach another plan's.
"""

import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from functools import cached_property, partial
from pathlib import Path

from django.db.models import Q, QuerySet

from portal.accounts.models import Plan
from portal.formats.reading import SQL as READER_SQL
from portal.submissions.models import ClockChange, CorrectionOrder, PendDeletion, Submission
from portal.submissions.store import listing, stored_files
from portal.warehouse import Warehouse, open_warehouse

FORMAT = stored_files.FORMAT
SQL = Path(__file__).parent
CLAIMS_PER_SUBMISSION = listing.CLAIMS_PER_SUBMISSION
CONTROL_NUMBER = re.compile(r"([ET][A-Z2-7]{11})([0-9]{7})")
_ORDERED_CORRECTIONS = (
    "encounter BIGINT, chain BIGINT, claim_id VARCHAR, member_id VARCHAR, start_date DATE,"
    " ordered_on DATE, order_id BIGINT, resolved_on DATE"
)


def submissions_of(plan: Plan, *, test: bool = False) -> QuerySet[Submission]:
    """The files whose claims are stored. Test files have a store of their own."""
    processed = Submission.unscoped.filter(plan=plan, status=Submission.Status.PROCESSED)
    return processed.filter(dry_run=False, test=test).order_by("pk")


def counted(plan: Plan, as_of: date) -> QuerySet[Submission]:
    """The files that the measures see."""
    certified = Q(needs_certification=False) | Q(certified_at__isnull=False)
    return submissions_of(plan).filter(certified, received_on__lte=as_of)


def received_by(plan: Plan, cutoff: date, as_of: date) -> QuerySet[Submission]:
    """Return the counted files that came by a cut-off, with the later verdicts on their claims."""
    in_time = Q(received_on__lte=cutoff) | Q(judges_again=True, again_of__received_on__lte=cutoff)
    return counted(plan, as_of).filter(in_time)


def correction_orders(plan: Plan, as_of: date = date.max) -> list[int]:
    """Return the ids of the orders in force. A withdrawn order counts as never given."""
    given = CorrectionOrder.unscoped.filter(plan=plan, ordered_on__lte=as_of)
    return sorted(given.exclude(withdrawn_on__lte=as_of).values_list("pk", flat=True))


def clock_changes(plan: Plan, as_of: date = date.max) -> list[int]:
    made = ClockChange.unscoped.filter(plan=plan, changed_on__lte=as_of)
    return sorted(made.values_list("pk", flat=True))


def deleted_pends(plan: Plan, as_of: date = date.max) -> list[int]:
    approved = PendDeletion.unscoped.filter(plan=plan, status=PendDeletion.Status.APPROVED)
    return sorted(approved.filter(decided_on__lte=as_of).values_list("encounter", flat=True))


class Store:
    """Gives a warehouse `received`, `received_lines`, `ordered_corrections` and store.sql's views."""

    def __init__(
        self,
        warehouse: Warehouse,
        submissions: Iterable[Submission],
        deleted: Iterable[int],
        orders: Collection[int] = (),
        changes: Collection[int] = (),
    ) -> None:
        self.warehouse = warehouse
        self._given = submissions if isinstance(submissions, QuerySet) else list(submissions)
        self.files = {file.pk: file for file in listing.listed(self._given)}
        # The files behind each table. They may have other rows too.
        self.paths: dict[str, list[Path]] = {"received": [], "received_lines": []}
        if files := [each for each in self.files.values() if not each.judges_again]:
            self._attach_files(files)
        else:
            self._attach_nothing()
        pends = [(pend,) for pend in deleted]
        warehouse.make_later(
            "deleted_pends", partial(warehouse.load, "deleted_pends", "encounter BIGINT", pends)
        )
        warehouse.define_later(SQL / "store.sql")
        self._attach_orders(orders)
        if changes:
            self._attach_clock_changes(changes)

    @cached_property
    def submissions(self) -> dict[int, Submission]:
        """Whole rows, by id. With years of files, `files` is far quicker where it is enough."""
        given = self._given
        if isinstance(given, QuerySet):  # what it finds may have changed since `files` was read
            ids = (min(self.files, default=0), max(self.files, default=0))
            plans = {file.plan_id for file in self.files.values()}
            given = Submission.unscoped.filter(plan__in=plans, pk__range=ids)
        found = {submission.pk: submission for submission in given}
        return {pk: found[pk] for pk in self.files}

    @cached_property
    def by_prefix(self) -> dict[str, int]:
        return {f.control_prefix: f.pk for f in self.files.values() if not f.judges_again}

    def _attach_files(self, files: list[listing.Listed]) -> None:
        warehouse, sources = self.warehouse, listing.sources_of(files)
        self.paths["received_lines"] += sources.attach(warehouse, "received_lines")
        later = [f for f in self.files.values() if f.judges_again and f.again_of_id in self.files]
        view = "first_verdicts" if later else "received"
        self.paths["received"] += sources.attach(warehouse, "received", view=view)
        if later:
            again = listing.sources_of(later)
            self.paths["received"] += again.attach(warehouse, "received", view="later_verdicts")
            warehouse.define_later(SQL / "latest_verdicts.sql")

    def _attach_orders(self, ids: Collection[int]) -> None:
        if not ids:
            self.warehouse.define_later(
                f"CREATE TABLE ordered_corrections ({_ORDERED_CORRECTIONS})"
            )
            return
        rows = CorrectionOrder.unscoped.filter(pk__range=(min(ids), max(ids)))
        wanted = set(ids)  # there can be more of them than a query takes parameters
        self.warehouse.load(
            "correction_orders",
            "order_id BIGINT, encounter BIGINT, ordered_on DATE",
            [row for row in rows.values_list("pk", "encounter", "ordered_on") if row[0] in wanted],
        )
        self.warehouse.define_later(SQL / "ordered_corrections.sql")

    def _attach_clock_changes(self, ids: Collection[int]) -> None:
        made, wanted = ClockChange.unscoped.filter(pk__range=(min(ids), max(ids))), set(ids)
        rows = made.values_list("pk", "encounter", "failed_on", "action", "changed_on")
        self.warehouse.load(
            "clock_changes",
            "change_id BIGINT, encounter BIGINT, failed_on DATE, action VARCHAR, changed_on DATE",
            [row for row in rows if row[0] in wanted],
        )
        self.warehouse.run(SQL / "clocks.sql")

    def _attach_nothing(self) -> None:
        tables = (READER_SQL / "claims_tables.sql").read_text(encoding="utf-8")
        self.warehouse.define_later(tables.replace("CREATE TABLE ", "CREATE TABLE no_"))
        self.warehouse.define_later(SQL / "empty_store.sql")

    def control_number(self, encounter: int) -> str:
        submission, n = divmod(encounter, CLAIMS_PER_SUBMISSION)
        return f"{self.files[submission].control_prefix}{n:07}"

    def encounter_of(self, control_number: str) -> int | None:
        match = CONTROL_NUMBER.fullmatch(control_number.strip().upper())
        if not match or match[1] not in self.by_prefix:
            return None
        return self.by_prefix[match[1]] * CLAIMS_PER_SUBMISSION + int(match[2])


@contextmanager
def open_store(plan: Plan) -> Iterator[Store]:
    """The plan's production encounters as they stand now, certified or not."""
    with open_warehouse() as warehouse:
        yield Store(
            warehouse,
            submissions_of(plan),
            deleted_pends(plan),
            correction_orders(plan),
            clock_changes(plan),
        )
