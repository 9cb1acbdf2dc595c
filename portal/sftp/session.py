"""Answer one SFTP session's requests from the inbox and the outbox."""

import logging
import os
import stat
import time
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from typing import Any, TypeVar

import asyncssh
from asyncssh import SFTPAttrs, SFTPName
from asyncssh.sftp import SFTPServerHandler
from django.core.exceptions import PermissionDenied

from portal.accounts import tokens
from portal.accounts.models import Membership
from portal.problems import BadInput, Conflict
from portal.sftp import inbox, outbox, threads, tree
from portal.sftp.folders import OUTBOX, Listed, Place, place_of
from portal.sftp.inbox import OpenUpload
from portal.sftp.logins import Login

log = logging.getLogger("planwatch.sftp")
Answer = TypeVar("Answer")
_MOST_OPEN_FILES = 32
_LONGEST_READ = 4 * 1024**2
# Every other request checks the login. Blocks of data do so this often.
_SECONDS_BETWEEN_CHECKS = 1
_NO_READING = "Only files in outbox/ can be read."
_EXTENSIONS = (b"posix-rename@openssh.com", b"fsync@openssh.com", b"limits@openssh.com")


class Session(asyncssh.SFTPServer):
    def __init__(self, channel: Any, login: Login) -> None:
        super().__init__(channel)
        self._login = login
        self._open: list[Any] = []
        self._checked = self.active_at = time.monotonic()
        # False while the library closes the files that a lost connection left open.
        self.is_answering = False

    async def _as_user(self, work: Callable[[Membership], Answer], *, slow: bool = False) -> Answer:
        """Do the work if the login still holds, and put any refusal in SFTP's terms."""
        try:
            answer = await threads.run(lambda: work(self._login.membership()), slow=slow)
        except PermissionDenied as error:
            raise asyncssh.SFTPPermissionDenied(str(error)) from error
        except (BadInput, Conflict) as error:
            raise self._failure(str(error)) from error
        except OSError:
            raise
        except Exception as error:
            log.exception("An SFTP request failed.")
            raise self._failure("Planwatch could not do that. Try again shortly.") from error
        self._checked = time.monotonic()
        return answer

    def _failure(self, reason: str) -> asyncssh.SFTPError:
        # OpenSSH's client prints only "Failure" for a status, but it shows standard error.
        with suppress(OSError):
            self.channel.write_stderr(f"Planwatch: {reason}\r\n".encode())
        return asyncssh.SFTPFailure(reason)

    async def _check_now_and_then(self) -> None:
        if time.monotonic() > self._checked + _SECONDS_BETWEEN_CHECKS:
            await self._as_user(lambda _: None)

    def map_path(self, path: bytes) -> bytes:
        """Refuse whatever is not overridden here, such as links, since it would reach the disk."""
        raise asyncssh.SFTPOpUnsupported("Planwatch does not support that.")

    def format_user(self, uid: int | None) -> str:
        return "planwatch"

    def format_group(self, gid: int | None) -> str:
        return "planwatch"

    def realpath(self, path: bytes) -> bytes:
        return f"/{place_of(path).path}".encode()

    async def stat(self, path: bytes) -> SFTPAttrs:
        return _attributes(await self._as_user(lambda user: tree.look_up(user, place_of(path))))

    async def lstat(self, path: bytes) -> SFTPAttrs:
        return await self.stat(path)

    def fstat(self, file_obj: Any) -> SFTPAttrs:
        if isinstance(file_obj, OpenUpload):
            return _attributes(Listed("", size=file_obj.transfer.size))
        return _attributes(Listed("", size=file_obj.seek(0, os.SEEK_END)))

    async def scandir(self, path: bytes) -> AsyncIterator[SFTPName]:
        for each in await self._as_user(lambda user: tree.listing(user, place_of(path))):
            yield SFTPName(each.name.encode(), attrs=_attributes(each))

    async def setstat(self, path: bytes, attrs: SFTPAttrs) -> None:
        """Accept times and modes, and keep none: a file's time is that of its receipt."""
        found = await self.stat(path)
        if attrs.size not in (None, found.size):
            raise asyncssh.SFTPOpUnsupported("Only an open file's size can be changed.")

    async def lsetstat(self, path: bytes, attrs: SFTPAttrs) -> None:
        await self.setstat(path, attrs)

    def fsetstat(self, file_obj: Any, attrs: SFTPAttrs) -> None:
        if attrs.size is not None:
            _upload(file_obj).transfer.resize(attrs.size)

    def fsync(self, file_obj: Any) -> None:
        """Every upload is synced as it is closed."""

    async def mkdir(self, path: bytes, attrs: SFTPAttrs) -> None:
        """Some clients make the folder before every upload, and stop if that fails."""
        with suppress(FileNotFoundError):
            if stat.S_ISDIR((await self.stat(path)).permissions or 0):
                return
        raise asyncssh.SFTPPermissionDenied("Folders cannot be added.")

    async def open(self, path: bytes, pflags: int, attrs: SFTPAttrs) -> Any:
        if len(self._open) >= _MOST_OPEN_FILES:
            raise self._failure("Too many files are open.")
        place = place_of(path)
        reads = not pflags & (asyncssh.FXF_WRITE | asyncssh.FXF_APPEND)
        opened = await self._as_user(lambda user: _open(user, place, pflags, reads), slow=reads)
        if isinstance(opened, OpenUpload):
            opened.transfer.declare_size(attrs.size or 0)
        self._open.append(opened)
        return opened

    async def read(self, file_obj: Any, offset: int, size: int) -> bytes:
        if isinstance(file_obj, OpenUpload):
            raise asyncssh.SFTPPermissionDenied(_NO_READING)
        await self._check_now_and_then()
        file_obj.seek(min(offset, file_obj.seek(0, os.SEEK_END)))
        return file_obj.read(min(size, _LONGEST_READ))

    async def write(self, file_obj: Any, offset: int, data: bytes) -> int:
        transfer = _upload(file_obj).transfer
        try:
            await self._check_now_and_then()
        except Exception:
            transfer.abandon()
            raise
        transfer.write(offset, data)
        return len(data)

    async def close(self, file_obj: Any) -> None:
        self._open.remove(file_obj)
        if not isinstance(file_obj, OpenUpload):
            file_obj.close()
            return
        try:
            if self.is_answering:
                await self._as_user(lambda user: inbox.finish(user, file_obj), slow=True)
        finally:
            if file_obj.transfer.is_open:
                await _abandon(file_obj)

    async def rename(self, oldpath: bytes, newpath: bytes) -> None:
        """Replace any file of the new name, since plans use the same name day after day."""
        old, new = place_of(oldpath), place_of(newpath)
        writing = {each.file_id for each in self._open if isinstance(each, OpenUpload)}
        await self._as_user(lambda user: inbox.rename(user, old, new, open_here=writing), slow=True)

    async def posix_rename(self, oldpath: bytes, newpath: bytes) -> None:
        await self.rename(oldpath, newpath)

    async def remove(self, path: bytes) -> None:
        await self._as_user(lambda user: tree.remove(user, place_of(path)))

    def exit(self) -> None:
        """OpenSSH's scp reports a failure unless it gets an exit status."""
        with suppress(OSError):
            self.channel.exit(0)


def _open(membership: Membership, place: Place, flags: int, reads: bool) -> Any:
    if not tokens.is_within_rate(membership):
        raise Conflict("Too many files were opened in one minute. Try again shortly.")
    if not reads:
        resumes, appends = not flags & asyncssh.FXF_TRUNC, bool(flags & asyncssh.FXF_APPEND)
        return inbox.begin(membership, place, resumes=resumes, appends=resumes and appends)
    if place.folder != OUTBOX:
        tree.look_up(membership, place)
        raise PermissionDenied(_NO_READING)
    return outbox.fetch(membership, place.name)


async def _abandon(upload: OpenUpload) -> None:
    try:
        await threads.run(lambda: inbox.abandon(upload), slow=True)
    except Exception:  # the session's other files must still be closed
        log.exception("An unfinished SFTP upload could not be recorded.")


def _upload(opened: Any) -> OpenUpload:
    if not isinstance(opened, OpenUpload):
        raise asyncssh.SFTPPermissionDenied("A response cannot be changed.")
    return opened


def _attributes(listed: Listed) -> SFTPAttrs:
    modified = int(listed.modified.timestamp() if listed.modified else time.time())
    return SFTPAttrs(
        size=0 if listed.is_folder else listed.size,
        permissions=stat.S_IFDIR | 0o700 if listed.is_folder else stat.S_IFREG | 0o600,
        atime=modified,
        mtime=modified,
    )


class Requests(SFTPServerHandler):
    """Reads a session's packets. The library calls `close` alike for a request and for a lost line."""

    _extensions = [(name, b"1") for name in _EXTENSIONS]
    _packet_handlers = {
        request: handler
        for request, handler in SFTPServerHandler._packet_handlers.items()
        if isinstance(request, int) or request in _EXTENSIONS
    }
    _server: Session

    async def _process_packet(self, pkttype: int, pktid: int, packet: Any) -> None:
        self._server.is_answering = True
        try:
            await super()._process_packet(pkttype, pktid, packet)
        finally:
            self._server.is_answering, self._server.active_at = False, time.monotonic()
        if self._writer:  # a client that asks and never reads must not fill our memory
            await self._writer.drain()
