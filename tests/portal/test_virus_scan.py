"""Files over a scanner's limits. The stand-ins print what ClamAV prints."""

import gzip
import zipfile

import pytest

from portal.activity.models import AuditEvent
from portal.problems import BadInput
from portal.web import virus_scan
from portal.web.uploads import Upload

MB = 1024**2


@pytest.fixture
def scanner(settings, tmp_path):
    def install(script, name="clamdscan"):
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o700)
        settings.VIRUS_SCANNER = [str(tmp_path / name)]

    return install


def outcome(path, size=None):
    if size:
        with path.open("wb") as file:
            file.truncate(size)
    try:
        return virus_scan.scan(path, "claims.837").name
    except BadInput as error:
        return error.problems[0].code


@pytest.mark.parametrize(
    ("printed", "status", "expected"),
    [
        ("a: OK", 0, "CLEAN"),
        ("a: Win.Test.EICAR_HDB-1 FOUND", 1, "infected"),
        ("a: Heuristics.Limits.Exceeded FOUND", 1, "too_large_to_scan"),
        ("a: Heuristics.Limits.Exceeded.MaxScanSize FOUND", 1, "too_large_to_scan"),
        ("a: (null) FOUND", 1, "too_large_to_scan"),
        ("INSTREAM size limit exceeded. ERROR", 2, "too_large_to_scan"),
        ("a: Heuristics.Limits.Exceeded.MaxFiles FOUND\na: Win.Trojan.A FOUND", 1, "infected"),
        ("a!Heuristics.Limits.Exceeded FOUND: Win.Trojan.A FOUND", 1, "infected"),
        ("a!INSTREAM size limit exceeded: Win.Trojan.A FOUND", 1, "infected"),
        ("ERROR: Could not connect to clamd", 2, "scanner_unavailable"),
    ],
)
def test_a_limit_is_told_from_a_virus(scanner, tmp_path, printed, status, expected):
    scanner(f"echo '{printed}'; exit {status}")

    assert outcome(tmp_path / "a", 10) == expected


@pytest.mark.parametrize(
    ("megabytes", "size", "expected"),
    [
        (None, 25 * MB, "CLEAN"),
        (None, 25 * MB + 1, "too_large_to_scan"),
        (100, 30 * MB, "CLEAN"),
        (4000, 2048 * MB, "too_large_to_scan"),
    ],
)
def test_a_file_that_the_scanner_would_skip_is_not_clean(
    scanner, settings, tmp_path, megabytes, size, expected
):
    scanner("exit 0")
    settings.VIRUS_SCANNER_MB = megabytes

    assert outcome(tmp_path / "a", size) == expected


@pytest.mark.parametrize("kind", ["zip", "gzip"])
def test_the_limit_holds_for_what_an_archive_unpacks_to(scanner, settings, tmp_path, kind):
    scanner("exit 0")
    settings.VIRUS_SCANNER_MB = 1
    if kind == "gzip":
        (tmp_path / "a").write_bytes(gzip.compress(bytes(MB)) + gzip.compress(b"1"))
    else:
        with zipfile.ZipFile(tmp_path / "a", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("claims.837", bytes(MB + 1))

    assert outcome(tmp_path / "a") == "too_large_to_scan"


def test_clamscan_is_told_to_read_large_files_and_to_report_its_limits(scanner, tmp_path):
    scanner(f'echo "$@" > {tmp_path}/asked', name="clamscan")

    assert outcome(tmp_path / "a", 30 * MB) == "CLEAN"
    asked = (tmp_path / "asked").read_text().split()
    assert {"--max-filesize=2000M", "--alert-exceeds-max=yes"} <= set(asked)


def test_an_operator_may_accept_such_files_and_each_is_audited(ohio, scanner, settings):
    scanner('grep -q HARMFUL "$1" && exit 1; exit 0')
    settings.VIRUS_SCANNER_MB, settings.ACCEPT_TOO_LARGE_TO_SCAN = 1, True

    Upload.of("small.837", b"ISA").keep(ohio.state.pk, "uploads")
    large = Upload.of("large.837", b"ISA" * MB).keep(ohio.state.pk, "uploads")
    with pytest.raises(BadInput, match="harmful"):
        Upload.of("bad.837", b"HARMFUL" * MB).keep(ohio.state.pk, "uploads")

    event = AuditEvent.unscoped.get(verb="file.kept_unscanned")
    assert event.detail == {"sha256": large.sha256, "bytes": 3 * MB}
