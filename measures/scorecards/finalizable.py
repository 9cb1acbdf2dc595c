"""The scorecards that could be made final, and what to weigh before each one is."""

from collections import defaultdict
from dataclasses import dataclass

from django.db.models import Count, QuerySet

from measures.engine import runs
from measures.models import Result, Scorecard
from measures.selectors import with_counts
from portal.accounts.models import Membership
from portal.jobs.models import Job
from portal.periods import Period
from portal.submissions.models import Submission
from portal.submissions.selectors import awaiting_certification
from portal.wording import counted

# One form can hold this many, and one request can finalize them.
MOST_AT_ONCE = 100
_MOST_WARNINGS = 3


@dataclass(frozen=True)
class Candidate:
    card: Scorecard
    warnings: list[str]
    # Why it cannot be finalized now. The action checks again, and has the last word.
    obstacle: str

    @property
    def choice(self) -> str:
        """Name the scorecard, and the run that the person saw."""
        return f"{self.card.pk}:{self.card.run_id}"


def not_final(membership: Membership) -> QuerySet[Scorecard]:
    return with_counts(membership).filter(run__isnull=False, run__final_version=None)


def candidates(cards: list[Scorecard], membership: Membership) -> list[Candidate]:
    """It takes the same few queries however many scorecards there are."""
    results = Result.unscoped.filter(run__in=[card.run_id for card in cards]).order_by()
    unsettled = dict(results.filter(settled=False).values_list("run").annotate(Count("pk")))
    on_data: dict[int | None, list[str]] = defaultdict(list)
    for run, warnings in results.exclude(warnings=[]).order_by("pk").values_list("run", "warnings"):
        on_data[run] += warnings
    jobs = Job.objects.filter(lane__in={runs.lane_of(card.plan_id) for card in cards})
    job_statuses = defaultdict(set)
    for job in jobs.exclude(status=Job.Status.DONE):
        job_statuses[job.lane, job.arguments.get("period")].add(job.status)
    uncertified = list(awaiting_certification(membership).values_list("plan", "months"))
    unread = Submission.visible_to(membership).filter(
        status__in=Submission.UNFINISHED, dry_run=False, sent_as_test=False
    )
    being_read = dict(unread.values_list("plan").annotate(Count("pk")))

    def candidate(card: Scorecard) -> Candidate:
        left_out = sum(
            plan == card.plan_id and any(card.span.overlaps(Period.parse(m)) for m in months)
            for plan, months in uncertified
        )
        warnings = []
        if left_out:
            warnings.append(f"Left out: {counted(left_out, 'uncertified file')} for this period.")
        if waiting := being_read.get(card.plan_id):
            warnings.append(f"Left out: {counted(waiting, 'file')} still being processed.")
        found = list(dict.fromkeys(on_data[card.run_id]))
        warnings += found[:_MOST_WARNINGS]
        if more := len(found[_MOST_WARNINGS:]):
            warnings.append(f"The scorecard has {counted(more, 'more data warning')}.")
        statuses = job_statuses[runs.lane_of(card.plan_id), card.period]
        return Candidate(card, warnings, _obstacle(statuses, unsettled.get(card.run_id, 0)))

    return [candidate(card) for card in cards]


def _obstacle(job_statuses: set[str], unsettled: int) -> str:
    if job_statuses - {Job.Status.FAILED}:
        return "New results are being computed."
    if job_statuses:
        return "The last run failed. Run it again first."
    if unsettled:
        return f"The plan still has time to earn {counted(unsettled, 'result')}."
    return ""
