"""The part of an upload behind each error. It is patient data: the caller audits its viewing.

A small upload is read as the page is drawn. A large one is read once, by a job that the first view
queues, so intake does no work for errors that nobody looks at.
"""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field

import pyarrow as pa
import pyarrow.parquet as pq

from portal import jobs, scratch, storage
from portal.formats import limits
from portal.formats.excerpts import Excerpt, excerpts_in
from portal.rejections.models import ExcerptFile
from portal.submissions.models import Submission
from portal.submissions.store.search import Edits
from portal.warehouse import open_warehouse

FORMAT = 1
# An archive or a workbook may unpack to many times its size.
SMALL_BYTES, SMALL_PACKED_BYTES = 2 * limits.MB, 100 * 1024
_PACKED = (b"PK", b"\x1f\x8b", b"PA", b"\xd0\xcf")
# Of each cause, so that a rare one is not crowded out by one that every claim has.
MOST_OF_A_CAUSE = 10_000


@dataclass(frozen=True)
class Excerpts:
    by_place: dict[str, Excerpt] = field(default_factory=dict)
    is_pending: bool = False


def excerpts_of(submission: Submission, places: Iterable[str]) -> Excerpts:
    if not (wanted := sorted({place for place in places if place})):
        return Excerpts()
    if _is_small(submission):
        return Excerpts(_read(submission, wanted))
    copied = ExcerptFile.unscoped.filter(submission=submission).first()
    if not copied:
        jobs.enqueue(copy_out, lane=f"excerpts:{submission.plan_id}", submission_id=submission.pk)
        return Excerpts(is_pending=True)
    if not copied.file:
        return Excerpts()
    rows = pq.read_table(storage.path_of(copied.file), filters=[("place", "in", wanted)])
    return Excerpts(
        {row["place"]: list(map(tuple, json.loads(row["cells"]))) for row in rows.to_pylist()}
    )


def _is_small(submission: Submission) -> bool:
    if not SMALL_PACKED_BYTES < submission.size <= SMALL_BYTES:
        return submission.size <= SMALL_BYTES
    with storage.path_of(submission.file).open("rb") as file:
        return file.read(2) not in _PACKED


def _read(submission: Submission, places: Iterable[str]) -> dict[str, Excerpt]:
    with scratch.folder() as folder:
        return excerpts_in(storage.path_of(submission.file), submission.name, places, folder)


def copy_out(submission_id: int) -> None:
    if ExcerptFile.unscoped.filter(submission=submission_id).exists():
        return
    submission = Submission.unscoped.select_related("plan").get(pk=submission_id)
    found = _read(submission, _places_in(submission))
    places = sorted(found)
    schema = pa.schema(
        {"place": pa.string(), "cells": pa.string()}, {"planwatch_format": str(FORMAT)}
    )
    table = pa.table([places, [json.dumps(found[place]) for place in places]], schema=schema)
    with scratch.folder() as folder:
        pq.write_table(table, folder / "excerpts", row_group_size=2000, compression="zstd")
        plan = submission.plan
        stored = storage.keep_file(plan.state_id, f"plan-{plan.pk}", folder / "excerpts")
    ExcerptFile.unscoped.get_or_create(submission=submission, defaults={"file": stored.key})


def do_without(submission_id: int) -> None:
    """The errors still name their places, and the page stops waiting."""
    ExcerptFile.unscoped.get_or_create(submission_id=submission_id)


def _places_in(submission: Submission) -> set[str]:
    places = {problem["where"] for problem in submission.problems}
    if submission.causes:
        with open_warehouse() as warehouse:
            for edit in {cause["edit"] for cause in submission.causes}:
                rows = Edits(warehouse, submission, edit)[0:MOST_OF_A_CAUSE]
                places |= {row["place"] for row in rows if row["place"]}
    return places
