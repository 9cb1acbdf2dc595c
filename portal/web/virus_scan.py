"""Pass an upload through the operator's virus scanner. What was not found clean is not stored."""

import logging
import subprocess
from pathlib import Path

from django.conf import settings

from portal.problems import BadInput

log = logging.getLogger("planwatch.scanner")
# The exit statuses of ClamAV's scanners.
CLEAN, INFECTED = 0, 1


class ScannerUnavailable(BadInput):
    """Nothing is known against the file, so it is worth sending again."""


def scan(path: Path, name: str) -> None:
    try:
        # What it prints is dropped: a scanner may quote the names inside an archive.
        status: object = subprocess.run(
            [*settings.VIRUS_SCANNER, path],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            timeout=settings.VIRUS_SCANNER_SECONDS,
        ).returncode
    except subprocess.TimeoutExpired:
        status = "no answer in time"
    except OSError as error:
        status = error.strerror
    if status == INFECTED:
        log.warning("The virus scanner refused an upload.")
        message = (
            "The virus scanner found something harmful in this file, so it was not kept. "
            "Tell your IT staff, and send a clean copy."
        )
        raise BadInput.at(name, "infected", message)
    if status != CLEAN:
        log.error("The virus scanner failed (%s), so an upload was refused.", status)
        message = (
            "The virus scanner could not check this file, so it was not kept. Send it again in a "
            "few minutes. If this goes on, tell whoever runs Planwatch."
        )
        raise ScannerUnavailable.at(name, "scanner_unavailable", message)
