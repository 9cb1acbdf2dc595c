"""Tell a failure of what Planwatch runs on from a failure of the work that it was doing."""

import errno
import os
from enum import StrEnum

import duckdb
from django import db
from django.db.transaction import TransactionManagementError

from portal.pdf_renderer import NoPdfRenderer

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_NO_DISK = (errno.EROFS, errno.EIO, errno.ESTALE)
# A ProgrammingError is what a table gives until it has been migrated.
_DATABASE = (db.OperationalError, db.InterfaceError, db.InternalError, db.ProgrammingError)


class Outage(StrEnum):
    """Each value is stored as a job's error."""

    DATABASE = "DatabaseUnavailable"
    FULL = "StorageFull"
    STORAGE = "StorageUnavailable"
    NO_PROCESS = "NoProcess"
    NO_PDF = "NoPdfRenderer"


def behind(error: BaseException | None) -> Outage | None:
    """Libraries wrap errors in their own, so each cause is looked at in turn."""
    while error:
        if isinstance(error, NoPdfRenderer):
            return Outage.NO_PDF
        if isinstance(error, _DATABASE) and not isinstance(error, TransactionManagementError):
            return Outage.DATABASE
        if _is_one_of(error, _NO_ROOM) or _found_no_room(error):
            return Outage.FULL
        if _is_one_of(error, _NO_DISK):
            return Outage.STORAGE
        error = error.__cause__ or error.__context__
    return None


def _found_no_room(error: BaseException) -> bool:
    """What `tempfile` says when it could write in none of the folders that it tried."""
    return isinstance(error, FileNotFoundError) and "No usable temporary" in str(error.strerror)


def _is_one_of(error: BaseException, numbers: tuple[int, ...]) -> bool:
    if isinstance(error, duckdb.IOException):  # it has the system's words, but not its number
        return any(os.strerror(number) in str(error) for number in numbers)
    return isinstance(error, OSError) and error.errno in numbers
