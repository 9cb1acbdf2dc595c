"""Judge claims again once the state has enrolled their members.

The new verdicts are a submission of their own. The store shows each in place of the first one,
on the day that the claim first came, so no measure holds the wait against the plan.
"""

from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet, TextField
from django.db.models.functions import Cast

from portal import jobs
from portal.accounts.models import Membership, Plan
from portal.activity import audit
from portal.reference_data import snapshots
from portal.reference_data.models import Snapshot
from portal.submissions import resendable, store
from portal.submissions.intake import processing
from portal.submissions.models import Submission

# What a submission of new verdicts takes from the one that it judges again.
KEPT = ("name", "file", "sha256", "size")


def _enrollment_of(plan: Plan) -> Snapshot | None:
    return snapshots.latest("enrollment", plan.state, plan) or snapshots.latest(
        "enrollment", plan.state
    )


def _unchecked(plan: Plan, enrollment: Snapshot | None) -> list[Submission]:
    """Return the files with claims that failed for enrollment under an earlier member list."""
    if enrollment is None:
        return []
    failed = store.submissions_of(plan).filter(Q(pended__gt=0) | Q(rejected__gt=0))
    earlier = failed.exclude(enrollment_checked=enrollment.pk).defer("problems")
    # Every upload asks this, and years of files that failed for other causes would be slow to load.
    earlier = earlier.alias(named=Cast("causes", TextField())).filter(
        named__contains="not_enrolled"
    )
    return [each for each in earlier if each.failed_for_enrollment]


def check_soon(plan: Plan, **_: Any) -> None:
    if _unchecked(plan, _enrollment_of(plan)):
        jobs.enqueue(check_enrollment, lane=processing.lane_of(plan.pk), plan_id=plan.pk)


def check_enrollment(plan_id: int) -> None:
    """Queue new verdicts for each file that has claims whose members are enrolled now."""
    plan = Plan.unscoped.select_related("state").get(pk=plan_id)
    enrollment = _enrollment_of(plan)
    files = _unchecked(plan, enrollment)
    if not (enrollment and files):
        return
    ready = resendable.counts_in(plan, files)
    with transaction.atomic():
        plan.locked()
        for first in files:
            if first.pk in ready and not waiting_for(first).exists():
                queue(first, max(enrollment.created_at, first.received_at), by=None)
        checked = Submission.unscoped.filter(pk__in=[each.pk for each in files])
        checked.update(enrollment_checked=enrollment.pk)


def waiting_for(first: Submission) -> QuerySet[Submission]:
    return first.resendings.filter(status__in=Submission.UNFINISHED)


def queue(first: Submission, at: datetime, *, by: Membership | None) -> Submission:
    again = first.resendings.create(
        plan=first.plan,
        by=by,
        judges_again=True,
        received_at=at,
        received_on=at.astimezone(first.plan.state.zone).date(),
        **{name: getattr(first, name) for name in KEPT},
    )
    verb = "submission.sent_again" if by else "submission.judged_again"
    audit.record(verb, by=by, about=again, first=first.pk)
    jobs.enqueue(processing.process, lane=processing.lane_of(first.plan_id), submission_id=again.pk)
    return again
