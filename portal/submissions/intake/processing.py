"""The job that takes a stored upload to adjudicated claims and written responses."""

import time
from collections.abc import Callable
from dataclasses import asdict

from django.db import transaction
from django.db.models import QuerySet

from portal import jobs, signals, storage
from portal.accounts.models import Plan
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.activity.notifications import mail, todos
from portal.formats import limits
from portal.formats.reading import Reading, read_upload
from portal.jobs.models import Job
from portal.mappings.intake import UploadMappings
from portal.periods import Period
from portal.problems import Problem
from portal.reference_data.models import ReferenceFile
from portal.rulebooks.models import RulebookVersion
from portal.submissions import pends, store
from portal.submissions.adjudication.condition_edits import tell_state_what_edits_lack
from portal.submissions.adjudication.outcomes import adjudicate
from portal.submissions.column_mappings import mappings_for, record_headings
from portal.submissions.intake import file_acceptance
from portal.submissions.models import ReceivedControlNumber, ResponseFile, Submission
from portal.submissions.responses.writing import write_responses
from portal.warehouse import Warehouse, open_warehouse

Status = Submission.Status
# DuckDB spills to disk past this, which keeps a day of Ohio's claims under 1 GB a process.
MEMORY = "450MB"
_READ, _JUDGED, _STORED = 55, 75, 85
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
        "Planwatch could not finish this file after several tries, and set it aside so that later "
        "files go on. No claims were stored. If you try it again, it keeps its time of receipt."
    )
    submission.status = Status.FAILED
    submission.problems = [asdict(Problem("failed", submission.name, message))]
    submission.save()
    _announce(submission)


def process(submission_id: int) -> None:
    submission = Submission.unscoped.select_related("plan__state").get(pk=submission_id)
    if submission.finished:
        return
    state = submission.plan.state
    loading = ReferenceFile.unscoped.filter(state=state, status=ReferenceFile.Status.QUEUED)
    if loading.filter(received_at__lte=submission.received_at).exists():
        raise jobs.NotYet  # its claims may be for members that such a file enrolls

    progress = _Progress(submission)
    first_rulebook = submission.first_sending.rulebook if submission.judges_again else None
    submission.rulebook = first_rulebook or RulebookVersion.in_force(state)
    rules = submission.rulebook.rules
    mappings = mappings_for(submission)
    with open_warehouse(MEMORY) as warehouse:
        path = storage.path_of(submission.file)
        reading = read_upload(
            path,
            submission.name,
            warehouse,
            lambda s: progress(s * _READ),
            mappings=mappings,
            plan_ids=submission.plan.payer_ids,
        )
        taken = file_acceptance.admit(submission, reading, rules.intake)
        _note_reading(submission, reading, sum(unit.claims for unit in taken))
        submission.status = Status.PROCESSED if taken else Status.REFUSED
        if taken:
            _drop_refused(reading, warehouse)
            result = adjudicate(submission, rules, warehouse)
            submission.causes, submission.months = result.causes, result.months
            submission.depends_on = result.depends_on
            for outcome, count in result.outcomes.items():
                setattr(submission, outcome, count)
            progress(_JUDGED)
            _store(submission, warehouse)
            for preview in dry_run_previews if submission.dry_run else ():
                preview(submission, warehouse)
            progress(_STORED)
        responses = write_responses(submission, reading, warehouse)
    is_new_file = submission.by and not submission.judges_again
    submission.needs_certification = bool(rules.intake.certification and is_new_file)
    _commit(submission, responses, file_acceptance.control_numbers(reading), mappings)


class _Progress:
    def __init__(self, submission: Submission) -> None:
        self._row = Submission.unscoped.filter(pk=submission.pk, status__in=Submission.UNFINISHED)
        self._next = 0.0
        self(0)

    def __call__(self, percent: float) -> None:
        if time.monotonic() >= self._next:
            self._row.update(status=Status.PROCESSING, progress=int(percent))
            self._next = time.monotonic() + 0.5


def _note_reading(submission: Submission, reading: Reading, taken: int) -> None:
    problems = sorted(reading.problems, key=lambda problem: not problem.fatal)
    submission.problems = [asdict(problem) for problem in problems[: limits.LISTED_PROBLEMS]]
    if (more := len(problems) - limits.LISTED_PROBLEMS) > 0:
        note = Problem("more", submission.name, f"{more:,} more are not listed.", fatal=False)
        submission.problems.append(asdict(note))
    submission.kind = reading.kind or ""
    submission.claims = sum(unit.claims for unit in reading.units)
    submission.refused = submission.claims - taken


def _drop_refused(reading: Reading, warehouse: Warehouse) -> None:
    if refused := [(unit.number,) for unit in reading.units if unit.refused]:
        warehouse.load("refused_units", "unit INTEGER", refused)
        warehouse.run(
            """DELETE FROM claims WHERE unit IN (FROM refused_units);
               DELETE FROM sent_lines WHERE n NOT IN (SELECT n FROM claims);
               DELETE FROM faults WHERE n NOT IN (SELECT n FROM claims)"""
        )


def _store(submission: Submission, warehouse: Warehouse) -> None:
    for table in ("edits",) if submission.dry_run else ("edits", "claims", "lines"):
        path = warehouse.scratch / f"{table}.parquet"
        warehouse.save(f"FROM {table}_to_store", path, format_version=store.FORMAT)
        stored = storage.keep_file(submission.plan.state_id, f"plan-{submission.plan_id}", path)
        setattr(submission, f"{table}_file", stored.key)


@transaction.atomic
def _commit(
    submission: Submission,
    responses: list[ResponseFile],
    numbers: set[tuple[str, str]],
    mappings: UploadMappings,
) -> None:
    submission.plan.locked()
    if submission.locked().finished:  # another worker got there first
        return
    gone = Submission.unscoped.filter(pk__in=submission.depends_on).exclude(status=Status.PROCESSED)
    if gone.exists():  # withdrawn while this file was being judged against it
        raise jobs.NotYet
    submission.progress = 100
    submission.save()
    ResponseFile.unscoped.bulk_create(responses)
    record_headings(submission, mappings)
    if submission.status == Status.PROCESSED:
        ReceivedControlNumber.objects.bulk_create(
            ReceivedControlNumber(submission=submission, sender=sender, number=number)
            for sender, number in numbers
        )
    _announce(submission)
    if submission.awaits_certification:
        todos.assign(
            f"certify:{submission.pk}",
            plan=submission.plan,
            to=Permission.CERTIFY,
            title=f"Certify submission {submission.pk}",
            url=submission.get_absolute_url(),
        )
    if submission.stores_encounters:
        pends.refresh_soon(submission.plan)
        tell_state_what_edits_lack(submission)
    if submission.counts:
        notify_data_changed(submission)


def notify_data_changed(submission: Submission) -> None:
    months = {Period.parse(month) for month in submission.months}
    months.add(Period.containing(submission.received_on, "month"))
    # New verdicts also undo failures, and pends, in every month since their claims came.
    changed = None if submission.judges_again else months
    signals.data_changed.send(Plan, plan=submission.plan, months=changed)


def _announce(submission: Submission) -> None:
    counts = {
        name: getattr(submission, name) for name in ("accepted", "pended", "rejected", "refused")
    }
    audit.record(f"submission.{submission.status}", by=None, about=submission, **counts)
    sender = submission.by or submission.first_sending.by
    if sender and not submission.dry_run:
        subject = f"{submission} was {submission.get_status_display().lower()}"
        if submission.judges_again and submission.status == Status.PROCESSED:
            subject = f"Claims of submission {submission.again_of_id} were judged again"
        text = ", ".join(f"{count:,} {name}" for name, count in counts.items() if count)
        mail.tell([sender], subject, submission.get_absolute_url(), text and f"Claims: {text}.")
