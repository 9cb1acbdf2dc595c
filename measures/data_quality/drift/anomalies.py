"""Turn alarming months into anomalies: one for each fault, however many series it shows in."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import groupby
from math import sqrt

from measures.data_quality.drift import shares, volume
from measures.data_quality.drift.history import ALERT_MONTHS, FileCount, History
from measures.data_quality.drift.shares import Shift
from measures.data_quality.drift.volume import Reading, Verdict

# A series lies within another that holds this share of it, and stands for the other if it has
# this share of the other's change. A provider needs more, since the other's alert would name it anyway.
WITHIN, _ACCOUNTS_FOR, _PROVIDER_ACCOUNTS_FOR = 0.8, 0.6, 0.9
# A month near an alarming one is part of the same fault if it moved this share as far.
_REACHED = 0.3
# Of series that hold the same encounters, the last of these names the fault.
_WIDEST_FIRST = ("all", "provider", "service", "claim_type")


class Kind(StrEnum):
    SHORTFALL = "shortfall"
    SURPLUS = "surplus"
    REPEATS = "repeats"
    BLANK_FIELD = "blank_field"
    CHECK = "check"


@dataclass(frozen=True)
class Anomaly:
    kind: Kind
    # The key of a series, a field or a check. Repeats have none.
    subject: str
    # Months of service for a volume, and of receipt for the rest.
    months: tuple[int, ...]
    # About how many encounters are missing, extra or affected.
    encounters: int
    readings: tuple[Reading, ...] = ()
    shifts: tuple[Shift, ...] = ()
    files: tuple[FileCount, ...] = ()

    def change_in(self, months: Iterable[int]) -> float:
        wanted = set(months)
        return sum(abs(r.observed - (r.expected or 0)) for r in self.readings if r.month in wanted)


def read_volumes(history: History, peers: Sequence[History]) -> dict[str, list[Reading]]:
    return {key: volume.read_series(history, key, peers) for key in history.series}


def find(history: History, readings: Mapping[str, list[Reading]]) -> list[Anomaly]:
    """Return the anomalies of volume, repeats and blank fields that reach into the last year."""
    repeats = list(_repeats(history))
    volumes = [each for key, found in readings.items() for each in _episodes(key, found)]
    volumes = [each for each in volumes if not _is_from_repeats(each, repeats, history)]
    found = [*_one_for_each_fault(volumes, history), *repeats]
    for key, tallies in history.blanks.items():
        found += of_shifts(Kind.BLANK_FIELD, key, shares.shifts(tallies))
    return recent(found, history)


def recent(found: Iterable[Anomaly], history: History) -> list[Anomaly]:
    return [each for each in found if each.months[-1] >= len(history.months) - 1 - ALERT_MONTHS]


def of_shifts(kind: Kind, subject: str, shifts: Sequence[Shift]) -> Iterator[Anomaly]:
    """Join the months that have no ordinary month between them."""
    for _, group in groupby(shifts, key=lambda shift: shift.baseline):
        run = tuple(group)
        excess = round(sum(abs(shift.excess) for shift in run))
        yield Anomaly(kind, subject, tuple(shift.month for shift in run), excess, shifts=run)


def _episodes(key: str, readings: list[Reading]) -> Iterator[Anomaly]:
    """Join each run of alarming months, with any month beside it that the fault reached in part."""
    for verdict, kind in ((Verdict.LOW, Kind.SHORTFALL), (Verdict.HIGH, Kind.SURPLUS)):
        alarms = [each for each in readings if each.verdict == verdict]
        reached = {r.month for alarm in alarms for r in readings if _is_reached(r, alarm)}
        for is_reached, group in groupby(readings, key=lambda r: r.month in reached):
            run = tuple(group)
            if is_reached and any(each.is_alarming for each in run):
                change = round(sum(abs(each.observed - (each.expected or 0)) for each in run))
                yield Anomaly(kind, key, tuple(each.month for each in run), change, readings=run)


def _is_reached(reading: Reading, alarm: Reading) -> bool:
    if reading.verdict != Verdict.USUAL or abs(reading.month - alarm.month) > 2:
        return reading is alarm
    beyond_chance = abs(reading.change) * sqrt(reading.expected or 0) >= 2
    return beyond_chance and reading.change / alarm.change >= _REACHED


def _repeats(history: History) -> Iterator[Anomaly]:
    by_month = defaultdict(list)
    for file in shares.doubled_files(history.files):
        by_month[history.index_of(file.received_on)].append(file)
    for month, files in sorted(by_month.items()):
        repeats = sum(file.repeats for file in files)
        yield Anomaly(Kind.REPEATS, "", (month,), repeats, files=tuple(files))


def _is_from_repeats(episode: Anomaly, repeats: list[Anomaly], history: History) -> bool:
    first, last = (history.months[episode.months[end]] for end in (0, -1))
    accepted = sum(
        file.accepted_repeats
        for each in repeats
        for file in each.files
        if file.first_served and file.first_served <= last.end
        if file.last_served and file.last_served >= first.start
    )
    return episode.kind == Kind.SURPLUS and 2 * accepted >= episode.encounters


def _one_for_each_fault(episodes: list[Anomaly], history: History) -> list[Anomaly]:
    """Keep the narrowest series that accounts for a change, and drop the series that lie within it."""

    def width(episode: Anomaly) -> tuple[int, int, str]:
        series = history.series[episode.subject]
        return series.total, -_WIDEST_FIRST.index(series.dimension), episode.subject

    def is_part(part: Anomaly, whole: Anomaly) -> bool:
        share = history.series[part.subject].within.get(whole.subject, 0)
        return part.kind == whole.kind and share >= WITHIN and width(part) < width(whole)

    def stands_for(part: Anomaly, whole: Anomaly) -> bool:
        is_provider = history.series[part.subject].dimension == "provider"
        needed = _PROVIDER_ACCOUNTS_FOR if is_provider else _ACCOUNTS_FOR
        return is_part(part, whole) and part.change_in(whole.months) >= needed * whole.encounters

    kept = [whole for whole in episodes if not any(stands_for(each, whole) for each in episodes)]
    return [
        part
        for part in kept
        if not any(
            is_part(part, whole) and part.change_in(whole.months) >= _ACCOUNTS_FOR * part.encounters
            for whole in kept
        )
    ]
