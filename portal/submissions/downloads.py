"""The files that the pages and the API both hand out. Callers have already scoped the object."""

from django.http import Http404, HttpResponseBase

from portal.accounts.models import Membership
from portal.activity import audit
from portal.submissions.models import ResponseFile, Submission
from portal.submissions.store import exports
from portal.web import responses


def download_of(submission: Submission, part: str, member: Membership) -> HttpResponseBase:
    """Send one `part`: original, receipt, edits, outcomes, or the kind of a response."""
    response: HttpResponseBase
    name = f"submission-{submission.pk}-{part}"
    if part == "original":
        response = responses.download(submission.file, submission.name)
    elif part == "receipt":
        audit.record_problems_viewed(submission, by=member)
        return responses.attachment(exports.receipt(submission), f"{name}.pdf", "application/pdf")
    elif part == "edits" and submission.edits_file:
        response = responses.csv_attachment(exports.edits_csv(submission), f"{name}.csv")
    elif part == "outcomes" and submission.claims_file:
        response = responses.csv_attachment(exports.outcomes_csv(submission), f"{name}.csv")
    elif stored := ResponseFile.visible_to(member).filter(submission=submission, kind=part).first():
        response = responses.download(stored.file, stored.name)
    else:
        raise Http404
    audit.record("submission.downloaded", by=member, about=submission, part=part)
    return response
