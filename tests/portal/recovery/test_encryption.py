import errno
import os
from pathlib import Path

import pyrage
import pytest
from cryptography.hazmat.primitives import serialization as saved
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from portal.problems import BadInput
from portal.recovery.encryption import Keys, private_keys, public_keys
from portal.storage import Damaged

IDENTITY = pyrage.x25519.Identity.generate()
KEYS = Keys(public=[str(IDENTITY.to_public())], private=[IDENTITY])


# age works in pieces of 65,536 bytes.
@pytest.mark.parametrize("size", [0, 1, 65_536, 3_000_000])
def test_a_file_of_any_size_comes_back(tmp_path, size):
    content = os.urandom(size)

    assert KEYS.write(tmp_path / "a", [content[:7], b"", content[7:]]) == size
    assert b"".join(KEYS.read(tmp_path / "a")) == content


def test_a_reader_may_stop_early(tmp_path):
    KEYS.write(tmp_path / "a", [bytes(5_000_000)])
    chunks = KEYS.read(tmp_path / "a")

    assert next(chunks)
    chunks.close()


def test_a_source_that_fails_raises_its_own_error_and_leaves_nothing(tmp_path):
    def rotten():
        yield b"half"
        raise Damaged("a")

    with pytest.raises(Damaged):
        KEYS.write(tmp_path / "a", rotten())
    assert list(tmp_path.iterdir()) == []


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("size", [10, 200_000])
def test_a_full_disk_is_reported_as_one(tmp_path, monkeypatch, size):
    usual = Path.open
    monkeypatch.setattr(Path, "open", lambda _, mode: usual(Path("/dev/full"), mode))

    with pytest.raises(OSError) as raised:
        KEYS.write(tmp_path / "a", [bytes(size)])
    assert raised.value.errno == errno.ENOSPC


def test_an_ssh_key_pair_works_too(tmp_path):
    key = Ed25519PrivateKey.generate()
    public = key.public_key().public_bytes(saved.Encoding.OpenSSH, saved.PublicFormat.OpenSSH)
    (tmp_path / "id.pub").write_bytes(public + b" backups@agency.example\n")
    private = key.private_bytes(
        saved.Encoding.PEM, saved.PrivateFormat.OpenSSH, saved.NoEncryption()
    )
    (tmp_path / "id").write_bytes(private)

    public_keys([str(tmp_path / "id.pub")]).write(tmp_path / "a", [b"abc"])

    assert b"".join(private_keys(tmp_path / "id").read(tmp_path / "a")) == b"abc"


@pytest.mark.parametrize(
    ("given", "reason"),
    [("age1typo", "not a public key"), (str(IDENTITY), "is a private key")],
    ids=["typo", "private"],
)
def test_a_wrong_key_is_refused_and_not_quoted(given, reason):
    with pytest.raises(BadInput, match=reason) as raised:
        public_keys([given])
    assert given not in str(raised.value)
