"""Which Parquet files hold some submissions' rows: their own, or compacted ones."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import NamedTuple

from django.db.models import QuerySet

from portal import storage
from portal.storage import throwaway
from portal.submissions.models import CompactedFile, Submission, control_prefix_of
from portal.submissions.store import stored_files
from portal.warehouse import Warehouse

# A claim's `encounter` is its submission's id times this, plus its place in the file.
CLAIMS_PER_SUBMISSION = 10_000_000
# Fewer files than this are as quick to read as a compacted one that has other rows too.
_WORTH_SPARING = 4


class Listed(NamedTuple):
    """What the store needs of a submission. Years of whole ones would take long to load."""

    pk: int
    plan_id: int
    sha256: str
    test: bool
    again_of_id: int | None
    judges_again: bool
    claims: int
    claims_file: str
    lines_file: str
    received_on: date

    @property
    def control_prefix(self) -> str:
        sent_anew = self.again_of_id and not self.judges_again
        return control_prefix_of(self.sha256, self.test, self.pk if sent_anew else None)


def listed(submissions: Iterable[Submission]) -> list[Listed]:
    if isinstance(submissions, QuerySet):
        return list(map(Listed._make, submissions.values_list(*Listed._fields)))
    return [Listed(*(getattr(each, name) for name in Listed._fields)) for each in submissions]


def compacted_of(plan_id: int, *, judges_again: bool) -> QuerySet[CompactedFile]:
    own = CompactedFile.unscoped.filter(plan=plan_id, judges_again=judges_again, in_use=True)
    return own.filter(format=stored_files.FORMAT).order_by("last_submission")


@dataclass(frozen=True)
class Sources:
    """The files to read, and the condition that leaves out other submissions' rows."""

    files: Sequence[Listed | CompactedFile]
    where: str = ""

    def attach(self, warehouse: Warehouse, name: str, *, view: str = "") -> list[Path]:
        """Show `received` or `received_lines` as a view, by default of that name. Returns its files."""
        view = view or name
        keys = (file.claims_file if name == "received" else file.lines_file for file in self.files)
        if any(isinstance(file, CompactedFile) for file in self.files):
            warehouse.keep_footers()
        whole = f"{view}_and_others" if self.where else view
        paths = storage.paths_of(keys)
        stored_files.attach(warehouse, name, paths, view=whole)
        if self.where:
            warehouse.define_later(
                f"CREATE OR REPLACE VIEW {view} AS FROM {whole} WHERE {self.where}"
            )
        return paths


def sources_of(files: Sequence[Listed]) -> Sources:
    """They are one plan's, and either all of them are new verdicts or none is."""
    wanted, judges_again = {file.pk for file in files}, files[0].judges_again
    # A draft's verdicts have the encounters of the rows that they stand in for.
    drafted = {file.pk for file in files if file.claims_file in throwaway.PATHS}
    used = [
        each
        for each in compacted_of(files[0].plan_id, judges_again=judges_again)
        if len(wanted.intersection(each.submissions)) >= _WORTH_SPARING
        and drafted.isdisjoint(each.submissions)
    ]
    held = {pk for each in used for pk in each.submissions}
    return Sources(
        [*used, *(file for file in files if file.pk not in held)],
        _without(sorted(held - wanted), wanted, judges_again),
    )


def _without(others: list[int], wanted: set[int], judges_again: bool) -> str:
    """A view takes no parameters, so these ids, which the database gave, are written out."""
    last = max(wanted)
    file = "judged_in" if judges_again else f"encounter // {CLAIMS_PER_SUBMISSION}"
    tests = []
    if others and others[-1] > last:  # DuckDB skips whole row groups by a bare column
        end = (last + 1) * CLAIMS_PER_SUBMISSION
        tests.append(f"judged_in <= {last:d}" if judges_again else f"encounter < {end:d}")
    if among := [f"{pk:d}" for pk in others if pk < last]:
        tests.append(f"{file} NOT IN ({', '.join(among)})")
    return " AND ".join(tests)
