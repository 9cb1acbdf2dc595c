"""The SSH server. It signs people in, and gives them SFTP and nothing else."""

import asyncio
import logging
import os
import threading
import time
from collections.abc import Callable, Sequence
from typing import Any

import asyncssh
from asyncssh.stream import SSHServerStreamSession
from django.conf import settings

from portal.problems import Conflict
from portal.sftp import host_keys, inbox, logins, outbox, threads
from portal.sftp.logins import Login
from portal.sftp.models import Server
from portal.sftp.public_keys import digest_of
from portal.sftp.session import Requests, Session

log = logging.getLogger("planwatch.sftp")
_MOST_CONNECTIONS, _MOST_FROM_AN_ADDRESS = 400, 40
_MOST_SESSIONS = 10
# A client offers every key that its agent has.
_MOST_SIGN_IN_TRIES = 20
WATCH_SECONDS = 5
_SWEEP_SECONDS = 3600
_SFTP_VERSION = 3
_OPTIONS: dict[str, Any] = {
    "server_version": "Planwatch",
    "encoding": None,
    "allow_pty": False,
    "agent_forwarding": False,
    "x11_forwarding": False,
    "gss_host": None,
    "login_timeout": 60,
    "keepalive_interval": 30,
    "keepalive_count_max": 4,
    "kex_algs": "-*sha1*",
    "mac_algs": "-*sha1*",
    "signature_algs": "rsa-sha2-256,rsa-sha2-512,ssh-ed25519,ecdsa-sha2-nistp*",
}


class Connection(asyncssh.SSHServer):
    """One client. The library refuses every kind of forwarding that is not allowed here."""

    def __init__(self, connections: set["Connection"]) -> None:
        self._connections = connections
        self._login: Login | None = None
        self._tries = 0
        self._watch: asyncio.Task[None] | None = None
        self.channels: set[_Channel] = set()
        self.active_at = time.monotonic()

    def connection_made(self, conn: asyncssh.SSHServerConnection) -> None:
        self.ssh, self.address = conn, str(conn.get_extra_info("peername", [""])[0])
        from_there = sum(other.address == self.address for other in self._connections)
        if len(self._connections) >= _MOST_CONNECTIONS or from_there >= _MOST_FROM_AN_ADDRESS:
            asyncio.get_running_loop().call_soon(conn.abort)
        else:
            self._connections.add(self)

    def connection_lost(self, exc: Exception | None) -> None:
        self._connections.discard(self)
        if self._watch:
            self._watch.cancel()

    def public_key_auth_supported(self) -> bool:
        return True

    def password_auth_supported(self) -> bool:
        return True

    async def validate_public_key(self, username: str, key: asyncssh.SSHKey) -> bool:
        return await self._try(lambda: logins.by_key(digest_of(key.public_data)))

    async def validate_password(self, username: str, password: str) -> bool:
        return await self._try(lambda: logins.by_password(username, password, self.address))

    async def _try(self, check: Callable[[], Login | None]) -> bool:
        """The library cancels a try when the next begins, so the last is the one that it verified."""
        self._tries += 1
        if self._tries > _MOST_SIGN_IN_TRIES:
            raise asyncssh.PermissionDenied("Too many attempts")
        self._login = None
        try:
            self._login = await threads.run(check)
        except Exception:
            log.exception("An SFTP sign-in could not be checked.")
        return self._login is not None

    def auth_completed(self) -> None:
        assert self._login
        self._signed_in = self._login
        self._recorded = asyncio.ensure_future(
            threads.run(lambda: logins.record_sign_in(self._signed_in, self.address))
        )
        self._watch = asyncio.create_task(self._end_when_due())

    async def _end_when_due(self) -> None:
        """Hang up on a client that is idle, or whose key, token or role has ended."""
        try:
            await asyncio.shield(self._recorded)
            while not self._is_idle():
                await asyncio.sleep(WATCH_SECONDS)
                if not await threads.run(self._signed_in.works):
                    break
        except Exception:
            log.exception("An SFTP connection could not be checked.")
        self.ssh.close()

    def _is_idle(self) -> bool:
        for session in (channel.session for channel in self.channels if channel.session):
            at = time.monotonic() if session.is_answering else session.active_at
            self.active_at = max(self.active_at, at)
        return time.monotonic() > self.active_at + 60 * settings.IDLE_MINUTES

    def session_requested(self) -> Any:
        return len(self.channels) < _MOST_SESSIONS and _Channel(self)

    async def serve(self, channel: "_Channel", reader: Any, writer: Any) -> None:
        await asyncio.shield(self._recorded)  # nothing is done that the audit trail cannot place
        channel.session = Session(writer.channel, self._signed_in)
        await Requests(channel.session, reader, writer, _SFTP_VERSION).run()
        self.active_at = time.monotonic()


class _Channel(SSHServerStreamSession[bytes]):
    """With no session factory, it refuses a shell and every command."""

    def __init__(self, connection: Connection) -> None:
        super().__init__(None)
        self._connection = connection
        self.session: Session | None = None
        connection.channels.add(self)

    def subsystem_requested(self, subsystem: str) -> bool:
        return subsystem == "sftp"

    def session_started(self) -> None:
        assert self._chan
        streams = asyncssh.SSHReader(self, self._chan), asyncssh.SSHWriter(self, self._chan)
        self._connection.ssh.create_task(self._connection.serve(self, *streams))

    def connection_lost(self, exc: Exception | None) -> None:
        self._connection.channels.discard(self)
        super().connection_lost(exc)


class SftpServer:
    """Listens, on a thread of its own, from when it is made until `stop`."""

    def __init__(self, host: str, port: int) -> None:
        keys = asyncssh.load_keypairs(
            list(map(asyncssh.import_private_key, host_keys.private_keys()))
        )
        for key in keys:  # under the name ssh-rsa, an RSA key signs with SHA-1
            key.host_key_algorithms = [
                each for each in key.host_key_algorithms if each != b"ssh-rsa"
            ]
        self._connections: set[Connection] = set()
        self._loop = asyncio.new_event_loop()
        threading.Thread(target=self._loop.run_forever, name="sftp", daemon=True).start()
        try:
            self.port: int = self._wait_for(self._listen(host, port, keys))
        except OSError as error:
            self._loop.call_soon_threadsafe(self._loop.stop)
            cause = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror
            raise Conflict(f"SFTP cannot listen on {host}:{port}: {cause or error}.") from error
        Server.objects.update(port=self.port)
        sweep()

    def _wait_for(self, work: Any) -> Any:
        return asyncio.run_coroutine_threadsafe(work, self._loop).result()

    async def _listen(self, host: str, port: int, keys: Sequence[asyncssh.SSHKeyPair]) -> int:
        self._acceptor = await asyncssh.listen(
            host,
            port,
            server_factory=lambda: Connection(self._connections),
            server_host_keys=keys,
            **_OPTIONS,
        )
        self._sweeper = asyncio.create_task(_sweep_hourly())
        return self._acceptor.get_port()

    def stop(self) -> None:
        """Hang up on everyone. What has arrived of an unfinished upload is kept, to be resumed."""
        self._wait_for(self._close())
        self._loop.call_soon_threadsafe(self._loop.stop)

    async def _close(self) -> None:
        self._acceptor.close()
        self._sweeper.cancel()
        for connection in list(self._connections):
            connection.ssh.close()
        if unfinished := asyncio.all_tasks() - {asyncio.current_task()}:
            await asyncio.wait(unfinished, timeout=60)


async def _sweep_hourly() -> None:
    while True:
        await asyncio.sleep(_SWEEP_SECONDS)
        try:
            await threads.run(sweep, slow=True)
        except Exception:
            log.exception("Old SFTP uploads could not be removed.")


def sweep() -> None:
    inbox.sweep()
    outbox.sweep()
