"""Send a file's claims again once enrollment has caught up, with no new upload.

The same bytes are never taken twice, so that a retry is safe. This is the deliberate way round.
"""

from django.db import transaction
from django.utils import timezone

from portal.accounts.models import Member
from portal.accounts.roles import Permission
from portal.activity import audit, jobs
from portal.problems import Conflict
from portal.submissions import intake, resendable
from portal.submissions.models import Submission

NONE_READY = (
    "No claim of this file is ready to go again. A claim is ready once the state has enrolled its "
    "member for the date of service, if nothing else was wrong with it and you have not sent it since."
)


def send_again(*, submission: Submission, by: Member) -> tuple[Submission, bool]:
    """Returns the submission of those claims, and whether it is a new one."""
    by.require(Permission.UPLOAD, submission)
    ready = resendable.count_in(submission)
    with transaction.atomic():
        plan = submission.plan.locked()
        if waiting := submission.resendings.filter(status__in=Submission.UNFINISHED).first():
            return waiting, False
        if not ready:
            raise Conflict(NONE_READY)
        now = timezone.now()
        again = submission.resendings.create(
            plan=plan,
            by=by,
            received_at=now,
            received_on=now.astimezone(plan.state.zone).date(),
            **{name: getattr(submission, name) for name in ("name", "file", "sha256", "size")},
        )
        audit.record("submission.sent_again", by=by, about=again, first=submission.pk)
        jobs.enqueue(intake.process, lane=intake.lane_of(plan.pk), submission_id=again.pk)
    return again, True
