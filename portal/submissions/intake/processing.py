"""The job that takes a stored upload to adjudicated claims and written responses."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import asdict
from functools import partial

import duckdb
from django.db import transaction
from django.db.models import Min, QuerySet

from portal import cores, jobs, storage
from portal.formats import limits
from portal.formats.reading import Reading, read_upload
from portal.formats.together import SmallUpload, read_together
from portal.formats.units import Unalike, Unit
from portal.jobs.models import Job
from portal.problems import Problem
from portal.reference_data.models import ReferenceFile
from portal.rulebooks.models import RulebookVersion
from portal.storage import throwaway
from portal.submissions.adjudication.files import FileAtHand
from portal.submissions.adjudication.outcomes import Adjudicated, adjudicate, adjudicate_together
from portal.submissions.column_mappings import mappings_for, mappings_for_each
from portal.submissions.intake import file_acceptance, waiting
from portal.submissions.intake.committing import Taken, announce, commit
from portal.submissions.intake.committing import notify_data_changed as notify_data_changed
from portal.submissions.models import ResponseFile, Submission
from portal.submissions.responses.writing import write_each
from portal.submissions.store import compaction
from portal.submissions.store.keeping import TO_STORE, keep_judged
from portal.warehouse import Warehouse, open_warehouse

Status = Submission.Status
# DuckDB spills to disk past this, which keeps a day of Ohio's claims under 1 GB a process.
MEMORY = "450MB"
_READ, _JUDGED = 45, 75
# Higher parts of the product add what they can tell of a file that is only being checked. Each is
# given the warehouse in which `claims_to_store` and `lines_to_store` have its judged claims.
dry_run_previews: list[Callable[[Submission, Warehouse], None]] = []


def lane_of(plan_id: int) -> str:
    return f"intake:{plan_id}"


def job_of(submission: Submission) -> QuerySet[Job]:
    """Its job, while that is unfinished or given up."""
    in_lane = Job.objects.filter(lane=lane_of(submission.plan_id)).exclude(status=Job.Status.DONE)
    return in_lane.filter(arguments__submission_id=submission.pk)


def give_up(submission_id: int) -> None:
    submission = Submission.unscoped.get(pk=submission_id).locked()
    if submission.finished:
        return
    message = (
        "Planwatch could not finish this file after several attempts, and set it aside so that later "
        "files go on. No claims were stored. If you try it again, it keeps its time of receipt."
    )
    submission.status = Status.FAILED
    submission.problems = [asdict(Problem("failed", submission.name, message))]
    submission.save()
    announce(submission)


def process(submission_id: int) -> None:
    """Take in the file, and with it any small ones that wait right behind it."""
    submission = Submission.unscoped.select_related("plan__state").get(pk=submission_id)
    if submission.finished:
        return
    state = submission.plan.state
    loading = ReferenceFile.unscoped.filter(state=state, status=ReferenceFile.Status.QUEUED)
    loading_since = loading.aggregate(first=Min("received_at"))["first"]
    if loading_since and loading_since <= submission.received_at:
        raise jobs.NotYet  # its claims may be for members that such a file enrolls

    first_rulebook = submission.first_sending.rulebook if submission.judges_again else None
    version = first_rulebook or RulebookVersion.in_force(state)
    lane = lane_of(submission.plan_id)
    _take_in_order(waiting.pass_from(submission, lane, version.rules, loading_since), version)


def _take_in_order(files: list[Submission], version: RulebookVersion) -> None:
    parts = [[file] for file in files]
    if len(files) > 1:
        try:
            # What a pass notes on its files must not outlast it, if it is given up.
            _take_together([copy(file) for file in files], version)
            return
        except Unalike as unalike:
            if (odd := unalike.odd_one) is not None:
                parts = [files[:odd], [files[odd]], files[odd + 1 :]]
        except duckdb.OutOfMemoryException:
            pass
    for part in parts:
        if len(part) == 1:
            _take_alone(part[0], version)
        else:
            _take_in_order(part, version)


def _take_alone(submission: Submission, version: RulebookVersion) -> None:
    progress = _Progress([submission])
    mappings = mappings_for(submission)
    with open_warehouse(MEMORY) as warehouse:
        reading = read_upload(
            storage.path_of(submission.file),
            submission.name,
            warehouse,
            lambda share: progress(share * _READ),
            mappings=mappings,
            plan_ids=submission.plan.payer_ids,
        )
        file = Taken(submission, reading, mappings)
        if _admit(file, version):
            _drop([unit for unit in reading.units if unit.refused], warehouse)
            _note_outcomes(submission, adjudicate(submission, version.rules, warehouse))
            progress(_JUDGED)
            for preview in dry_run_previews if submission.dry_run else ():
                preview(submission, warehouse)
            responses = _keep_and_respond(file, warehouse)
        else:
            responses = _respond([file], warehouse)
    _finish([file], responses)


def _keep_and_respond(file: Taken, warehouse: Warehouse) -> list[ResponseFile]:
    """Each of the two leaves a core idle, so a large file does both at once if memory allows."""
    keep = partial(keep_judged, [file.submission])
    if (
        not warehouse.holds_little
        and cores.for_one_job() > 1
        and not throwaway.IS_INSTALLATION.get()
    ):
        with suppress(duckdb.OutOfMemoryException), warehouse.meanwhile(keep, TO_STORE):
            return _respond([file], warehouse)
    keep(warehouse)
    return _respond([file], warehouse)


def _take_together(submissions: list[Submission], version: RulebookVersion) -> None:
    """Come to what `_take_alone` would for each in turn, or raise Unalike having stored nothing."""
    progress = _Progress(submissions)
    paths = storage.paths_of(each.file for each in submissions)
    mappings = mappings_for_each(submissions)
    uploads = list(map(SmallUpload, paths, (each.name for each in submissions), mappings))
    with open_warehouse(MEMORY) as warehouse:
        readings = read_together(uploads, warehouse, submissions[0].plan.payer_ids)
        files = list(map(Taken, submissions, readings, mappings))
        admitted: list[file_acceptance.Admitted] = []
        at_hand, refused = [], []
        for place, file in enumerate(files):
            sent, units = file.submission, file.reading.units
            is_in = _admit(file, version, admitted)
            if sent.test:  # test files have a store of their own
                raise Unalike(place)
            refused += [unit for unit in units if unit.refused or not is_in]
            if is_in:
                admitted.append((sent, file_acceptance.control_numbers(file.reading)))
                numbers = [unit.number for unit in units]
                at_hand.append(FileAtHand(sent, numbers, file.reading.claims_before))
        progress(_READ)
        if at_hand:
            _drop(refused, warehouse)
            results = adjudicate_together(at_hand, version.rules, warehouse)
            for each, result in zip(at_hand, results, strict=True):
                _note_outcomes(each.submission, result)
            progress(_JUDGED)
            keep_judged([each.submission for each in at_hand], warehouse)
        responses = _respond(files, warehouse)
    _finish(files, responses)


class _Progress:
    def __init__(self, submissions: list[Submission]) -> None:
        ids = [submission.pk for submission in submissions]
        self._rows = Submission.unscoped.filter(pk__in=ids, status__in=Submission.UNFINISHED)
        self._next = 0.0
        self(0)

    def __call__(self, percent: float) -> None:
        if time.monotonic() >= self._next:
            self._rows.update(status=Status.PROCESSING, progress=int(percent))
            self._next = time.monotonic() + 0.5


def _admit(
    file: Taken, version: RulebookVersion, ahead: Sequence[file_acceptance.Admitted] = ()
) -> bool:
    """Note on the submission what was read, and return whether any of it gets in."""
    submission, intake = file.submission, version.rules.intake
    submission.rulebook = version
    taken = file_acceptance.admit(submission, file.reading, intake, ahead)
    _note_reading(submission, file.reading, sum(unit.claims for unit in taken))
    submission.status = Status.PROCESSED if taken else Status.REFUSED
    is_new_file = submission.by_id and not submission.judges_again
    submission.needs_certification = bool(intake.certification and is_new_file)
    return bool(taken)


def _note_outcomes(submission: Submission, result: Adjudicated) -> None:
    submission.causes, submission.months = result.causes, result.months
    submission.depends_on = result.depends_on
    for outcome, count in result.outcomes.items():
        setattr(submission, outcome, count)


def _note_reading(submission: Submission, reading: Reading, taken: int) -> None:
    problems = sorted(reading.problems, key=lambda problem: not problem.fatal)
    submission.problems = [asdict(problem) for problem in problems[: limits.LISTED_PROBLEMS]]
    if (more := len(problems) - limits.LISTED_PROBLEMS) > 0:
        note = Problem("more", submission.name, f"{more:,} more are not listed.", fatal=False)
        submission.problems.append(asdict(note))
    submission.kind = reading.kind or ""
    submission.claims = sum(unit.claims for unit in reading.units)
    submission.refused = submission.claims - taken


def _drop(refused: list[Unit], warehouse: Warehouse) -> None:
    if refused:
        warehouse.load("refused_units", "unit INTEGER", [(unit.number,) for unit in refused])
        warehouse.run(
            """DELETE FROM claims WHERE unit IN (FROM refused_units);
               DELETE FROM sent_lines WHERE n NOT IN (SELECT n FROM claims);
               DELETE FROM faults WHERE n NOT IN (SELECT n FROM claims)"""
        )


def _respond(files: list[Taken], warehouse: Warehouse) -> list[ResponseFile]:
    if throwaway.IS_INSTALLATION.get():  # nobody could ever fetch them
        return []
    return write_each([(file.submission, file.reading) for file in files], warehouse)


def _finish(files: list[Taken], responses: list[ResponseFile]) -> None:
    first = files[0].submission
    with transaction.atomic():
        if commit(files, responses) and len(files) > 1:
            waiting.end_jobs(lane_of(first.plan_id), [file.submission for file in files])
    if any(file.submission.stores_encounters for file in files):
        compaction.bring_up_to_date(first.plan, judges_again=first.judges_again, memory=MEMORY)
