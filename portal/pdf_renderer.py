"""Load WeasyPrint, which is slow, and needs Pango: a system library that pip cannot install."""

import io
import shutil
import sys
import threading
import time
from contextlib import redirect_stdout
from typing import Any

_DEBIAN = (
    "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-liberation"
)
_FEDORA = "sudo dnf install pango liberation-sans-fonts"
_MACOS = "brew install pango && export DYLD_FALLBACK_LIBRARY_PATH=$(brew --prefix)/lib"
# A failed import takes a second, so it is not tried for every letter that waits.
_SECONDS_BETWEEN_TRIES = 30
_lock = threading.Lock()
_next_try = 0.0


class NoPdfRenderer(Exception):
    @property
    def command(self) -> str:
        """Return the command that installs what is missing on this machine."""
        if sys.platform == "darwin":
            return _MACOS
        return _FEDORA if shutil.which("dnf") else _DEBIAN

    def __str__(self) -> str:
        return (
            "Planwatch cannot make PDFs, because Pango is not installed on its server. Letters "
            f"are kept, and are printed once it is. Install it with: {self.command}"
        )


def load() -> Any:
    """Return the `weasyprint` module, or raise NoPdfRenderer."""
    global _next_try
    with _lock:
        if loaded := sys.modules.get("weasyprint"):
            return loaded
        if time.monotonic() < _next_try:
            raise NoPdfRenderer
        try:
            with redirect_stdout(io.StringIO()):  # it prints advice of its own
                import weasyprint
        except (OSError, ImportError) as error:
            # The parts that did load would break the next try.
            for name in [name for name in list(sys.modules) if name.startswith("weasyprint.")]:
                del sys.modules[name]
            _next_try = time.monotonic() + _SECONDS_BETWEEN_TRIES
            raise NoPdfRenderer from error
        return weasyprint


def advice() -> str:
    """Return what to install, or nothing if PDFs can be made."""
    try:
        load()
    except NoPdfRenderer as error:
        return str(error)
    return ""
