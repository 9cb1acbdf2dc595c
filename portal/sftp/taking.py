"""Hand a whole file to the same action that an upload in the browser reaches."""

import re

from django.db import transaction
from django.utils import timezone

from portal.accounts.models import Membership
from portal.activity import audit
from portal.problems import BadInput
from portal.reference_data.actions import receive_reference
from portal.sftp import folders
from portal.sftp.models import IncomingFile
from portal.submissions.actions import receive
from portal.web.uploads import Upload
from portal.web.virus_scan import ScannerUnavailable

Status = IncomingFile.Status
_KIND_BY_NAME = {"enrollment": r"enroll|eligib|(?<!\d)834(?!\d)", "providers": r"provider"}


def take(file: IncomingFile, *, by: Membership) -> None:
    """Submit or load the file. One that is at fault is refused; in an outage it still waits."""
    try:
        _receive(file, by)
    except BadInput as error:
        if not isinstance(error, ScannerUnavailable):
            refuse(file, error)
        raise
    with transaction.atomic():
        became = {"submission": file.submission, "reference_file": file.reference_file}
        _update(file, status=Status.TAKEN, reason="", **became)
        about = file.submission or file.reference_file or file
        audit.record("sftp_upload.taken", by=by, about=about, size=file.size)
    file.spool_path.unlink(missing_ok=True)


def _receive(file: IncomingFile, by: Membership) -> None:
    goes = folders.destination_of(by, folders.Place(file.folder, file.name))
    upload = Upload.at(file.spool_path, file.name)
    if by.plan:
        file.submission, _ = receive(plan=by.plan, upload=upload, by=by, test=goes.test)
    else:
        file.reference_file = receive_reference(
            state=by.state,
            kind=goes.kind or _kind_of(file),
            upload=upload,
            by=by,
            plan=goes.plan,
            replaces_all=goes.replaces_all,
        )


def _kind_of(file: IncomingFile) -> str:
    """Tell what the state has put straight into its inbox, from the file's start or its name."""
    with file.spool_path.open("rb") as content:
        if re.match(rb"(\xef\xbb\xbf)?\s*ISA\W", content.read(512)):
            return "enrollment"
    named = [kind for kind, words in _KIND_BY_NAME.items() if re.search(words, file.name.lower())]
    if len(named) != 1:
        message = (
            "Its name does not say what it is. Put it in inbox/enrollment/ or inbox/providers/."
        )
        raise BadInput.at(file.name, "unknown_kind", message)
    return named[0]


@transaction.atomic
def refuse(file: IncomingFile, error: BadInput) -> None:
    """Drop the bytes, and keep the reason for the outbox."""
    file.status, file.reason = Status.REFUSED, " ".join(p.message for p in error.problems)
    _update(file, status=file.status, reason=file.reason)
    audit.record(
        "sftp_upload.refused", by=file.membership, about=file, cause=error.problems[0].code
    )
    file.spool_path.unlink(missing_ok=True)


def _update(file: IncomingFile, **changes: object) -> None:
    """Unlike `save`, this does not bring back a row that another session has removed."""
    IncomingFile.unscoped.filter(pk=file.pk).update(changed_at=timezone.now(), **changes)
