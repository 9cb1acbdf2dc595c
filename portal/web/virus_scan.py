"""Pass an upload through the operator's virus scanner, and refuse what it does not find clean."""

import gzip
import logging
import re
import subprocess
import threading
import time
import zipfile
import zlib
from contextlib import suppress
from enum import Enum, auto
from pathlib import Path

from django.conf import settings

from portal import scratch
from portal.formats.limits import MB
from portal.problems import BadInput

log = logging.getLogger("planwatch.scanner")
# The exit statuses of ClamAV's scanners.
CLEAN, INFECTED = 0, 1
# ClamAV calls a file clean that it skipped for its size. The first is the lowest limit that it ships
# with, and it cannot be raised much past the second.
_USUAL_MB, _CLAMAV_MOST_MB = 25, 2000
_FINDING = re.compile(rb"(\S+) FOUND\r?$", re.MULTILINE)
# What ClamAV "finds" when it is told to report a limit. Release 0.105 gives a stream no name.
_LIMITS = (b"Heuristics.Limits.Exceeded", b"(null)")
_STREAM_LIMIT = b"INSTREAM size limit exceeded"
_PROBE_SECONDS, _SECONDS_BETWEEN_PROBES = 3, 15
_probing = threading.Lock()
_probes: dict[tuple[str, ...], tuple[float, bool]] = {}


class Verdict(Enum):
    CLEAN = auto()
    HARMFUL = auto()
    TOO_LARGE = auto()
    NO_ANSWER = auto()


class ScannerUnavailable(BadInput):
    """Nothing is known against the file, so it is worth sending again."""


def scan(path: Path, name: str) -> Verdict:
    """Raise BadInput unless the file may be kept. It is then clean, or too large to scan."""
    is_over = _unpacked_size(path) > _most_megabytes() * MB
    if is_over and not settings.ACCEPT_TOO_LARGE_TO_SCAN:
        verdict = Verdict.TOO_LARGE
    else:
        verdict = _ask(path, settings.VIRUS_SCANNER_SECONDS)
        # Some releases fail on such a file, which must not be taken for the scanner being down.
        if is_over and (verdict is Verdict.CLEAN or (verdict is Verdict.NO_ANSWER and _answers())):
            verdict = Verdict.TOO_LARGE
    if verdict is Verdict.HARMFUL:
        log.warning("The virus scanner refused an upload.")
        message = (
            "The virus scanner found something harmful in this file, so it was not kept. "
            "Tell your IT staff, and send a clean copy."
        )
        raise BadInput.at(name, "infected", message)
    if verdict is Verdict.NO_ANSWER:
        message = (
            "The virus scanner could not check this file, so it was not kept. Send it again in a "
            "few minutes. If this continues, tell the system operator."
        )
        raise ScannerUnavailable.at(name, "scanner_unavailable", message)
    if verdict is Verdict.TOO_LARGE:
        log.warning("An upload was too large to scan. See PLANWATCH_VIRUS_SCANNER_MB.")
        if not settings.ACCEPT_TOO_LARGE_TO_SCAN:
            limit = f" The limit is {_most_megabytes():,} MB once unpacked." if is_over else ""
            message = (
                f"This file is too large to scan for viruses, so it was not kept.{limit} Send it "
                "in smaller parts, or ask the system operator to raise the scanner's limits."
            )
            raise BadInput.at(name, "too_large_to_scan", message)
    return verdict


def check() -> None:
    """Raise OSError unless the scanner answers."""
    if not _answers():
        raise OSError("The virus scanner does not answer.")


def _answers() -> bool:
    """The answer is remembered for a while, since anyone may call the probe that asks."""
    command = tuple(settings.VIRUS_SCANNER)
    with _probing:
        until, answers = _probes.get(command, (0.0, False))
        if time.monotonic() >= until:
            answers = _probe()
            _probes[command] = time.monotonic() + _SECONDS_BETWEEN_PROBES, answers
    return answers


def _probe() -> bool:
    if _is_clamscan():
        # A scan would load every signature. The version has their number if they are installed.
        status, said = _run([*settings.VIRUS_SCANNER, "--version"], _PROBE_SECONDS)
        return status == CLEAN and b"/" in said
    with scratch.folder() as folder:
        (folder / "probe").write_text("Planwatch checks that its scanner answers.\n")
        return _ask(folder / "probe", _PROBE_SECONDS) is Verdict.CLEAN


def _is_clamscan() -> bool:
    return Path(settings.VIRUS_SCANNER[0]).name == "clamscan"


def _most_megabytes() -> int:
    given = settings.VIRUS_SCANNER_MB or (_CLAMAV_MOST_MB if _is_clamscan() else _USUAL_MB)
    is_clamav = Path(settings.VIRUS_SCANNER[0]).name in ("clamscan", "clamdscan")
    return min(given, _CLAMAV_MOST_MB) if is_clamav else given


def _unpacked_size(path: Path) -> int:
    """A scanner's limit also holds for what it unpacks, and claims compress about 30 to 1."""
    size = path.stat().st_size
    with path.open("rb") as file:
        if size > 4 and file.read(2) == b"\x1f\x8b":
            return max(size, _gunzipped_size(path))
    # Whatever reads the archive will say what is wrong with it.
    with (
        suppress(zipfile.BadZipFile, ValueError, NotImplementedError, OSError),
        zipfile.ZipFile(path) as archive,
    ):
        return max(size, sum(each.file_size for each in archive.infolist()))
    return size


def _gunzipped_size(path: Path) -> int:
    """Count until the limit is passed. The size that gzip records is only that of its last part."""
    size, most = 0, _most_megabytes() * MB
    with suppress(OSError, EOFError, zlib.error), gzip.open(path) as file:
        while size <= most and (chunk := file.read(MB)):
            size += len(chunk)
    return size


def _ask(path: Path, seconds: float) -> Verdict:
    command = list(settings.VIRUS_SCANNER)
    if _is_clamscan():  # unlike clamd, it takes its limits from whoever runs it
        limits = {
            "--max-filesize": f"{_most_megabytes()}M",
            "--max-scansize": "4000M",
            "--alert-exceeds-max": "yes",
        }
        given = {word.partition("=")[0] for word in command}
        command += [f"{name}={value}" for name, value in limits.items() if name not in given]
    # What it prints is never logged or shown: a scanner may quote the names inside an archive.
    status, said = _run([*command, str(path)], seconds)
    findings = _FINDING.findall(said)
    threats = [each for each in findings if not each.startswith(_LIMITS)]
    if not threats and (findings or _STREAM_LIMIT in said):
        return Verdict.TOO_LARGE
    if status == INFECTED:
        return Verdict.HARMFUL
    if status == CLEAN:
        return Verdict.CLEAN
    log.error("The virus scanner failed (%s).", status)
    return Verdict.NO_ANSWER


def _run(command: list[str], seconds: float) -> tuple[object, bytes]:
    """Return the exit status, or why there is none, and what was printed."""
    # Without what it prints, a limit could not be told from a virus.
    command = [word for word in command if not (word == "--quiet" and "clam" in command[0])]
    try:
        done = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=seconds,
        )
    except subprocess.TimeoutExpired:
        return "no answer in time", b""
    except OSError as error:
        return error.strerror, b""
    return done.returncode, done.stdout
