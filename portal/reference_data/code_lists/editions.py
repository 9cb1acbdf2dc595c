"""Look codes up in the editions that a snapshot lists.

An edition judges only the days that it covers. Where several cover a day, the one that began last
does. Snapshots and editions never change, so a run that names a snapshot can always be repeated.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from datetime import date, timedelta
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq

from portal import storage
from portal.reference_data.code_lists.catalog import ANY_PACKAGE, LISTS, list_for
from portal.reference_data.models import Snapshot
from portal.warehouse import Row
from portal.wording import day

FORMAT = 1
_A_DAY = timedelta(days=1)


@dataclass(frozen=True)
class Edition:
    code_list: str
    first_day: date
    # None while it has no end.
    last_day: date | None
    # Parquet, with `code`, `start_date`, `end_date` and `billable`.
    file: str

    @property
    def until(self) -> date:
        return self.last_day or date.max

    @classmethod
    def of(cls, row: object) -> "Edition":
        return cls(*(getattr(row, field.name) for field in fields(cls)))


class Span(NamedTuple):
    first: date
    last: date


class Stretch(NamedTuple):
    """Days that one edition governs, or that none does."""

    first: date
    last: date
    edition: Edition | None


class Doubt(NamedTuple):
    """Days on which a code is not valid, or on which no edition can judge it."""

    code: str
    first: date
    last: date
    # What follows the code in a sentence. It is None where the code cannot be judged.
    fault: str | None


@dataclass(frozen=True)
class CodeLists:
    editions: tuple[Edition, ...] = ()

    @classmethod
    def in_snapshot(cls, snapshot: Snapshot | None) -> "CodeLists":
        return _listed_in(snapshot.file) if snapshot else cls()

    @classmethod
    def with_id(cls, snapshot_id: int | None) -> "CodeLists":
        return cls.in_snapshot(Snapshot.unscoped.get(pk=snapshot_id) if snapshot_id else None)

    def has(self, *keys: str) -> bool:
        return any(edition.code_list in keys for edition in self.editions)

    def judges(self, key: str, on: date) -> bool:
        return any(e.code_list == key and e.first_day <= on <= e.until for e in self.editions)

    def timeline(self, key: str) -> list[Stretch]:
        """Return all of time, in order, by the edition of that list which governs it."""
        own = [edition for edition in self.editions if edition.code_list == key]
        ends = {each.until + _A_DAY for each in own if each.until < date.max}
        starts = sorted({date.min, *ends, *(each.first_day for each in own)})
        spans = [Span(a, b - _A_DAY) for a, b in pairwise(starts)] + [Span(starts[-1], date.max)]

        def governing(span: Span) -> Edition | None:
            covering = (each for each in own if each.first_day <= span.first <= each.until)
            return max(covering, key=lambda each: each.first_day, default=None)

        runs = ((edition, list(run)) for edition, run in groupby(spans, governing))
        return [Stretch(run[0].first, run[-1].last, edition) for edition, run in runs]

    def coverage(self, key: str) -> str:
        """Return the days that the list can judge, in words. It is empty if there are none."""
        runs = groupby(self.timeline(key), lambda stretch: stretch.edition is not None)
        covered = [list(run) for is_covered, run in runs if is_covered]
        return "; ".join(days_in_words(run[0].first, run[-1].last) for run in covered)

    def doubts(self, system: str, used: Mapping[str, Span]) -> list[Doubt]:
        """Return when each code is not known to be valid, within the days on which it is used."""
        by_list: dict[str, dict[str, Span]] = defaultdict(dict)
        for code, span in used.items():
            by_list[list_for(system, code)][code] = span
        return [
            doubt
            for key, codes in by_list.items()
            for stretch in self.timeline(key)
            for doubt in _doubts_in(stretch, codes)
        ]


def days_in_words(first: date, last: date | None) -> str:
    return f"{day(first)} onward" if last in (None, date.max) else f"{day(first)} to {day(last)}"


@lru_cache(maxsize=64)
def _listed_in(key: str) -> CodeLists:
    rows = pq.ParquetFile(storage.path_of(key)).read().to_pylist()
    return CodeLists(tuple(Edition(**row) for row in rows))


@lru_cache(maxsize=32)
def codes_of(key: str) -> pa.Table:
    return pq.ParquetFile(storage.path_of(key)).read()


def _doubts_in(stretch: Stretch, used: Mapping[str, Span]) -> Iterator[Doubt]:
    within = {
        code: Span(max(span.first, stretch.first), min(span.last, stretch.last))
        for code, span in used.items()
        if span.first <= stretch.last and stretch.first <= span.last
    }
    if stretch.edition is None or not within:
        yield from (Doubt(code, *span, None) for code, span in within.items())
        return
    edition = stretch.edition
    entries = _entries(edition, within)
    name = (
        f"the state's list ({LISTS[edition.code_list].title}, edition of {day(edition.first_day)})"
    )
    for code, span in within.items():
        rows = [row for spelled in _spellings(edition, code) for row in entries.get(spelled, ())]
        valid = sorted(
            Span(row["start_date"] or date.min, row["end_date"] or date.max)
            for row in rows
            if row["billable"]
        )
        for gap in _gaps(span, valid):
            yield Doubt(code, *gap, _fault(gap, valid, name, is_listed=bool(rows)))


def _spellings(edition: Edition, code: str) -> tuple[str, ...]:
    return (code, code[:9] + ANY_PACKAGE) if edition.code_list == "ndc" else (code,)


def _entries(edition: Edition, codes: Iterable[str]) -> dict[str, list[Row]]:
    import pyarrow.compute as pc  # slow to load, and only a state with lists needs it

    wanted = pa.array([each for code in codes for each in _spellings(edition, code)], pa.string())
    table, found = codes_of(edition.file), defaultdict(list)
    for row in table.filter(pc.is_in(table["code"], wanted)).to_pylist():
        found[row["code"]].append(row)
    return found


def _gaps(span: Span, valid: Sequence[Span]) -> Iterator[Span]:
    """Yield the parts of the span that none of the sorted `valid` ones covers."""
    first = span.first
    for each in valid:
        if each.last < first or span.last < each.first:
            continue
        if first < each.first:
            yield Span(first, each.first - _A_DAY)
        if span.last <= each.last:
            return
        first = each.last + _A_DAY
    yield Span(first, span.last)


def _fault(gap: Span, valid: Sequence[Span], name: str, *, is_listed: bool) -> str:
    if not is_listed:
        return f"is not in {name}"
    if not valid:
        return f"is a heading in {name}, and needs more characters to be billed"
    if ended := [each.last for each in valid if each.last < gap.first]:
        return f"ended on {day(max(ended))}, by {name}"
    return f"did not take effect until {day(valid[0].first)}, by {name}"
