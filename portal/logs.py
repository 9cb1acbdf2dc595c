"""Logs hold no patient data, and no path: a path can carry a key, such as a password reset's."""

import json
import logging
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any

_subject: ContextVar[dict[str, Any] | None] = ContextVar("subject", default=None)


@contextmanager
def about(**ids: Any) -> Iterator[None]:
    """Put these ids on each JSON line that is logged meanwhile."""
    token = _subject.set((_subject.get() or {}) | ids)
    try:
        yield
    finally:
        _subject.reset(token)


def route_of(request: Any) -> str:
    match = getattr(request, "resolver_match", None)
    return match.view_name if match else "unmatched"


class WithoutPaths(logging.Filter):
    """Django names the path of a request that failed. This names its route instead."""

    def filter(self, record: logging.LogRecord) -> bool:
        request = getattr(record, "request", None)
        if path := getattr(request, "path", "").removeprefix("/"):
            said = record.getMessage()
            # Django escapes the path, so it is not always there to be replaced as it is.
            before = said.partition(f"/{path}")[0] if path in said else "Request failed: "
            record.msg, record.args = before + route_of(request), ()
        return True


class WithoutExceptionText(logging.Formatter):
    """An exception's text can quote the value that caused it, so only its type is logged."""

    def formatException(self, ei: Any) -> str:
        kind, _, trace = ei
        return "".join(["Traceback:\n", *traceback.format_tb(trace), kind.__qualname__])


class JsonLines(WithoutExceptionText):
    """One JSON object a line. Only what is named here is written, never a record's extras."""

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": record.getMessage(),
            **(_subject.get() or {}),
        }
        if record.name.startswith("planwatch.") and isinstance(record.args, dict):
            line |= record.args
        if record.exc_info and record.exc_info[0]:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps(line, default=str)
