"""The responses in a person's outbox, named after the files that they answer.

Nothing is copied for it: each listing is read from the submissions and the reference files.
"""

import io
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import lru_cache
from typing import BinaryIO, cast

from django.db import transaction
from django.db.models import Q, prefetch_related_objects
from django.http import FileResponse
from django.utils import timezone

from portal import storage
from portal.accounts.models import Membership
from portal.activity import audit
from portal.reference_data.models import ReferenceFile
from portal.sftp import folders, logins, reports
from portal.sftp.folders import Listed
from portal.sftp.models import IncomingFile, RemovedResponse
from portal.submissions.downloads import download_of
from portal.submissions.models import ResponseFile, Submission

Status = IncomingFile.Status
KEPT_FOR = timedelta(days=30)
Subject = Submission | ReferenceFile | IncomingFile


@dataclass(frozen=True)
class Sending:
    """One time that a file was sent. The same bytes can be sent twice, and are one submission."""

    key: str
    name: str
    at: datetime
    # What it became, or the upload itself if it was not taken.
    subject: Subject


@dataclass(frozen=True)
class Response:
    name: str
    # Unlike its name, this stays the same when a later file takes the name over.
    key: str
    sending: Sending
    content: ResponseFile | bytes

    def listed(self) -> Listed:
        content = self.content
        size = len(content) if isinstance(content, bytes) else _size_of(content.file)
        return Listed(self.name, self.sending.at, size)


@lru_cache(maxsize=50_000)
def _size_of(key: str) -> int:
    return storage.path_of(key).stat().st_size


def listing(membership: Membership) -> list[Listed]:
    return [response.listed() for response in _responses(membership)]


def find(membership: Membership, name: str) -> Response | None:
    if "\0" in name:  # PostgreSQL cannot be asked for one
        return None
    # A response's name is the file's, perhaps a number, a kind and an extension.
    answered = {name.rsplit(".", endings)[0] for endings in (2, 3)}
    return next((each for each in _responses(membership, answered) if each.name == name), None)


def fetch(membership: Membership, name: str) -> BinaryIO:
    """Open a response, and record the download as the portal does."""
    if not (response := find(membership, name)):
        raise folders.not_found()
    subject = response.sending.subject
    if isinstance(response.content, bytes):
        audit.record_problems_viewed(subject, by=membership)
        return io.BytesIO(response.content)
    download = download_of(response.content.submission, response.content.kind, membership)
    assert isinstance(download, FileResponse)
    return cast(BinaryIO, download.file_to_stream)


def remove(membership: Membership, name: str) -> None:
    """Take a response out of this person's outbox. Others at the plan still find it in theirs."""
    logins.require_writer(membership)
    if not (response := find(membership, name)):
        raise folders.not_found()
    RemovedResponse.unscoped.create(membership=membership, key=response.key)


def _responses(membership: Membership, names: Collection[str] | None = None) -> Iterator[Response]:
    """The latest file of a name has that name. Each earlier one adds its number to it."""
    removed = RemovedResponse.visible_to(membership).filter(membership=membership)
    gone = set(removed.values_list("key", flat=True))
    subjects_of: dict[str, list[Subject]] = {}
    for sending in _sendings(membership, names):
        later = subjects_of.setdefault(sending.name, [])
        is_stale_refusal = later and isinstance(sending.subject, IncomingFile)
        if sending.subject in later or is_stale_refusal:
            continue
        stem = f"{sending.name}.{sending.subject.pk}" if later else sending.name
        later.append(sending.subject)
        for ending, content in _contents(sending):
            if (key := f"{sending.key}.{ending}") not in gone:
                yield Response(f"{stem}.{ending}", key, sending, content)


def _contents(sending: Sending) -> Iterator[tuple[str, ResponseFile | bytes]]:
    if isinstance(sending.subject, Submission):
        for stored in sending.subject.responses.all():
            yield stored.name.rpartition("-")[2], stored
    if report := reports.report_on(sending.subject):
        yield f"{report.kind}.txt", report.text.encode()


def _sendings(membership: Membership, names: Collection[str] | None) -> list[Sending]:
    """Return them latest first. A plan's include the files that it sent in other ways."""
    since = timezone.now() - KEPT_FOR
    named = Q() if names is None else Q(name__in=names)
    ours = IncomingFile.visible_to(membership).filter(membership__plan=membership.plan_id)
    shown = Q(status=Status.TAKEN) | (Q(membership=membership) & ~Q(reason=""))
    uploads = ours.filter(named, shown, changed_at__gt=since).exclude(status=Status.WAITING)
    sendings = [
        Sending(
            f"upload-{file.pk}",
            file.name,
            file.changed_at,
            file.submission or file.reference_file or file,
        )
        for file in uploads.select_related("submission", "reference_file").order_by("pk")
    ]
    if not membership.is_state:
        others = Submission.visible_to(membership).filter(named, received_at__gt=since)
        others = others.filter(dry_run=False, by__isnull=False)
        others = others.exclude(pk__in=ours.exclude(submission=None).values("submission"))
        sendings += [
            Sending(f"submission-{each.pk}", each.name, each.received_at, each)
            for each in others.order_by("pk")
            if folders.is_valid_name(each.name)
        ]
    submissions = [each.subject for each in sendings if isinstance(each.subject, Submission)]
    prefetch_related_objects(submissions, "responses")
    return sorted(sendings, key=_order)[::-1]


def _order(sending: Sending) -> datetime:
    """A file that was set aside comes before its second try, which keeps its time of receipt."""
    subject = sending.subject
    if isinstance(subject, Submission) and subject.status == Submission.Status.FAILED:
        return subject.received_at - timedelta(microseconds=1)
    return sending.at


@transaction.atomic
def sweep() -> None:
    """Forget what has left the outbox. The submissions and their responses stay."""
    before = timezone.now() - KEPT_FOR
    IncomingFile.unscoped.filter(changed_at__lt=before).delete()
    RemovedResponse.unscoped.filter(removed_at__lt=before).delete()
