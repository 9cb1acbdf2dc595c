"""Rows that are already in memory, with as much of a queryset's manner as a list needs."""

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

_LOOKUPS: dict[str, Callable[[Any, Any], bool]] = {
    "exact": operator.eq,
    "gte": lambda found, least: found is not None and found >= least,
    "lte": lambda found, most: found is not None and found <= most,
}


def value_at(row: Any, path: str) -> Any:
    """Follow `plan__name` through attributes or keys. A missing link gives None."""
    for step in path.split("__"):
        if row is None:
            break
        row = row[step] if isinstance(row, Mapping) else getattr(row, step)
    return row


class Records(tuple[Any, ...]):
    def filter(self, **lookups: Any) -> "Records":
        rows: Iterable[Any] = self
        for lookup, value in lookups.items():
            path, _, test = lookup.rpartition("__")
            if test not in _LOOKUPS:
                path, test = lookup, "exact"
            rows = [row for row in rows if _LOOKUPS[test](value_at(row, path), value)]
        return Records(rows)

    def containing(self, text: str, paths: Sequence[str]) -> "Records":
        def holds(row: Any) -> bool:
            return any(text.casefold() in str(value_at(row, p) or "").casefold() for p in paths)

        return Records(row for row in self if holds(row))

    def sorted_by(self, paths: Sequence[str], descending: bool) -> "Records":
        rows = list(self)
        for path in reversed(paths):
            keyed = [(value_at(row, path), row) for row in rows]
            known = [pair for pair in keyed if pair[0] is not None]
            known.sort(key=operator.itemgetter(0), reverse=descending)
            rows = [row for _, row in known] + [row for key, row in keyed if key is None]
        return Records(rows)
