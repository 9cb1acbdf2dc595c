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
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal, TypeVar

import duckdb

from measures.engine.inputs import Inputs, PlanData, digest
from measures.engine.slices import Slice, open_slices
from portal.submissions.models import Submission
from portal.warehouse import Row

FORMAT = 1
# With more new claims than this share or this number, their members have too much of the rest.
MOST_NEW_SHARE = 0.03
MOST_NEW_CLAIMS = 100_000
# by_member: it adds up over members. no_claims: it reads only enrollment and providers.
Basis = Literal["by_member", "no_claims"] | None
T = TypeVar("T")
_MAY_DIFFER = {"as_of", "submissions", "exclusions", "facts"}


@dataclass
class Earlier:
    """What the last run kept, and the files that have come since."""

    whole: PlanData
    kept: dict[str, Any]
    # Every word in the statements that those sums took. Their columns are among them.
    names: list[str]
    new_files: list[int]
    opened: ExitStack = field(default_factory=ExitStack)

    @cached_property
    def slices(self) -> tuple[Slice, Slice] | None:
        with suppress(duckdb.Error):
            return open_slices(self.whole, self.new_files, self.names, self.opened)
        return None


def build_on(data: PlanData, then: Inputs, stored: str, opened: ExitStack) -> None:
    """Let the run use what `dumped` gave for an earlier run of its rulebook, if only files came."""
    now, document = data.inputs, json.loads(stored, object_hook=_untagged)
    if document["format"] != FORMAT or now.draft_verdicts:
        return
    if now.model_dump(exclude=_MAY_DIFFER) != then.model_dump(exclude=_MAY_DIFFER):
        return
    if not set(then.submissions) <= set(now.submissions):
        return
    new = sorted(set(now.submissions) - set(then.submissions))
    files = list(Submission.unscoped.filter(pk__in=new).values_list("claims", "judges_again"))
    most = min(MOST_NEW_SHARE * data.claim_count, MOST_NEW_CLAIMS)
    if sum(claims for claims, _ in files) <= most and not any(again for _, again in files):
        data.shared[Earlier] = Earlier(data, document["kept"], document["names"], new, opened)


def dumped(data: PlanData) -> str:
    """Return what this run keeps for the next."""
    earlier = data.shared.get(Earlier)
    names = sorted({*data.warehouse.named, *(earlier.names if earlier else ())})
    names = [name for name in names if name.islower() and not name.startswith("step_")]
    kept = data.shared.get("kept", {})
    return json.dumps({"format": FORMAT, "names": names, "kept": kept}, default=_tagged)


def worked_out(
    data: PlanData,
    key: object,
    basis: Basis,
    find: Callable[[PlanData], T],
    update: Callable[[T, T, T], T | None],
) -> T:
    """Return what `find` gives for the plan. That must be JSON, but for dates and decimals.

    `update` takes what the last run kept, and what `find` gives for the touched members before and
    after the new files. It returns None if that is not enough to go on.
    """
    kept, label = data.shared.setdefault("kept" if basis else "not kept", {}), digest(key)
    if label not in kept:
        found = _updated(data, label, basis, find, update)
        kept[label] = find(data) if found is None else found
    return kept[label]


def _updated(
    data: PlanData,
    label: str,
    basis: Basis,
    find: Callable[[PlanData], T],
    update: Callable[[T, T, T], T | None],
) -> T | None:
    earlier: Earlier | None = data.shared.get(Earlier)
    if not (basis and earlier and label in earlier.kept):
        return None
    if basis == "no_claims" or not earlier.new_files:
        return earlier.kept[label]
    if earlier.slices is None:
        return None
    for each in earlier.slices:
        each.follow(data)
    try:
        before, after = map(find, earlier.slices)
    except duckdb.Error:  # it reads a table or a column that the slices lack
        return None
    return update(earlier.kept[label], before, after)


def sums(data: PlanData, query: str, values: Row, *, by: Sequence[str], basis: Basis) -> list[Row]:
    """Return the rows of a query that has whole-number sums in all but its `by` columns."""

    def find(source: PlanData) -> list[Row]:
        return added(by, source.rows(query, **values))

    return worked_out(
        data,
        (query, sorted(values.items())),
        basis,
        find,
        lambda kept, before, after: added(by, [*kept, *after], less=before),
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
