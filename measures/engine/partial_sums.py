"""Bring the sums that a large plan's last run kept up to date, in place of reading every claim.

Most sums add up over members: no member's rows rest on another member's claims. Such a sum is now
what it was, less what the members in the new files gave before those files, plus what they give
with them. The very same query finds both, over those members alone: see slices.py.

A sum is kept under a digest of its query and values, which name every table that it reads by what
that table means. So a sum is found again only if it is asked for in just the same way. Whatever is
not found, or cannot be brought up to date, is worked out from all the claims.
"""

import json
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal, TypeVar

import duckdb

from measures.engine.inputs import Inputs, PlanData, digest
from measures.engine.recent import first_recent_file, open_recent
from measures.engine.slices import Slice, found_in_each, open_slices
from portal.warehouse import Row

FORMAT = 1
# With more new claims than this share or this number, their members have too much of the rest.
MOST_NEW_SHARE = 0.03
MOST_NEW_CLAIMS = 100_000
# by_member: it adds up over members. by_encounter: it even adds up over encounters, and reads them
# only through `live` and `sendings`. no_claims: it reads only enrollment and providers.
Basis = Literal["by_member", "by_encounter", "no_claims"] | None
T = TypeVar("T")
_MAY_DIFFER = {"as_of", "submissions", "exclusions", "facts"}


class Shortcuts:
    """The ways in which one large run can avoid reading every claim. It is in `data.shared`."""

    def __init__(self, whole: PlanData, since: date, opened: ExitStack) -> None:
        """`since` is the first day of the scorecard. What is opened is closed with `opened`."""
        self.whole, self.since, self.opened = whole, since, opened
        self.first_recent = first_recent_file(whole, since)
        # What the last run kept, every word of the statements that made it, and the files since.
        self.earlier: dict[str, Any] = {}
        self.names: list[str] = []
        self.new_files: list[int] = []
        whole.shared[Shortcuts] = self

    def build_on(self, then: Inputs, stored: str) -> None:
        """Use what `dumped` gave for an earlier run of the rulebook, if only a few files have come."""
        now, document = self.whole.inputs, json.loads(stored, object_hook=_untagged)
        if document["format"] != FORMAT or now.draft_verdicts:
            return
        if now.model_dump(exclude=_MAY_DIFFER) != then.model_dump(exclude=_MAY_DIFFER):
            return
        files, had = self.whole.store.files, set(then.submissions)
        if not had <= files.keys():
            return
        new = [file for pk, file in files.items() if pk not in had]
        first = self.first_recent or 0
        in_reach = sum(file.claims for pk, file in files.items() if pk >= first)
        if sum(file.claims for file in new) > min(MOST_NEW_SHARE * in_reach, MOST_NEW_CLAIMS):
            return
        if not any(file.judges_again or file.pk < first for file in new):
            self.earlier, self.names = document["kept"], document["names"]
            self.new_files = [file.pk for file in new]

    @cached_property
    def recent(self) -> PlanData:
        if self.first_recent:
            return open_recent(self.whole, self.since, self.first_recent, self.opened)
        return self.whole

    @property
    def in_use(self) -> PlanData:
        """The recent data if something has needed it, and otherwise the whole."""
        return self.__dict__.get("recent", self.whole)

    @cached_property
    def slices(self) -> tuple[Slice, Slice] | None:
        with suppress(duckdb.Error):
            return open_slices(self.recent, self.new_files, self.names, self.opened)
        return None

    def found(self, find: Callable[[PlanData], T], basis: Basis, since: date | None) -> T:
        if since is None:
            source = self.in_use if basis == "no_claims" else self.whole
        else:
            source = self.recent if since >= self.since else self.whole
        if source is not self.whole:
            source.follow(self.whole)
            with suppress(duckdb.Error):  # it may read a table that only the whole has
                return find(source)
        return find(self.whole)

    def updated(
        self,
        label: str,
        find: Callable[[PlanData], T],
        update: Callable[[T, T, T], T | None],
        basis: Basis,
        since: date | None,
    ) -> T | None:
        if not (basis and label in self.earlier):
            return None
        if basis == "no_claims" or not self.new_files:
            return self.earlier[label]
        # A new claim can join a visit or a stay of long ago, which the recent data lacks.
        is_in_reach = basis == "by_encounter" or (since or date.min) >= self.since
        if (self.first_recent and not is_in_reach) or self.slices is None:
            return None
        for each in self.slices:
            each.follow(self.whole)
        try:
            before, after = found_in_each(self.slices, find)
        except duckdb.Error:  # it reads a table or a column that the slices lack
            return None
        return update(self.earlier[label], before, after)


def dumped(data: PlanData) -> str:
    """Return what this run keeps for the next."""
    words = {*data.warehouse.named, *data.columns_read}
    if shortcuts := data.shared.get(Shortcuts):
        in_use = shortcuts.in_use
        words |= {*shortcuts.names, *in_use.warehouse.named, *in_use.columns_read}
    names = sorted(word for word in words if word.islower() and not word.startswith("step_"))
    kept = data.shared.get("kept", {})
    return json.dumps({"format": FORMAT, "names": names, "kept": kept}, default=_tagged)


def worked_out(
    data: PlanData,
    key: object,
    find: Callable[[PlanData], T],
    update: Callable[[T, T, T], T | None],
    *,
    basis: Basis,
    since: date | None = None,
) -> T:
    """Return what `find` gives for the plan. That must be JSON, but for dates and decimals.

    `update` takes what the last run kept, and what `find` gives for the touched members before and
    after the new files. It returns None if that is not enough to go on. With `since`, every row
    that is counted was served, paid or received on that day or later: see recent.py.
    """
    kept, label = data.shared.setdefault("kept" if basis else "not kept", {}), digest(key)
    if label not in kept:
        shortcuts: Shortcuts | None = data.shared.get(Shortcuts)
        if shortcuts is None:
            kept[label] = find(data)
        elif (found := shortcuts.updated(label, find, update, basis, since)) is None:
            kept[label] = shortcuts.found(find, basis, since)
        else:
            kept[label] = found
    return kept[label]


def sums(
    data: PlanData,
    query: str,
    values: Row,
    *,
    by: Sequence[str],
    basis: Basis,
    since: date | None = None,
) -> list[Row]:
    """Return the rows of a query that has whole-number sums in all but its `by` columns."""
    return worked_out(
        data,
        (query, sorted(values.items())),
        lambda source: added(by, source.rows(query, **values)),
        lambda kept, before, after: added(by, kept + after, less=before),
        basis=basis,
        since=since,
    )


def added(by: Sequence[str], rows: Sequence[Row], less: Sequence[Row] = ()) -> list[Row]:
    """Add up the rows that agree on `by`. A group whose sums all come to nothing is left out."""
    groups: dict[tuple[Any, ...], dict[str, int]] = {}
    for sign, each in ((1, rows), (-1, less)):
        for row in each:
            group = groups.setdefault(tuple(row[name] for name in by), {})
            for name in row.keys() - set(by):
                group[name] = group.get(name, 0) + sign * int(row[name] or 0)
    return [
        dict(zip(by, key, strict=True)) | group
        for key, group in groups.items()
        if any(group.values()) or not by
    ]


def _tagged(value: object) -> dict[str, str] | str:
    if type(value) in (date, Decimal):
        return {f"${type(value).__name__}": str(value)}
    return str(value)


def _untagged(found: dict[str, Any]) -> object:
    if "$date" in found:
        return date.fromisoformat(found["$date"])
    return Decimal(found["$Decimal"]) if "$Decimal" in found else found
