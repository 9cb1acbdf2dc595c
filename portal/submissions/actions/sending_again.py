"""A plan asks for claims that failed for enrollment to be judged again now."""

from django.db import transaction
from django.utils import timezone

from portal.accounts.models import Membership
from portal.accounts.roles import Permission
from portal.problems import Conflict
from portal.submissions import resendable, resending
from portal.submissions.models import Submission

NONE_READY = (
    "No claim of this file is ready to be judged again. That happens automatically once the state "
    "enrolls the member for the date of service, if nothing else was wrong with the claim."
)


def send_again(*, submission: Submission, by: Membership) -> tuple[Submission, bool]:
    """Judge a file's claims again now. Returns the new verdicts, and whether this call queued them."""
    by.require(Permission.UPLOAD, submission)
    ready = resendable.count_in(submission)
    with transaction.atomic():
        submission.plan.locked()
        if waiting := resending.waiting_for(submission).first():
            return waiting, False
        if ready:
            return resending.queue(submission, timezone.now(), by=by), True
        automatic = submission.resendings.filter(by=None, status=Submission.Status.PROCESSED)
        if done := automatic.order_by("pk").last():
            return done, False
        raise Conflict(NONE_READY)
