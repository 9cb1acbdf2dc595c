"""Logs hold no patient data."""

import logging
import traceback
from typing import Any


class WithoutExceptionText(logging.Formatter):
    """An exception's text can quote the value that caused it, so only its type is logged."""

    def formatException(self, ei: Any) -> str:
        kind, _, trace = ei
        return "".join(["Traceback:\n", *traceback.format_tb(trace), kind.__qualname__])
