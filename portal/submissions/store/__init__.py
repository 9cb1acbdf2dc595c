"""The encounter store: three Parquet files for each processed submission.

A warehouse is only ever given one plan's files, so no query in it can reach another plan's.
"""

import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from functools import partial
from pathlib import Path

from django.db.models import Q, QuerySet

from portal import storage
from portal.accounts.models import Plan
from portal.formats.reading import SQL as READER_SQL
from portal.submissions.models import ClockChange, CorrectionOrder, PendDeletion, Submission
from portal.submissions.store import stored_files
from portal.warehouse import Warehouse, open_warehouse

FORMAT = stored_files.FORMAT
SQL = Path(__file__).parent
# A claim's `encounter` is its submission's id times this, plus its place in the file.
CLAIMS_PER_SUBMISSION = 10_000_000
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
        self.submissions = {submission.pk: submission for submission in submissions}
        files = [each for each in self.submissions.values() if not each.judges_again]
        self.by_prefix = {each.control_prefix: each.pk for each in files}
        if files:
            self._attach_claims(files)
            lines = storage.paths_of(each.lines_file for each in files)
            stored_files.attach(warehouse, "received_lines", lines)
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

    def _attach_claims(self, files: list[Submission]) -> None:
        claims = storage.paths_of(each.claims_file for each in files)
        later = [
            each.claims_file
            for each in self.submissions.values()
            if each.judges_again and each.again_of_id in self.submissions
        ]
        if not later:
            stored_files.attach(self.warehouse, "received", claims)
            return
        stored_files.attach(self.warehouse, "received", claims, view="first_verdicts")
        paths = storage.paths_of(later)
        stored_files.attach(self.warehouse, "received", paths, view="later_verdicts")
        self.warehouse.define_later(SQL / "latest_verdicts.sql")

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
        return self.submissions[submission].control_number(n)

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
