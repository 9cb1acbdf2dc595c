"""The short text that tells an SFTP user what became of a file."""

from typing import Any, NamedTuple

from django.conf import settings

from portal.problems import Problem
from portal.reference_data.models import ReferenceFile
from portal.sftp.models import IncomingFile
from portal.submissions.models import Submission

RESULT, REFUSED, INCOMPLETE = "result", "refused", "incomplete"


class Report(NamedTuple):
    kind: str
    text: str


def report_on(subject: Submission | ReferenceFile | IncomingFile) -> Report | None:
    """Return None while the file waits for a worker."""
    if isinstance(subject, IncomingFile):
        kind = INCOMPLETE if subject.status == subject.Status.INCOMPLETE else REFUSED
        return _report(kind, {"Status": "Not taken", "Reason": subject.reason}, [])
    if isinstance(subject, Submission):
        return _on_submission(subject) if subject.finished else None
    if subject.status == subject.Status.QUEUED:
        return None
    facts = {
        "Status": subject.get_status_display(),
        "Reference file": subject.pk,
        "SHA-256": subject.sha256,
        "Rows": subject.rows,
        "Page": settings.PUBLIC_URL + subject.get_absolute_url(),
    }
    kind = RESULT if subject.status == subject.Status.LOADED else REFUSED
    return _report(kind, facts, subject.problems)


def _on_submission(submission: Submission) -> Report:
    facts = {
        "Status": submission.get_status_display(),
        "Submission": submission.pk,
        "SHA-256": submission.sha256,
        "Received": submission.received_at.isoformat(timespec="seconds"),
        "Test file": "yes" if submission.test or submission.sent_as_test else "no",
        **{
            name.capitalize(): getattr(submission, name)
            for name in ("claims", "accepted", "pended", "rejected", "refused")
        },
        "Awaits certification": "yes" if submission.awaits_certification else "no",
        "Page": settings.PUBLIC_URL + submission.get_absolute_url(),
    }
    not_taken = submission.status in (Submission.Status.REFUSED, Submission.Status.FAILED)
    return _report(REFUSED if not_taken else RESULT, facts, submission.problems)


def _report(kind: str, facts: dict[str, Any], problems: list[dict[str, Any]]) -> Report:
    lines = [f"{label}: {value}" for label, value in facts.items()]
    for stored in problems:
        problem = Problem(stored["code"], stored["where"], stored["message"])
        label = "Error" if stored.get("fatal", True) else "Note"
        lines.append(f"{label}: {' '.join(str(problem).split())}")
    return Report(kind, "\n".join(lines) + "\n")
