"""Make one POST to an address that was checked.

It uses `http.client`, which follows no redirect and reads no proxy from the environment.
"""

import http.client
import socket
import ssl
import threading
import time
from contextlib import ExitStack, closing, suppress
from typing import NamedTuple

from django.conf import settings

from portal.webhooks import addresses
from portal.webhooks.addresses import Target

# For the whole exchange, so that a receiver that answers a byte at a time cannot hold a worker.
TIMEOUT_SECONDS: float = 15
_MOST_ADDRESSES = 3


class Answer(NamedTuple):
    status: int | None = None
    # Why there is no status, in our own words.
    error: str = ""
    # The seconds for which the receiver asked us to wait.
    retry_after: int = 0

    @property
    def is_success(self) -> bool:
        return self.status is not None and 200 <= self.status < 300


def post(url: str, headers: dict[str, str], body: bytes) -> Answer:
    deadline = time.monotonic() + TIMEOUT_SECONDS
    try:
        target, found = addresses.check(url, settings.WEBHOOK_ORIGINS, addresses.look_up)
        return _exchange(target, _connect(found, target.port, deadline), headers, body, deadline)
    except addresses.NotAllowed as error:
        return Answer(error=str(error))
    except addresses.NotFound:
        return Answer(error="The host name was not found.")
    except (OSError, http.client.HTTPException) as error:
        return Answer(error=_cause_of(error, is_late=time.monotonic() >= deadline))


def _cause_of(error: Exception, *, is_late: bool) -> str:
    if is_late or isinstance(error, TimeoutError):
        return f"There was no answer within {TIMEOUT_SECONDS:g} seconds."
    if isinstance(error, ssl.SSLCertVerificationError):
        return "The server's certificate is expired, untrusted or for another name."
    if isinstance(error, ssl.SSLError):
        return "A secure connection could not be made."
    if isinstance(error, ConnectionRefusedError):
        return "The connection was refused."
    return "The connection failed before there was an answer."


def _connect(found: list[str], port: int, deadline: float) -> socket.socket:
    *others, last = found[:_MOST_ADDRESSES]
    for address in others:
        with suppress(OSError):
            return socket.create_connection((address, port), TIMEOUT_SECONDS / _MOST_ADDRESSES)
    return socket.create_connection((last, port), max(0.1, deadline - time.monotonic()))


def _exchange(
    target: Target, line: socket.socket, headers: dict[str, str], body: bytes, deadline: float
) -> Answer:
    with ExitStack() as held:
        held.enter_context(line).settimeout(TIMEOUT_SECONDS)
        timer = threading.Timer(deadline - time.monotonic(), _cut, [held.enter_context(line.dup())])
        timer.start()
        held.callback(timer.cancel)
        connection = held.enter_context(
            closing(http.client.HTTPConnection(target.host, target.port))
        )
        connection.auto_open = 0  # it must never look the name up for itself
        connection.sock = line
        if target.scheme == "https":
            connection.default_port = 443
            context = ssl.create_default_context()
            connection.sock = context.wrap_socket(line, server_hostname=target.host)
        connection.request("POST", target.path, body, headers)
        with connection.getresponse() as response:
            if time.monotonic() >= deadline:  # the cut may have passed for the end of the headers
                raise TimeoutError
            wait = response.getheader("Retry-After", "").strip()
            return Answer(response.status, retry_after=int(wait[:9]) if wait.isdecimal() else 0)


def _cut(line: socket.socket) -> None:
    with suppress(OSError):
        line.shutdown(socket.SHUT_RDWR)
