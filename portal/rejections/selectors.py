"""Failed claims by cause, month and plan, from the counts kept on each submission.

A claim counts in the month in which its file was received, with the outcome that it had then.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.db.models import Count, Q, QuerySet, Sum
from django.db.models.functions import TruncMonth

from portal.accounts.models import Membership, Plan
from portal.periods import Period
from portal.rounding import half_up
from portal.submissions.adjudication.edits import words_of
from portal.submissions.models import Submission

Status = Submission.Status
USUAL_MONTHS, MOST_MONTHS = 12, 60
_COUNTS = ("claims", "rejected", "pended", "refused", "refused_files")
_PROCESSED = Q(status=Status.PROCESSED)


def share(part: int, whole: int) -> Decimal | None:
    return half_up(Fraction(100 * part, whole), 1) if whole else None


@dataclass
class Counts:
    month: Period | None = None
    plan: Plan | None = None
    claims: int = 0
    rejected: int = 0
    pended: int = 0
    # Claims in a refused part of a processed file, and files of which nothing was taken.
    refused: int = 0
    refused_files: int = 0

    def add(self, row: Mapping[str, Any]) -> None:
        for name in _COUNTS:
            setattr(self, name, getattr(self, name) + row[f"all_{name}"])

    @property
    def failed(self) -> int:
        return self.rejected + self.pended + self.refused

    @property
    def rate(self) -> Decimal | None:
        return share(self.failed, self.claims)


@dataclass
class Cause:
    edit: str
    title: str = ""
    fix: str = ""
    claims: int = 0
    # Of all the claims received.
    rate: Decimal | None = None
    by_month: Counter[Period] = field(default_factory=Counter)
    by_plan: Counter[int] = field(default_factory=Counter)
    # Each submission's id and its claims that failed for this cause, oldest first.
    by_file: dict[int, int] = field(default_factory=dict)

    @property
    def files(self) -> int:
        return len(self.by_file)


@dataclass(frozen=True)
class Summary:
    total: Counts
    months: list[Counts]
    plans: list[Counts]
    causes: list[Cause]


def months_between(first: Period, last: Period) -> list[Period]:
    months = (first.shifted(later) for later in range(MOST_MONTHS))
    return [month for month in months if month.start <= last.start]


def summary_for(membership: Membership, months: list[Period], plan: Plan | None = None) -> Summary:
    """Test files, checks, withdrawn files and new verdicts on earlier claims are left out."""
    files = Submission.visible_to(membership).filter(
        status__in=[Status.PROCESSED, Status.REFUSED],
        received_on__range=(months[0].start, months[-1].end),
        dry_run=False,
        test=False,
        sent_as_test=False,
        judges_again=False,
    )
    plans = Plan.visible_to(membership)
    if plan:
        files, plans = files.filter(plan=plan), plans.filter(pk=plan.pk)
    total, by_month = Counts(), {month.start: Counts(month=month) for month in months}
    by_plan = {each.pk: Counts(plan=each) for each in plans}
    sums = {f"all_{name}": Sum(name, filter=_PROCESSED, default=0) for name in _COUNTS[:-1]}
    groups = files.values("plan", month=TruncMonth("received_on")).order_by()
    for row in groups.annotate(**sums, all_refused_files=Count("pk", filter=~_PROCESSED)):
        for counts in (total, by_month[row["month"]], by_plan[row["plan"]]):
            counts.add(row)
    causes = _causes_in(files.filter(_PROCESSED), total.claims)
    return Summary(total, list(by_month.values()), list(by_plan.values()), causes)


def _causes_in(files: QuerySet[Submission], received: int) -> list[Cause]:
    """Return the commonest first. A state's own edit has the words that it last had."""
    causes: dict[str, Cause] = {}
    failing = files.filter(Q(rejected__gt=0) | Q(pended__gt=0)).order_by("pk")
    for pk, plan, received_on, found in failing.values_list("pk", "plan", "received_on", "causes"):
        month = Period.containing(received_on, "month")
        for each in (each for each in found if each["critical"]):
            cause = causes.setdefault(each["edit"], Cause(each["edit"]))
            cause.title, cause.fix = words_of(each)
            cause.claims += each["claims"]
            cause.by_month[month] += each["claims"]
            cause.by_plan[plan] += each["claims"]
            cause.by_file[pk] = each["claims"]
    for cause in causes.values():
        cause.rate = share(cause.claims, received)
    return sorted(causes.values(), key=lambda cause: (-cause.claims, cause.title))
