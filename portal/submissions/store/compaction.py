"""Copy a plan's small files into larger ones, so that years of daily files open as a dozen.

Every query pays about a millisecond for each file that it opens. In order of receipt, each 8 small
files are copied into one, each 8 of those into one, and so on up to 512. Nothing is removed.
"""

import logging
from collections.abc import Iterator, Sequence

import duckdb
from django.db import transaction
from django.db.models import QuerySet, Subquery
from django.db.models.functions import Coalesce

from portal import storage
from portal.accounts.models import Plan
from portal.submissions.models import CompactedFile, Submission
from portal.submissions.store.listing import Listed, compacted_of, listed, sources_of
from portal.submissions.store.stored_files import FORMAT
from portal.warehouse import open_warehouse

log = logging.getLogger("planwatch.jobs")
SIZES = (512, 64, 8)
# A file with more claims is worth opening by itself.
SMALL_CLAIMS = 100_000
MOST_CLAIMS = 2_000_000
# Rows stay in order of receipt, so a query by date skips most row groups if they are this small.
_FEWEST_ROWS_IN_A_GROUP, _MOST_GROUPS = 16_384, 32


def bring_up_to_date(plan: Plan, *, judges_again: bool = False, memory: str = "450MB") -> None:
    """Compact whatever is due. The store is right without it, so a failure is only logged."""
    small, compacted = (
        _small_files(plan, judges_again),
        compacted_of(plan.pk, judges_again=judges_again),
    )
    last = Coalesce(Subquery(compacted.reverse().values("last_submission")[:1]), 0)
    if small.filter(pk__gt=last).count() < SIZES[-1]:
        return
    made = {tuple(each.submissions) for each in compacted}
    try:
        for files in groups_of(listed(small), SIZES):
            if tuple(file.pk for file in files) not in made:
                _put_in_use(_copy(files, plan, memory))
    except (OSError, duckdb.Error) as error:
        # Its text could quote a patient's record.
        log.error("Plan %s's files were not compacted: %s.", plan.pk, type(error).__name__)


def _small_files(plan: Plan, judges_again: bool) -> QuerySet[Submission]:
    """A withdrawn file keeps its place, or every group after it would have to be made anew."""
    stored = Submission.unscoped.filter(plan=plan, test=False, judges_again=judges_again)
    return stored.filter(claims__lte=SMALL_CLAIMS).exclude(claims_file="").order_by("pk")


def groups_of(files: Sequence[Listed], sizes: Sequence[int]) -> Iterator[Sequence[Listed]]:
    """Yield the files that belong together. A few at the end may belong to no group yet."""
    if not sizes:
        return
    for start in range(0, len(files), sizes[0]):
        group = files[start : start + sizes[0]]
        if len(group) == sizes[0] and sum(file.claims for file in group) <= MOST_CLAIMS:
            yield group
        else:
            yield from groups_of(group, sizes[1:])


def _copy(files: Sequence[Listed], plan: Plan, memory: str) -> CompactedFile:
    compacted = CompactedFile(
        plan=plan,
        submissions=[file.pk for file in files],
        last_submission=files[-1].pk,
        judges_again=files[0].judges_again,
        format=FORMAT,
    )
    tables = {"claims": "received"} | (
        {} if compacted.judges_again else {"lines": "received_lines"}
    )
    rows = max(_FEWEST_ROWS_IN_A_GROUP, sum(file.claims for file in files) // _MOST_GROUPS)
    sources = sources_of(files)
    with open_warehouse(memory) as warehouse:
        for table, view in tables.items():
            path = warehouse.scratch / f"{table}.parquet"
            sources.attach(warehouse, view)
            warehouse.save(f"FROM {view}", path, format_version=FORMAT, rows_in_a_group=rows)
            stored = storage.keep_file(plan.state_id, f"plan-{plan.pk}", path)
            setattr(compacted, f"{table}_file", stored.key)
    return compacted


@transaction.atomic
def _put_in_use(new: CompactedFile) -> None:
    """No submission is ever in two files that are in use, or its rows would count twice."""
    new.plan.locked()
    held = set(new.submissions)
    others = compacted_of(new.plan_id, judges_again=new.judges_again)
    overlapping = [each.pk for each in others if not held.isdisjoint(each.submissions)]
    CompactedFile.unscoped.filter(pk__in=overlapping).update(in_use=False)
    new.save()
