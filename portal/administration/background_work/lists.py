from collections.abc import Callable
from typing import Any

from portal.accounts.middleware import MembershipRequest
from portal.administration.background_work import failures, wording
from portal.jobs.models import Job
from portal.web.lists import Column, Day, Listing, Show


def _status_of(job: Job) -> str:
    return "Given up" if job.status == Job.Status.FAILED else "Held up"


class JobList(Listing):
    """Pass it `whose`, which names the plan or the person that a job is for."""

    title = "Background work"
    status = Show({"failed": ("Given up", failures.FAILED), "held": ("Held up", failures.HELD_UP)})
    queued_from = Day("created_at__date", "gte")

    def __init__(self, request: MembershipRequest, rows: Any, whose: Callable[[Job], Any]) -> None:
        columns = [
            Column("Job", "pk", export_only=True),
            Column("What", wording.title_of, sort="name"),
            Column("Queued", "created_at", export_only=True),
            Column("For", whose, sort="lane"),
            Column("Status", _status_of, sort="status"),
            Column("Why", wording.cause_of, sort="error"),
            Column("Action"),
        ]
        super().__init__(request, rows, columns=columns)
