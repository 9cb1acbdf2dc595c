"""Keep count of the rejected claims that a plan has not corrected."""

from datetime import date, timedelta
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet

from portal import jobs
from portal.accounts.models import Plan, State
from portal.submissions import store
from portal.submissions.models import Submission
from sanctions.oversight.models import OpenRejections

# Some rejected claims can never be corrected, so Home stops asking after this long.
DAYS_REMEMBERED = 180


def with_recent_rejections(today: date) -> Q:
    """Select those files. A claim that was judged again counts in the file that first had it."""
    stored = Q(status=Submission.Status.PROCESSED, dry_run=False, test=False, judges_again=False)
    return stored & Q(rejected__gt=0, received_on__gte=today - timedelta(days=DAYS_REMEMBERED))


def _files_of(plan: Plan) -> QuerySet[Submission]:
    return Submission.unscoped.filter(with_recent_rejections(plan.state.today()), plan=plan)


def count_soon(plan: Plan, **_: Any) -> None:
    if _files_of(plan).exists():
        jobs.enqueue(count, lane=f"rejections:{plan.pk}", plan_id=plan.pk)


def count_new_files(state: State, today: date, **_: Any) -> None:
    """Catch up on files that changed no data: those not certified, or from an earlier release."""
    files = Submission.unscoped.filter(with_recent_rejections(today), open_rejections=None)
    for plan in state.plans.filter(pk__in=files.values("plan")):
        count_soon(plan)


def count(plan_id: int) -> None:
    plan = Plan.unscoped.get(pk=plan_id)
    files = list(_files_of(plan).values_list("pk", flat=True))
    work_list = (store.SQL / "work_list.sql").read_text(encoding="utf-8")
    with store.open_store(plan) as encounters:
        rows = encounters.warehouse.rows(
            f"""SELECT encounter // $size AS file, count(*) AS claims
                FROM ({work_list}) WHERE rejected GROUP BY ALL""",
            size=store.CLAIMS_PER_SUBMISSION,
            with_rejections=True,
        )
    claims = {row["file"]: row["claims"] for row in rows}
    with transaction.atomic():
        OpenRejections.unscoped.filter(submission__plan=plan).delete()
        OpenRejections.unscoped.bulk_create(
            OpenRejections(submission_id=pk, claims=claims.get(pk, 0)) for pk in files
        )
