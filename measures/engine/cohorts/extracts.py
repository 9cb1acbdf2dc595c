"""What was found in one plan's files for the other plans' measures, kept in this process's memory.

Every plan asks the same of every other, so without this each plan's files would be read once for
each of the rest. The rows name members, so they go to no shared cache and to no disk.
"""

import threading
from collections import OrderedDict, deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import pyarrow as pa

from measures.engine.inputs import Inputs, PlanData, digest, open_plan_data
from portal.reference_data.models import Snapshot
from portal.rulebooks.schema import Rulebook
from portal.submissions.models import Submission

MOST_BYTES = 50_000_000
MOST_EXTRACTS = 200


@dataclass(frozen=True)
class _Extract:
    # Held so that no other rulebook can come to have its `id`, which is part of the key.
    rules: Rulebook
    batches: list[pa.RecordBatch]
    size: int


_kept: OrderedDict[str, _Extract] = OrderedDict()
_keeping = threading.Lock()


def batches(
    inputs: Inputs, rules: Rulebook, subject: object, query: Callable[[PlanData], str]
) -> Iterator[pa.RecordBatch]:
    """Yield the rows of the query. `subject` must hold all that tells it from another."""
    key = _key_of(inputs, rules, subject)
    if kept := _kept.get(key):
        yield from kept.batches
        return
    with open_plan_data(inputs, rules) as data:
        yield from _found(key, data, query)


def offer(data: PlanData, subject: object, query: Callable[[PlanData], str]) -> None:
    """Keep what the other plans will ask of this one, while its own run has that at hand."""
    if (key := _key_of(data.inputs, data.rules, subject)) not in _kept:
        deque(_found(key, data, query), maxlen=0)


def _key_of(inputs: Inputs, rules: Rulebook, subject: object) -> str:
    files = Submission.unscoped.filter(plan=inputs.plan, pk__in=inputs.submissions).order_by("pk")
    providers = Snapshot.unscoped.filter(pk=inputs.snapshots.get("providers", 0))
    return digest(
        (
            subject,
            id(rules),
            list(files.values_list("pk", "claims_file", "lines_file")),
            list(providers.values_list("file", flat=True)),
            inputs.draft_verdicts,
        )
    )


def _found(key: str, data: PlanData, query: Callable[[PlanData], str]) -> Iterator[pa.RecordBatch]:
    found, size = [], 0
    for batch in data.warehouse.batches(query(data)):
        size += batch.nbytes
        if size <= MOST_BYTES:
            found.append(batch)
        yield batch
    if size <= MOST_BYTES:
        _keep(key, _Extract(data.rules, found, size))


def _keep(key: str, extract: _Extract) -> None:
    with _keeping:
        _kept[key] = extract
        while len(_kept) > MOST_EXTRACTS or sum(each.size for each in _kept.values()) > MOST_BYTES:
            _kept.popitem(last=False)
