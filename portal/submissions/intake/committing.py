"""Put judged files in force, and tell whoever needs to know."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from portal import jobs, signals
from portal.accounts.models import Plan
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.activity.notifications import mail, todos
from portal.formats.reading import Reading
from portal.mappings.intake import UploadMappings
from portal.periods import Period
from portal.rulebooks.models import read_once
from portal.submissions import pends
from portal.submissions.adjudication.condition_edits import tell_state_what_edits_lack
from portal.submissions.column_mappings import record_headings
from portal.submissions.intake.file_acceptance import control_numbers
from portal.submissions.models import ReceivedControlNumber, ResponseFile, Submission
from portal.wording import counted, day

Status = Submission.Status


@dataclass(frozen=True)
class Taken:
    submission: Submission
    reading: Reading
    mappings: UploadMappings


def commit(files: Sequence[Taken], responses: list[ResponseFile]) -> bool:
    """Call this in a transaction. Returns false if another worker got there first."""
    submissions = [file.submission for file in files]
    plan, ids = submissions[0].plan, {each.pk for each in submissions}
    plan.locked()
    unfinished = Submission.unscoped.filter(pk__in=ids, status__in=Submission.UNFINISHED)
    left = len(unfinished.select_for_update(no_key=True).values_list("pk"))
    if not left:
        return False
    earlier = {pk for each in submissions for pk in each.depends_on} - ids
    gone = Submission.unscoped.filter(pk__in=earlier).exclude(status=Status.PROCESSED)
    if left < len(ids) or gone.exists():  # withdrawn while these were being judged against it
        raise jobs.NotYet
    with read_once():
        for file in files:
            _save(file)
    ResponseFile.unscoped.bulk_create(responses)
    ReceivedControlNumber.objects.bulk_create(
        ReceivedControlNumber(submission=file.submission, sender=sender, number=number)
        for file in files
        if file.submission.status == Status.PROCESSED
        for sender, number in control_numbers(file.reading)
    )
    if any(each.stores_encounters for each in submissions):
        pends.refresh_soon(plan)
    _notify([each for each in submissions if each.counts])
    return True


def _save(file: Taken) -> None:
    submission = file.submission
    submission.progress = 100
    submission.save()
    record_headings(submission, file.mappings)
    announce(submission)
    if submission.awaits_certification:
        todos.assign(
            f"certify:{submission.pk}",
            plan=submission.plan,
            to=Permission.CERTIFY,
            title=f"Certify submission {submission.pk}: {counted(submission.claims, 'claim')}, "
            f"received {day(submission.received_on)}",
            url=submission.get_absolute_url(),
        )
    if submission.stores_encounters:
        tell_state_what_edits_lack(submission)


def notify_data_changed(submission: Submission) -> None:
    _notify([submission])


def _notify(submissions: list[Submission]) -> None:
    """Send a signal for each month of receipt, since a receiver takes the last month for that."""
    by_receipt: dict[Period, set[Period]] = defaultdict(set)
    for submission in submissions:
        received = Period.containing(submission.received_on, "month")
        by_receipt[received] |= {received, *map(Period.parse, submission.months)}
    for months in by_receipt.values():
        # New verdicts also undo failures, and pends, in every month since their claims came.
        changed = None if submissions[0].judges_again else months
        signals.data_changed.send(Plan, plan=submissions[0].plan, months=changed)


def announce(submission: Submission) -> None:
    counts = {
        name: getattr(submission, name) for name in ("accepted", "pended", "rejected", "refused")
    }
    audit.record(f"submission.{submission.status}", by=None, about=submission, **counts)
    signals.file_judged.send(Submission, file=submission)
    sender = submission.by or submission.first_sending.by
    if sender and not submission.dry_run:
        subject = f"{submission} was {submission.get_status_display().lower()}"
        if submission.judges_again and submission.status == Status.PROCESSED:
            subject = f"Claims of submission {submission.again_of_id} were judged again"
        text = ", ".join(f"{count:,} {name}" for name, count in counts.items() if count)
        mail.tell([sender], subject, submission.get_absolute_url(), text and f"Claims: {text}.")
