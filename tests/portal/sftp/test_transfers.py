"""What shows that an uploaded file is whole."""

import gzip
import io
import zipfile
from contextlib import closing

import pytest

from portal.sftp.folders import is_temporary, place_of
from portal.sftp.transfers import Outcome, Transfer, judge_by_content
from tests.support import edi

BLOCK = 32_768


@pytest.fixture
def path(tmp_path):
    (tmp_path / "upload").touch()
    return tmp_path / "upload"


def blocks(*sizes):
    return [(sum(sizes[:place]), size) for place, size in enumerate(sizes)]


@pytest.mark.parametrize(
    ("writes", "declared", "outcome", "kept"),
    [
        (blocks(BLOCK, BLOCK - 1), 0, Outcome.WHOLE, 2 * BLOCK - 1),
        (blocks(BLOCK, BLOCK), 0, Outcome.CUT_SHORT, 2 * BLOCK),
        (blocks(BLOCK, BLOCK, 1), 0, Outcome.WHOLE, 2 * BLOCK + 1),
        (blocks(BLOCK, 4096), 0, Outcome.WHOLE, BLOCK + 4096),
        (blocks(BLOCK), 0, Outcome.CUT_SHORT, BLOCK),
        (blocks(261_120), 0, Outcome.CUT_SHORT, 261_120),
        (blocks(32_675, 32_675), 0, Outcome.CUT_SHORT, 65_350),
        (blocks(80, 80, 80), 0, Outcome.WHOLE, 240),
        (blocks(BLOCK, BLOCK), 2 * BLOCK, Outcome.WHOLE, 2 * BLOCK),
        (blocks(100), 101, Outcome.CUT_SHORT, 100),
        ([(200, 50), (100, 100), (0, 100)], 0, Outcome.WHOLE, 250),
        ([(0, 100), (101, 50)], 0, Outcome.HAS_GAPS, 100),
        ([(1, 50)], 0, Outcome.HAS_GAPS, 0),
        ([], 0, Outcome.UNTOUCHED, 0),
    ],
)
def test_the_shape_of_the_writes(path, writes, declared, outcome, kept):
    with closing(Transfer(path, kept=0, room=10**6)) as transfer:
        transfer.declare_size(declared)
        for offset, size in writes:
            transfer.write(offset, b"x" * size)

        assert (transfer.end(), path.stat().st_size) == (outcome, kept)


def test_a_file_may_reach_the_limit_and_not_pass_it(path):
    with closing(Transfer(path, kept=0, room=10)) as transfer:
        transfer.write(0, b"x" * 10)
        assert transfer.end() == Outcome.WHOLE
        with pytest.raises(OSError, match="too large"):
            transfer.write(10, b"x")
        assert transfer.end() == Outcome.TOO_LARGE


def test_one_session_writes_to_a_file_at_a_time(path):
    with closing(Transfer(path, kept=0, room=10)), pytest.raises(OSError, match="Another session"):
        Transfer(path, kept=0, room=10)


def zipped():
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("a.csv", "a,b\n1,2\n")
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "outcome"),
    [
        (edi.x837().encode(), Outcome.WHOLE),
        (edi.x837().replace("~", "~\r\n").encode(), Outcome.WHOLE),
        (edi.batch(edi.transmission()).encode(), Outcome.WHOLE),
        (zipped(), Outcome.WHOLE),
        (b"PAR1 columns PAR1", Outcome.WHOLE),
        (b"a,b\n1,2\n3,4\n", Outcome.DOUBTFUL),
    ],
    ids=["X12", "X12 in lines", "NCPDP", "zip", "Parquet", "table"],
)
def test_a_format_shows_its_own_end(path, content, outcome):
    path.write_bytes(content)
    assert judge_by_content(path) == outcome
    path.write_bytes(content[:-6])
    assert judge_by_content(path) == Outcome.CUT_SHORT


def test_gzip_is_not_unpacked_before_it_is_scanned(path):
    path.write_bytes(gzip.compress(b"a,b\n"))
    assert judge_by_content(path) == Outcome.DOUBTFUL


@pytest.mark.parametrize("name", ["part.csv", "a.part.csv", "claims_part1", "a.tmpl", "a.837"])
def test_a_name_that_only_resembles_a_temporary_one_is_final(name):
    assert not is_temporary(name)


@pytest.mark.parametrize("given", [b"//inbox/a", b"../../inbox/./a", b"outbox/../inbox/a/"])
def test_paths_resolve_within_the_tree(given):
    assert place_of(given) == ("inbox", "a")
