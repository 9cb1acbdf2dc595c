"""Small files that wait together are judged in one pass, with the results of one by one."""

import io
import threading
import zipfile
from datetime import datetime, time, timedelta
from itertools import count
from types import SimpleNamespace

import duckdb
import pyarrow.parquet as pq
import pytest
import time_machine
from django.db import transaction
from django.forms import model_to_dict
from python_calamine import CalamineWorkbook

from demo.synthetic import files
from portal import jobs, storage
from portal.activity.models import AuditEvent
from portal.formats.together import SmallUpload, read_together
from portal.formats.units import Unalike
from portal.jobs.models import Job
from portal.submissions import actions
from portal.submissions.adjudication import outcomes
from portal.submissions.intake import processing, waiting
from portal.submissions.responses import envelope
from portal.warehouse import open_warehouse
from portal.web.uploads import Upload
from tests.support.claims import prescription, visit
from tests.support.tangled_files import FIRST_DAY, MEMBERS, TangledFiles


def queue(world, content, day=FIRST_DAY, **options):
    at = datetime.combine(day, time(12), world.state.zone)
    upload = Upload.of("claims", content)
    return actions.receive(plan=world.plan, upload=upload, by=None, received_at=at, **options)[0]


def finish(world):
    jobs.finish(lanes=[processing.lane_of(world.plan.pk)])


def rows_in(key):
    table = pq.read_table(storage.path_of(key))
    return [
        *zip(table.schema.names, table.schema.types, strict=True),
        *sorted(map(repr, table.to_pylist())),
    ]


def content_of(response):
    content = storage.path_of(response.file).read_bytes()
    if response.kind != "errors":
        return content
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return [workbook.get_sheet_by_name(name).to_python() for name in workbook.sheet_names]


def everything_about(submission):
    submission.refresh_from_db()
    found = model_to_dict(submission)
    for name in ("claims_file", "lines_file", "edits_file"):
        found[name] = found[name] and rows_in(found[name])
    events = AuditEvent.unscoped.filter(about_type="submissions.submission", about_id=submission.pk)
    return found | {
        "responses": {each.kind: content_of(each) for each in submission.responses.all()},
        "numbers": sorted(submission.receivedcontrolnumber_set.values_list("sender", "number")),
        "events": list(events.order_by("pk").values_list("verb", "detail")),
    }


@pytest.fixture
def passes(monkeypatch):
    """The number of files in each pass that was committed."""
    sizes, real = [], processing.commit
    monkeypatch.setattr(processing, "commit", lambda f, r: sizes.append(len(f)) or real(f, r))
    return sizes


@pytest.fixture
def both_ways(monkeypatch, passes):
    """Take the waiting files one by one, undo that, take them together, and compare."""

    def take(world, submissions):
        numbers = count(1)
        sent = SimpleNamespace(create=lambda: SimpleNamespace(pk=next(numbers)))
        monkeypatch.setattr(envelope, "SentControlNumber", SimpleNamespace(objects=sent))
        with time_machine.travel("2016-12-31T18:00:00+00:00", tick=False):
            finish(world)
        queued = Job.objects.filter(status="queued").values_list("name", "arguments")
        return list(map(everything_about, submissions)), sorted(map(repr, queued))

    def compare(world, submissions):
        with transaction.atomic(), monkeypatch.context() as patch:
            patch.setattr(waiting, "MOST_FILES", 1)
            alone, their_jobs = take(world, submissions)
            transaction.set_rollback(True)
        passes.clear()
        together, its_jobs = take(world, submissions)
        for expected, found in zip(alone, together, strict=True):
            for name in expected:
                assert found[name] == expected[name], (expected["id"], name)
        assert its_jobs == their_jobs
        return together

    return compare


def test_tangled_files_come_out_as_they_would_one_by_one(oregon, both_ways, passes):
    """Oregon both pends and rejects, so its claims take the most paths."""
    world, tangle = oregon, TangledFiles(seed=1)
    world.enroll(*MEMBERS)
    world.upload(tangle.next_file("csv", FIRST_DAY), received=str(FIRST_DAY))
    submissions = []
    for number, kind in enumerate(["csv", "837", "short", "ncpdp", "837", "csv"]):
        day = FIRST_DAY + timedelta(number)
        submissions.append(queue(world, tangle.next_file(kind, day), day))
    # Its control number was used by a file that is not committed yet.
    submissions.insert(6, queue(world, tangle.next_file("837", day, number=3), day))

    found = both_ways(world, submissions)

    assert passes == [7]
    ids = {submission.pk for submission in submissions}
    assert sum(bool(ids & set(each["depends_on"])) for each in found) >= 3
    causes = {cause["edit"] for each in found for cause in each["causes"]}
    assert {"duplicate", "unknown_original", "not_enrolled", "service_after_receipt"} <= causes
    assert "reused_control_number" in [problem["code"] for problem in found[-1]["problems"]]


def test_zips_of_several_edi_files_come_out_as_they_would_one_by_one(oregon, both_ways, passes):
    oregon.enroll(*MEMBERS)
    tangle, submissions = TangledFiles(seed=2), []
    for day in (FIRST_DAY + timedelta(number) for number in range(3)):
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for number, kind in enumerate(["837", "ncpdp", "837"]):
                content = tangle.next_file(kind, day)
                archive.writestr(f"{number}.edi", content[:-60] if tangle.count == 4 else content)
        submissions.append(queue(oregon, packed.getvalue(), day))

    found = both_ways(oregon, submissions)

    assert passes == [3]
    assert [(each["claims"], each["refused"]) for each in found] == [(90, 0), (90, 30), (90, 0)]


@pytest.mark.parametrize("memory_runs_out", [False, True])
def test_a_large_file_is_stored_while_it_is_answered(oregon, monkeypatch, memory_runs_out):
    oregon.enroll(*MEMBERS)
    file, threads = queue(oregon, TangledFiles(seed=3).next_file("837", FIRST_DAY)), []
    keep_judged = processing.keep_judged

    def keep(*arguments):
        threads.append(threading.current_thread() is threading.main_thread())
        if memory_runs_out and not threads[-1]:
            raise duckdb.OutOfMemoryException
        keep_judged(*arguments)

    def taken():
        finish(oregon)
        found = everything_about(file)
        return found | {"responses": {kind: len(c) for kind, c in found["responses"].items()}}

    with transaction.atomic():
        in_turn = taken()
        transaction.set_rollback(True)
    monkeypatch.setenv("PLANWATCH_THREADS", "2")
    monkeypatch.setattr(outcomes, "_FEW_CLAIMS", 0)
    monkeypatch.setattr(processing, "keep_judged", keep)

    assert taken() == in_turn
    assert threads == ([False, True] if memory_runs_out else [False])


def a_file(*claims):
    return files.table(row for rows in claims for row in rows)


def test_a_file_that_cannot_share_a_pass_splits_it(ohio, passes):
    ohio.enroll("M1")
    contents = [a_file(visit(code=f"9921{number}")) for number in range(6)]
    contents.insert(3, b"%PDF-1.7")
    submissions = [queue(ohio, content) for content in contents]

    finish(ohio)

    assert passes == [3, 1, 3]
    assert [each["accepted"] for each in map(everything_about, submissions)] == [
        1,
        1,
        1,
        0,
        1,
        1,
        1,
    ]
    assert not jobs.unfinished().filter(lane=processing.lane_of(ohio.plan.pk))


def test_a_reversal_does_not_find_a_fill_that_only_another_file_names(ohio, passes):
    ohio.enroll("M1")
    queue(ohio, a_file(prescription(id="FILL", refills=1, quantity=30)))
    reversal = queue(ohio, a_file(prescription(id="BACK", refills=2, quantity=-30)))
    queue(ohio, a_file(prescription(id="FILL", refills=1, quantity=30, paid_amount=5)))

    finish(ohio)

    assert passes == [1, 1, 1]
    assert everything_about(reversal)["rejected"] == 1


def test_the_days_limit_counts_the_files_ahead_in_the_pass(ohio, passes):
    ohio.amend(lambda rules: rules["intake"]["limits"].update(x12_claims_a_day=60))
    tangle = TangledFiles(3)
    days = [FIRST_DAY] * 3 + [FIRST_DAY + timedelta(1)]
    submissions = [queue(ohio, tangle.next_file("837", day), day) for day in days]

    finish(ohio)

    assert passes == [4]
    statuses = [everything_about(each)["status"] for each in submissions]
    assert statuses == ["processed", "processed", "refused", "processed"]


def test_files_of_a_pass_that_crashed_are_tried_alone(ohio, passes, monkeypatch):
    for number in range(3):
        queue(ohio, a_file(visit(code=f"9921{number}")))
    monkeypatch.setattr(processing, "read_together", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        finish(ohio)

    finish(ohio)

    assert passes == [1, 1, 1]


@pytest.mark.parametrize(
    ("fourth", "shared"),
    [
        ({}, 5),
        ({"dry_run": True}, 3),
        ({"test": True}, 3),
        ({"day": FIRST_DAY + timedelta(1)}, 5),
        ({"day": FIRST_DAY + timedelta(2)}, 3),
    ],
    ids=["alike", "a check", "a test", "before a new edit starts", "once it has started"],
)
def test_a_pass_stops_at_a_file_that_is_judged_otherwise(ohio, fourth, shared):
    starts = str(FIRST_DAY + timedelta(2))
    edit = {"severity": "critical", "fails_when": "paid_amount > 5", "message": "Too much."}
    ohio.amend(lambda rules: rules["edits"].update(dear=edit | {"starts": starts, "source": "1"}))
    queued = [queue(ohio, b"%d" % n, **(fourth if n == 3 else {})) for n in range(5)]
    lane = processing.lane_of(ohio.plan.pk)
    jobs.leases.claim(lane)

    rules = ohio.state.rulebooks.latest("number").rules
    assert waiting.pass_from(queued[0], lane, rules, None) == queued[:shared]


@pytest.mark.parametrize(
    ("column", "one", "other"),
    [
        ("paid_date", "20650", "42565"),
        ("paid_date", "25/12/2016", "12/25/2016"),
        ("paid_amount", "12,50", "20.000"),
    ],
    ids=["days of SAS and of Excel", "day first and month first", "decimal comma and point"],
)
def test_one_files_values_never_decide_how_anothers_are_read(tmp_path, column, one, other):
    uploads = [SmallUpload(tmp_path / name, name) for name in "ab"]
    for upload, value in zip(uploads, (one, other), strict=True):
        upload.path.write_bytes(a_file(visit(**{column: value})))

    with pytest.raises(Unalike), open_warehouse() as warehouse:
        read_together(uploads, warehouse)
