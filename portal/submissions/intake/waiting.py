"""Choose the waiting files that are taken in one pass."""

from datetime import datetime
from itertools import takewhile

from portal.formats import together
from portal.jobs import leases
from portal.jobs.models import Job
from portal.rulebooks.schema import Rulebook
from portal.submissions.adjudication.outcomes import rules_on
from portal.submissions.models import Submission

# Two files would gain little. The most keeps a pass to seconds, so that plans still take turns.
FEWEST_FILES, MOST_FILES = 3, 64


def pass_from(
    first: Submission, lane: str, rules: Rulebook, loading_since: datetime | None
) -> list[Submission]:
    """Return the file whose job is running, and those right behind it that can share its pass.

    `loading_since` is when the oldest reference file that is not loaded yet was received.
    """
    ids = _next_in(lane) if _can_share(first) else []
    if len(ids) < FEWEST_FILES or ids[0] != first.pk:
        return [first]
    # A file between these that has no job waiting would belong in the history of the later ones.
    rows = Submission.unscoped.filter(plan=first.plan, pk__gt=first.pk).order_by("pk")
    files, room, edits_on = [first], together.MOST_BYTES - first.size, rules_on(rules)
    for pk, file in zip(ids[1:], rows[: len(ids) - 1], strict=False):
        room -= file.size
        must_wait = loading_since and loading_since <= file.received_at
        is_alike = _can_share(file) and edits_on(file.received_on) == edits_on(first.received_on)
        if file.pk != pk or room < 0 or must_wait or not is_alike:
            break
        file.plan = first.plan
        files.append(file)
    return files if len(files) >= FEWEST_FILES else [first]


def _can_share(file: Submission) -> bool:
    """A file that was in a pass which crashed goes alone, so that only the culprit is set aside."""
    is_special = file.dry_run or file.sent_as_test or file.again_of_id
    is_untried = file.status == Submission.Status.QUEUED
    return is_untried and not is_special and file.size <= together.LARGEST_BYTES


def _next_in(lane: str) -> list[int]:
    """Return the submissions of the running job and those after it, up to a job of another kind."""
    jobs = list(leases.unfinished().filter(lane=lane).order_by("pk")[:MOST_FILES])
    if not jobs or jobs[0].status != Job.Status.RUNNING:
        return []
    alike = takewhile(lambda job: job.name == jobs[0].name, jobs)
    return [job.arguments.get("submission_id") for job in alike]


def end_jobs(lane: str, files: list[Submission]) -> None:
    """Spare the workers the jobs of files that another file's job has finished."""
    queued = Job.objects.filter(lane=lane, status=Job.Status.QUEUED)
    ids = {file.pk for file in files}
    next_ones = queued.order_by("pk").values_list("pk", "arguments")[:MOST_FILES]
    done = [pk for pk, arguments in next_ones if arguments.get("submission_id") in ids]
    queued.filter(pk__in=done).update(status=Job.Status.DONE)
