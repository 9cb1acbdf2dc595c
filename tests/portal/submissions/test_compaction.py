"""Compacted files give the rows of the submissions' own files, whichever of them are asked for."""

from copy import copy
from types import SimpleNamespace

import pytest

from portal import storage
from portal.recovery import references
from portal.storage.throwaway import throwaway_files
from portal.submissions import store
from portal.submissions.models import CompactedFile, Submission
from portal.submissions.store import compaction, listing
from portal.warehouse import open_warehouse
from tests.portal.submissions.test_stored_files import rewrite_in_format_1
from tests.portal.submissions.test_waiting_files import a_file, finish, queue
from tests.support.claims import visit, voiding
from tests.support.set_ups import built_once
from tests.support.world import World


def queue_visits(world, days):
    for day in days:
        served = f"2016-07-{day:02}"
        queue(world, a_file(visit(served=served, id=f"V{day}"), visit("M2", served, id=f"W{day}")))
    finish(world)


@built_once
def twenty_one_files(clock):
    """With groups of 16 and 4: one group of each. The first file is of format 1."""
    world = World("ohio")
    world.enroll("M1")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(compaction, "SIZES", (16, 4))
        queue_visits(world, range(1, 4))
        rewrite_in_format_1(store.submissions_of(world.plan).first())
        queue_visits(world, range(4, 10))
        queue_visits(world, range(10, 22))
    return world


@pytest.fixture
def world(db, clock):
    return twenty_one_files(clock)


def rows_of(submissions):
    with open_warehouse() as warehouse:
        store.Store(warehouse, submissions, ())
        return [
            [dict(sorted(row.items())) for row in warehouse.rows(f"FROM {view} ORDER BY encounter")]
            for view in ("encounters", "received_lines")
        ]


def rows_without_compaction(submissions):
    in_use = list(CompactedFile.unscoped.filter(in_use=True).values_list("pk", flat=True))
    CompactedFile.unscoped.update(in_use=False)
    rows = rows_of(submissions)
    CompactedFile.unscoped.filter(pk__in=in_use).update(in_use=True)
    return rows


def test_a_larger_file_takes_the_place_of_those_that_it_holds(world):
    made = CompactedFile.unscoped.order_by("pk")

    sizes = [(len(each.submissions), each.in_use) for each in made]
    assert sizes == [(4, False), (4, False), (16, True), (4, True)]
    assert len(listing.sources_of(listing.listed(store.submissions_of(world.plan))).files) == 3
    assert {each.lines_file for each in made} <= set(references.listed_in([CompactedFile]))


@pytest.mark.parametrize(
    "places",
    [range(21), range(9), [0, 2, 3, 7, 8, 15, 17, 20]],
    ids=["all", "those of an earlier run", "some withdrawn or not certified"],
)
def test_any_choice_of_submissions_has_just_its_own_rows(world, places):
    every = list(store.submissions_of(world.plan))
    chosen = [every[place] for place in places]

    claims, lines = rows_of(chosen)

    assert len(claims) == len(lines) == 2 * len(chosen)
    assert [claims, lines] == rows_without_compaction(chosen)


def test_a_draft_verdict_stands_in_for_the_compacted_one(world):
    first, second, *rest = store.submissions_of(world.plan)
    drafted = copy(second)
    with throwaway_files() as keep, open_warehouse() as warehouse:
        warehouse.view("claims", [storage.path_of(second.claims_file)])
        path = warehouse.scratch / "draft"
        query = "SELECT * REPLACE ('DRAFT' AS claim_id) FROM claims"
        warehouse.save(query, path, format_version=store.FORMAT)
        drafted.claims_file = keep(path)

        claims, _ = rows_of([first, drafted, *rest])

    assert [row["claim_id"] for row in claims[:5]] == ["V1", "W1", "DRAFT", "DRAFT", "V3"]


def test_a_new_file_finds_its_originals_in_a_compacted_one(world):
    sent = world.submit(visit(served="2016-07-02"), visit(served="2016-07-05", **voiding("V5")))

    assert (sent.accepted, [cause["edit"] for cause in sent.causes if cause["critical"]]) == (
        1,
        ["duplicate"],
    )


def test_new_verdicts_are_compacted_apart(world, monkeypatch):
    monkeypatch.setattr(compaction, "SIZES", (4,))
    later = store.submissions_of(world.plan)[5:].values("pk")
    Submission.unscoped.filter(pk__in=later).update(causes=[])  # so that only five are judged again
    world.enroll("M2")
    finish(world)
    every = list(store.submissions_of(world.plan))

    assert [len(each.submissions) for each in CompactedFile.unscoped.filter(judges_again=True)] == [
        4
    ]
    for chosen in (every, every[:-4] + every[-3:]):
        assert rows_of(chosen) == rows_without_compaction(chosen)


@pytest.mark.parametrize(
    ("count", "claims", "sizes"),
    [
        (7, 200, []),
        (1800, 200, [512] * 3 + [64] * 4 + [8]),
        (64, 31_250, [64]),
        (64, 31_251, [8] * 8),
    ],
)
def test_a_group_holds_at_most_two_million_claims(count, claims, sizes):
    groups = compaction.groups_of([SimpleNamespace(claims=claims)] * count, compaction.SIZES)

    assert list(map(len, groups)) == sizes
