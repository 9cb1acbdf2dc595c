"""Hold what people put in their inbox, and take each file once it is whole and has its real name."""

import errno
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import timedelta

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from portal.accounts.models import Membership
from portal.activity import audit
from portal.formats import documents, limits
from portal.problems import BadInput, Conflict
from portal.sftp import folders, logins, taking
from portal.sftp.folders import Listed, Place
from portal.sftp.models import IncomingFile, spool_folder
from portal.sftp.transfers import Outcome, Transfer, locked
from portal.storage.store import sha256_of

Status = IncomingFile.Status
# Clients check, touch and rename a file after they have sent it, so a taken one seems to stay.
SHOWN_FOR = timedelta(hours=1)
HELD_FOR = timedelta(days=7)
MOST_HELD_FILES = 200
MOST_HELD_BYTES = 2 * limits.FILE_BYTES
_RESUME = "Resume the transfer, or send the file again."
_REASONS = {
    Outcome.UNTOUCHED: "The file is empty.",
    Outcome.CUT_SHORT: f"The transfer stopped before the end of the file. {_RESUME} If the file "
    "was in fact whole, compress it as a zip file and send that.",
    Outcome.HAS_GAPS: f"Parts of the file never arrived. {_RESUME}",
    Outcome.DOUBTFUL: f"The file ends exactly where an interrupted transfer would. {_RESUME} If "
    "the same bytes arrive a second time, they are taken as whole.",
}
_AWAITS_RENAME = "The file has a temporary name. It is taken when you rename it."
_BEING_TAKEN = "The file has arrived and is being checked. If this lasts, send it again."
_NOT_STORED = "Planwatch could not store the file. Send it again in a few minutes."


@dataclass(frozen=True)
class OpenUpload:
    file_id: int
    transfer: Transfer
    # Whether all of it had arrived before it was opened again.
    was_whole: bool


def _present(membership: Membership) -> QuerySet[IncomingFile]:
    just_taken = Q(status=Status.TAKEN, in_inbox=True, changed_at__gt=timezone.now() - SHOWN_FOR)
    own = IncomingFile.visible_to(membership).filter(membership=membership)
    return own.filter(Q(status__in=IncomingFile.HELD) | just_taken).order_by("pk")


def _is_there(file: IncomingFile) -> bool:
    """Held bytes are on one machine, and in no backup."""
    return file.status == Status.TAKEN or file.spool_path.exists()


def find(membership: Membership, place: Place) -> IncomingFile | None:
    if not folders.is_valid_name(place.name) or place.folder not in folders.inboxes_of(membership):
        return None
    file = _present(membership).filter(folder=place.folder, name=place.name).last()
    return file if file and _is_there(file) else None


def listing(membership: Membership, folder: str) -> list[Listed]:
    files = filter(_is_there, _present(membership).filter(folder=folder))
    return [Listed(file.name, file.changed_at, file.size) for file in files]


def require_sender(membership: Membership) -> None:
    logins.require_writer(membership)
    membership.require(logins.permission_to_send(membership))


@transaction.atomic
def begin(
    membership: Membership, place: Place, *, resumes: bool, appends: bool = False
) -> OpenUpload:
    """Open a file for writing. One that `resumes` keeps the bytes that came earlier."""
    require_sender(membership)
    folders.destination_of(membership, place)
    membership.locked()
    earlier = find(membership, place)
    if earlier and earlier.status == Status.TAKEN and appends:
        raise Conflict("A file of this name was already taken. Send the new one from its start.")
    if earlier and earlier.status != Status.TAKEN and resumes:
        file = earlier
    else:
        _clear(membership, place)
        file = IncomingFile(membership=membership, folder=place.folder, name=place.name)
        file.doubted_sha256 = earlier.doubted_sha256 if earlier else ""
    held = _present(membership).filter(status__in=IncomingFile.HELD).exclude(pk=file.pk)
    sizes = list(held.values_list("size", flat=True))
    if len(sizes) >= MOST_HELD_FILES or sum(sizes) >= MOST_HELD_BYTES:
        raise OSError(errno.EDQUOT, "Your inbox is full of unfinished files. Remove some of them.")
    was_whole = file.status == Status.WAITING
    file.status, file.reason, file.changed_at = Status.INCOMPLETE, "", timezone.now()
    file.save()
    spool_folder().mkdir(mode=0o700, exist_ok=True)
    file.spool_path.touch(mode=0o600)
    transfer = Transfer(file.spool_path, kept=file.size, room=limits.FILE_BYTES, appends=appends)
    return OpenUpload(file.pk, transfer, was_whole)


def _clear(membership: Membership, place: Place) -> None:
    """Make way for a new file of this name."""
    own = IncomingFile.unscoped.filter(membership=membership, folder=place.folder, name=place.name)
    own.filter(status=Status.TAKEN).update(in_inbox=False)
    for file in own.exclude(status=Status.TAKEN):
        file.spool_path.unlink(missing_ok=True)
        file.delete()


def abandon(upload: OpenUpload) -> None:
    """Keep what arrived of an upload whose connection or access has ended."""
    upload.transfer.abandon()
    with closing(upload.transfer), suppress(Conflict):
        _settle(upload)


def finish(membership: Membership, upload: OpenUpload) -> None:
    """Act on the client's closing of the file. Whatever is raised, the client is told."""
    with closing(upload.transfer):
        file = _settle(upload)
        if file.status == Status.WAITING and not folders.is_temporary(file.name):
            _take_or_drop(file, membership)
        # Some clients create an empty file first, and then open it again to write.
        elif file.status != Status.WAITING and file.reason != _REASONS[Outcome.UNTOUCHED]:
            raise BadInput.at("", file.status, file.reason)


def _take_or_drop(file: IncomingFile, membership: Membership) -> None:
    """A client that tries again would take a file of the right name and size for a success."""
    try:
        taking.take(file, by=membership)
    except Exception as error:
        if file.status == Status.WAITING:
            unexplained = BadInput.at("", "not_stored", _NOT_STORED)
            taking.refuse(file, error if isinstance(error, BadInput) else unexplained)
        raise


def _settle(upload: OpenUpload) -> IncomingFile:
    """Record what the transfer came to."""
    outcome = upload.transfer.end()
    doubted = ""
    if outcome == Outcome.DOUBTFUL:
        with suppress(FileNotFoundError):
            doubted = sha256_of(upload.transfer.path)
    with transaction.atomic():
        file = IncomingFile.unscoped.select_for_update().filter(pk=upload.file_id).first()
        if file is None:
            raise Conflict("The file was removed or replaced while it was being sent.")
        was_whole = upload.was_whole and file.size == upload.transfer.size
        file.size, file.changed_at = upload.transfer.size, timezone.now()
        if outcome == Outcome.TOO_LARGE:
            taking.refuse(file, documents.too_large(file.name))
        elif (
            outcome == Outcome.WHOLE
            or (outcome == Outcome.UNTOUCHED and was_whole)
            or (doubted and doubted == file.doubted_sha256)
        ):
            file.status, file.doubted_sha256 = Status.WAITING, ""
            file.reason = _AWAITS_RENAME if folders.is_temporary(file.name) else _BEING_TAKEN
            file.save()
        else:
            if outcome == Outcome.UNTOUCHED and file.size:
                outcome = Outcome.CUT_SHORT
            file.reason, file.doubted_sha256 = _REASONS[outcome], doubted
            file.save()
            audit.record("sftp_upload.incomplete", by=file.membership, about=file, size=file.size)
    return file


def rename(membership: Membership, old: Place, new: Place, *, open_here: set[int]) -> None:
    """Rename a file, and take it if that is all it waited for. A taken one is not taken again.

    `open_here` has the ids of the files that this session is still writing.
    """
    require_sender(membership)
    with transaction.atomic():
        membership.locked()
        if not (file := find(membership, old)):
            raise folders.not_found()
        folders.destination_of(membership, new)
        if file.status == Status.TAKEN and new.folder != old.folder:
            raise Conflict(f"The file was already taken from {old.folder}/.")
        is_final = not folders.is_temporary(new.name)
        if file.status == Status.INCOMPLETE and is_final and file.pk not in open_here:
            raise Conflict(file.reason or "The file has not all arrived.")
        if new != old:
            _clear(membership, new)
        IncomingFile.unscoped.filter(pk=file.pk).update(folder=new.folder, name=new.name)
    if file.status == Status.WAITING and is_final:
        own = IncomingFile.unscoped.filter(pk=file.pk, status=Status.WAITING)
        try:
            # Its lock keeps a second session from changing the file, or from taking it too.
            with locked(file.spool_path):
                if renamed := own.first():
                    taking.take(renamed, by=membership)
        except Exception:
            own.update(folder=old.folder, name=old.name)  # so that the rename can be tried again
            raise


@transaction.atomic
def remove(membership: Membership, place: Place) -> None:
    """Remove a file from the inbox. One that was taken stays with the state."""
    require_sender(membership)
    membership.locked()
    if not find(membership, place):
        raise folders.not_found()
    _clear(membership, place)


def sweep() -> None:
    """Remove the files that nobody has finished or renamed in time."""
    before = timezone.now() - HELD_FOR
    IncomingFile.unscoped.filter(status__in=IncomingFile.HELD, changed_at__lt=before).delete()
    paths = list(spool_folder().glob("*"))  # first, since a file's row is made before the file
    held = IncomingFile.unscoped.filter(status__in=IncomingFile.HELD)
    wanted = {file.spool_path for file in held}
    for path in paths:
        with suppress(FileNotFoundError):
            idle = timezone.now().timestamp() - path.stat().st_mtime
            if path not in wanted and idle > SHOWN_FOR.total_seconds():
                path.unlink()
