"""Encrypt a backup's parts in the age format, as streams, so that none rests on a disk in the clear."""

import io
import os
from collections.abc import Generator, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import pyrage

from portal.problems import BadInput
from portal.storage.folder import Folder, drafted, sync
from portal.storage.store import CHUNK, Damaged, chunks_of

SUFFIX = ".age"
_PRIVATE = "AGE-SECRET-KEY-"


@dataclass(frozen=True)
class Keys:
    """Public keys to write with, or private keys to read with. With neither, nothing is encrypted."""

    public: Sequence[str] = ()
    private: Sequence[Any] = field(default=(), repr=False)

    def __bool__(self) -> bool:
        return bool(self.public or self.private)

    def name(self, path: Path) -> Path:
        return path.with_name(path.name + SUFFIX) if self else path

    def write(self, path: Path, chunks: Iterable[bytes]) -> int:
        """Write the file whole, or not at all. Return its size before encryption."""
        source = Stream(chunks)
        with drafted(path.parent, () if self else iter(partial(source.read, CHUNK), b"")) as made:
            draft, _ = made
            if self:
                self._encrypt(source, draft)
            draft.replace(path)
        sync(path.parent)
        return source.size

    def _encrypt(self, source: "Stream", path: Path) -> None:
        with path.open("wb") as file:
            target = _Target(file)
            try:
                pyrage.encrypt_io(source, target, [_recipient(key) for key in self.public])
            finally:
                # pyrage replaces an error with one of its own, and drops one in its last write.
                if failure := source.failure or target.failure:
                    raise failure
        sync(path)

    def read(self, path: Path) -> Generator[bytes, None, None]:
        """Raises Damaged if the file was changed, cut short or encrypted to other keys."""
        yield from self._decrypted(path) if self else chunks_of(path)

    def _decrypted(self, path: Path) -> Iterator[bytes]:
        # pyrage only writes to a file, so it does that in a thread, and the file is a pipe.
        def decrypt(file: Any, descriptor: int) -> None:
            with os.fdopen(descriptor, "wb") as pipe:
                pyrage.decrypt_io(file, pipe, list(self.private))

        with path.open("rb") as file, ThreadPoolExecutor(1) as thread:
            reading, writing = os.pipe()
            with os.fdopen(reading, "rb") as pipe:
                decrypted = thread.submit(decrypt, file, writing)
                yield from iter(partial(pipe.read, CHUNK), b"")
            if error := decrypted.exception():
                raise Damaged(str(path)) from error


NO_KEYS = Keys()


class Stream(io.RawIOBase):
    """Chunks as a file to read. It remembers how many bytes it gave, and any error."""

    def __init__(self, chunks: Iterable[bytes]) -> None:
        self._chunks, self._left = filter(None, chunks), memoryview(b"")
        self.size = 0
        self.failure: BaseException | None = None

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            self._left = self._left or memoryview(next(self._chunks, b""))
        except BaseException as error:
            self.failure = error
            raise
        count = min(len(buffer), len(self._left))
        buffer[:count], self._left = self._left[:count], self._left[count:]
        self.size += count
        return count


class _Target:
    def __init__(self, file: Any) -> None:
        self._file = file
        self.failure: BaseException | None = None

    def write(self, data: bytes) -> int:
        try:
            return self._file.write(data)
        except BaseException as error:
            self.failure = error
            raise

    def flush(self) -> None:
        """Closing the file does it."""


class Copies(Folder):
    """The stored files in a backup. Each is read as it was before it was encrypted."""

    def __init__(self, root: Path, keys: Keys) -> None:
        super().__init__(root)
        self.keys = keys

    def path_of(self, key: str) -> Path:
        return self.keys.name(super().path_of(key))

    def read(self, key: str) -> Iterator[bytes]:
        return self.keys.read(self.path_of(key))


def public_keys(given: Iterable[str]) -> Keys:
    """Read the keys to encrypt to. Each is given as itself, or as a file with one on each line."""
    found: set[str] = set()
    for each in given:
        is_key = each.startswith(("age1", "ssh-", _PRIVATE)) and not os.path.isfile(each)  # noqa: PTH113
        keys = [each] if is_key else _lines_of(Path(each))
        where = "--encrypt-to" if is_key else each
        if any(key.startswith((_PRIVATE, "-----BEGIN")) for key in keys):
            message = "That is a private key. Give the public key, and keep this one elsewhere."
            raise BadInput.at(where, "not_a_key", message)
        try:
            valid = [_recipient(key) for key in keys]
        except pyrage.RecipientError:
            valid = []
        if not valid:
            message = "That is not a public key. One starts with age1, ssh-ed25519 or ssh-rsa."
            raise BadInput.at(where, "not_a_key", message)
        found.update(keys)
    return Keys(public=sorted(found))


def private_keys(path: Path | None) -> Keys:
    """Read a file that `age-keygen` wrote, or an SSH key that has no passphrase."""
    if path is None:
        return NO_KEYS
    lines = _lines_of(path)
    try:
        if lines and lines[0].startswith("-----BEGIN"):
            found = [pyrage.ssh.Identity.from_buffer("\n".join([*lines, ""]).encode())]
        else:
            found = [pyrage.x25519.Identity.from_str(line) for line in lines]
    except pyrage.IdentityError:
        found = []
    if not found:
        message = (
            f"It is not a private key. Give a file with a line that starts with {_PRIVATE}, or an "
            "SSH key that has no passphrase."
        )
        raise BadInput.at(str(path), "not_a_key", message)
    return Keys(private=found)


def _lines_of(path: Path) -> list[str]:
    lines = map(str.strip, path.read_text("utf-8-sig", errors="replace").splitlines())
    return [line for line in lines if line and not line.startswith("#")]


def _recipient(key: str) -> Any:
    return (pyrage.ssh if key.startswith("ssh-") else pyrage.x25519).Recipient.from_str(key)
