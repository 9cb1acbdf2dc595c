import errno
import hashlib
import os
import shutil
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from portal import jobs, storage
from portal.storage.bucket import Bucket
from portal.storage.cache import Cache
from tests.support.bucket import bucket  # noqa: F401
from tests.support.claims import dental

# The SHA-256 of "abc", from FIPS 180.
ABC = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"


@pytest.fixture
def in_bucket(bucket, settings, tmp_path):  # noqa: F811
    settings.DATA_DIR = tmp_path
    bucket.use(settings)
    return bucket


@pytest.fixture(params=["folder", "bucket"])
def either(request, settings, tmp_path):
    if request.param == "bucket":
        request.getfixturevalue("in_bucket")
    else:
        settings.FILE_STORE = str(tmp_path / "volume")


def forget(tmp_path):
    """Be another machine."""
    shutil.rmtree(tmp_path / "cache", ignore_errors=True)


def test_a_file_is_stored_whole_under_its_hash_or_not_at_all(either, tmp_path):
    def cut_short():
        yield b"half"
        raise OSError(errno.ENOSPC, "No space left on device")

    with pytest.raises(OSError, match="No space"):
        storage.keep(7, "uploads", cut_short())
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == []

    stored = storage.keep(7, "uploads", [b"a", b"bc"])
    assert stored == storage.keep(7, "uploads", [b"abc"])
    assert stored == storage.Stored(f"state-7/uploads/{ABC}", ABC, 3)
    empty = storage.keep(7, "uploads", [])
    storage.check()
    forget(tmp_path)

    paths = storage.paths_of([stored.key, empty.key, stored.key])
    assert [path.read_bytes() for path in paths] == [b"abc", b"", b"abc"]
    assert sorted(storage.current().listing()) == [stored.key, empty.key]
    for absent in (f"state-7/uploads/{'0' * 64}", "no-key"):
        with pytest.raises(FileNotFoundError):
            storage.path_of(absent).read_bytes()


def test_sending_a_file_again_mends_a_damaged_copy(settings, tmp_path):
    settings.DATA_DIR = tmp_path
    path = storage.path_of(storage.keep(7, "uploads", [b"abc"]).key)
    assert path == tmp_path / "files/state-7/uploads" / ABC
    path.write_bytes(b"abd")

    storage.keep(7, "uploads", [b"abc"])

    assert path.read_bytes() == b"abc"


def test_a_draft_that_a_killed_process_left_goes_after_a_day(ohio, settings, tmp_path):
    settings.DATA_DIR = tmp_path
    kept = storage.path_of(storage.keep(ohio.state.pk, "uploads", [b"abc"]).key)
    old, recent = kept.with_name(".partial-old"), kept.with_name(".partial-recent")
    for path, hours in ((kept, 25), (old, 25), (recent, 23)):
        path.touch()
        os.utime(path, (time.time() - hours * 3600,) * 2)

    ohio.new_day()

    assert set(kept.parent.iterdir()) == {kept, recent}


def test_what_a_bucket_returns_is_checked_and_a_large_file_goes_in_parts(in_bucket, tmp_path):
    large = storage.keep(7, "uploads", [bytes([n]) * (1 << 20) for n in range(9)])
    small = storage.keep(7, "uploads", [b"abc"])
    in_bucket.client.put_object(**in_bucket.at(small.key), Body=b"abd")
    forget(tmp_path)

    with pytest.raises(storage.Damaged):
        storage.path_of(small.key)
    assert list((tmp_path / "cache/copies").iterdir()) == []
    assert in_bucket.client.head_object(**in_bucket.at(large.key))["ETag"].endswith('-2"')
    assert hashlib.sha256(storage.path_of(large.key).read_bytes()).hexdigest() == large.sha256


def test_a_store_that_is_absent_or_out_of_reach_is_an_os_error(in_bucket, settings, tmp_path):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        (tmp_path / "a-file").touch()
        for store, endpoint in [
            ("s3://no-such-bucket", in_bucket.endpoint),
            (in_bucket.address, f"http://127.0.0.1:{deaf.getsockname()[1]}"),
            (in_bucket.address, "not an address"),
            (str(tmp_path / "a-file"), ""),
        ]:
            settings.FILE_STORE, settings.FILE_STORE_ENDPOINT = store, endpoint
            for attempt in (storage.check, lambda: storage.keep(7, "uploads", [b"abc"])):
                with pytest.raises(OSError):
                    attempt()


def test_the_cache_drops_the_longest_unused_copies_but_none_in_use(in_bucket, settings, tmp_path):
    settings.FILE_CACHE_BYTES = 20

    def cached():
        return "".join(sorted(p.read_text()[0] for p in (tmp_path / "cache/copies").iterdir()))

    with time_machine.travel(timezone.now(), tick=False) as clock:
        keys = {}
        for name in "abcde":
            keys[name] = storage.keep(7, "uploads", [name.encode() * 10]).key
            clock.shift(timedelta(seconds=1))
        assert cached() == "de"

        for name in "abc":
            storage.path_of(keys[name])
            clock.shift(timedelta(seconds=1))
        assert cached() == "abc"  # over its size, since all three may still be open

        clock.shift(timedelta(seconds=3596))
        storage.keep(7, "uploads", [b"f" * 10])
        assert cached() == "abc"  # a was asked for 3,599 seconds ago

        storage.path_of(keys["a"])
        clock.shift(timedelta(seconds=10))
        storage.path_of(keys["d"])
        assert cached() == "ad"


def test_those_who_share_a_cache_download_a_file_once(in_bucket, tmp_path, monkeypatch):
    key = storage.keep(7, "uploads", [b"abc"]).key
    forget(tmp_path)
    reads, read = [], Bucket.read
    monkeypatch.setattr(Bucket, "read", lambda *given: reads.append(1) or read(*given))

    def as_another_process(_):
        own = Bucket(in_bucket.address, in_bucket.endpoint, Cache(tmp_path / "cache", 1))
        return own.path_of(key).read_bytes()

    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(as_another_process, range(6))) == [b"abc"] * 6
    assert len(reads) == 1


def test_claims_are_judged_and_read_with_their_files_in_a_bucket(in_bucket, ohio, tmp_path):
    ohio.enroll("M1")
    forget(tmp_path)
    submission = ohio.submit(dental(id="C1"), dental("M9", id="C2"))
    forget(tmp_path)

    assert (submission.accepted, submission.rejected) == (1, 1)
    assert [claim for claim, _ in ohio.standings()] == ["C1", "C2"]
    assert not (tmp_path / "files").exists()


@pytest.mark.parametrize("size", [3, 9 << 20])
def test_another_service_is_sent_no_checksum_framing(in_bucket, size):
    sent = []
    events = storage.current()._s3.meta.events
    events.register("before-send.s3", lambda request, **_: sent.append(str(request.headers)))

    storage.keep(7, "uploads", [b"a" * size])

    assert sent and not [
        each for each in sent if "checksum" in each.lower() or "aws-chunked" in each
    ]


def test_a_service_that_alters_what_it_is_sent_is_found_out(in_bucket):
    def frame(params, **_):
        params["Body"] = b"3\r\nabc\r\n0\r\n"

    storage.current()._s3.meta.events.register("before-parameter-build.s3.PutObject", frame)

    for attempt in (storage.check, lambda: storage.keep(7, "uploads", [b"abc"])):
        with pytest.raises(OSError, match="did not keep the bytes"):
            attempt()


HOLDER = """
import sys
from pathlib import Path
from portal.storage.cache import Cache
cache = Cache(Path(sys.argv[1]), 100)
with cache.in_use():
    print(cache.fetch("held", lambda: [b"abc"]), flush=True)
    sys.stdin.read()
"""


def test_a_copy_stays_for_as_long_as_another_process_uses_it(tmp_path):
    cache = Cache(tmp_path, 0)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}

    def after_a_day():
        with time_machine.travel(timezone.now() + timedelta(days=1)):
            cache.trim()
        return [path.name for path in cache.copies.iterdir()]

    with subprocess.Popen([sys.executable, "-c", HOLDER, tmp_path], **pipes) as job:
        assert job.stdout.readline()
        cache.fetch("idle", lambda: [b"abc"])
        assert after_a_day() == ["held"]
        job.kill()
    assert after_a_day() == []


def test_a_job_holds_the_files_that_it_asks_for_until_it_ends(
    in_bucket, db, settings, tmp_path, monkeypatch
):
    settings.FILE_CACHE_BYTES = 0
    key, seen = storage.keep(7, "uploads", [b"abc"]).key, []

    def is_there_after_a_day():
        with time_machine.travel(timezone.now() + timedelta(days=1)):
            Cache(tmp_path / "cache", 0).trim()
        return (tmp_path / "cache/copies" / ABC).exists()

    def long_job():
        storage.paths_of([key])
        seen.append(is_there_after_a_day())

    monkeypatch.setitem(jobs._handlers, "long", jobs.Handler("long", long_job, 1, None))
    jobs.enqueue(long_job, lane="long:1")
    jobs.finish(lanes=["long:1"])

    assert (seen, is_there_after_a_day()) == ([True], False)
