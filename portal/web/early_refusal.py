"""Waitress writes a large body to disk before Django sees its request. This asks first.

Reading stops after the headers while a thread judges them. A refused request goes to Django at once,
without its body, and whatever more the client sends is dropped.
"""

import io
import logging
import socket
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from waitress.channel import HTTPChannel
from waitress.server import BaseWSGIServer
from waitress.task import WSGITask

log = logging.getLogger(__name__)
# The key in the WSGI environment under which Django finds the refusal. No header can set it.
REFUSAL = "planwatch.refusal"
# Many clients read no answer until they have sent everything, and would lose it if we hung up.
_SECONDS_TO_DROP = 120
# So much of a browser's refused form is read, so that the person gets back what they typed.
_FORM_BYTES = 256 * 1024

Judge = Callable[[dict[str, Any]], object]


class _Task(WSGITask):
    def get_environment(self) -> dict[str, Any]:
        environ = super().get_environment()
        if refusal := getattr(self.request, "refusal", None):
            environ |= {REFUSAL: refusal, "CONTENT_LENGTH": str(len(self.request.body_rcv))}
        return environ


class _Judging:
    """Work for waitress's threads, since its one loop must not wait for the database."""

    def __init__(self, channel: "_Channel") -> None:
        self.channel = channel

    def service(self) -> None:
        channel, request = self.channel, self.channel.request
        try:
            environ = WSGITask(channel, request).get_environment() | {"wsgi.input": io.BytesIO()}
            request.refusal = channel.judge(environ)
        except Exception:
            log.exception("A large request could not be judged, so it was dropped.")
            self.cancel()
        else:
            channel.go_on()
        channel.server.pull_trigger()

    def cancel(self) -> None:
        self.channel.will_close = True


class _Channel(HTTPChannel):
    task_class = _Task
    judge: Judge
    request: Any
    close_when_flushed: bool
    _judging = False
    _dropping_until = 0.0

    def readable(self) -> bool:
        if self._dropping_until:
            if time.monotonic() > self._dropping_until and not self.requests:
                self.will_close = True
            return not self.will_close
        return not self._judging and super().readable()

    def send_continue(self) -> None:
        if not (self._judging or self._awaits_judgment()):
            super().send_continue()

    def received(self, data: bytes) -> bool:
        if self._dropping_until:
            return True
        taken = super().received(data)
        with self.requests_lock:
            if self._awaits_judgment():
                self._judging = True
                self.server.add_task(_Judging(self))
            elif getattr(self.request, "refusal", None):
                self._refuse_when_read()
        return taken

    def _awaits_judgment(self) -> bool:
        request = self.request
        if not request or request.completed or not request.headers_finished:
            return False
        # A body that comes in chunks has no length, so it is large once it has grown so.
        is_large = request.content_length >= self.adj.inbuf_overflow or (
            request.chunked and request.body_bytes_received >= _FORM_BYTES
        )
        return is_large and not hasattr(request, "refusal")

    def go_on(self) -> None:
        with self.requests_lock:
            if self.request.refusal:
                self._refuse_when_read()
            elif self.request.expect_continue and not self.requests:
                super().send_continue()
            self._judging = False

    def _refuse_when_read(self) -> None:
        request = self.request
        is_form = request.headers.get("SEC_FETCH_SITE") == "same-origin"
        if is_form and not request.expect_continue and request.body_bytes_received < _FORM_BYTES:
            return
        self._dropping_until = time.monotonic() + _SECONDS_TO_DROP
        request.completed, self.request = True, None
        request.headers["CONNECTION"] = "close"
        self.requests.append(request)
        if len(self.requests) == 1:
            self.server.add_task(self)

    def handle_write(self) -> None:
        if not self._dropping_until or self.will_close:
            super().handle_write()
            return
        # Close only our side after the answer. The rest closes when the client does, or time is up.
        is_answered = self.close_when_flushed
        self._flush_exception(self._flush_some_if_lockable)
        if is_answered and not self.total_outbufs_len:
            self.close_when_flushed = False
            with suppress(OSError, AttributeError):  # the client has gone, and the socket with it
                self.socket.shutdown(socket.SHUT_WR)


def screen_large_bodies(judge: Judge) -> None:
    """Have servers pass `judge` the environment of each large request, and refuse if it objects."""
    _Channel.judge = staticmethod(judge)
    BaseWSGIServer.channel_class = _Channel
