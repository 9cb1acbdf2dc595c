"""The one package that knows where files are kept: in a folder, or in an S3-compatible bucket.

A file is named by its SHA-256 and never changes. It is safely stored before its key is returned,
so a database row never lists a file that is not whole. Whatever goes wrong is an OSError.
"""

from collections.abc import Iterable
from contextlib import AbstractContextManager
from functools import cache
from pathlib import Path

from django.conf import settings

from portal.storage import throwaway
from portal.storage.folder import Folder
from portal.storage.store import KEY, Damaged, FileStore, Stored, chunks_of

__all__ = [
    "KEY", "Damaged", "FileStore", "Stored", "check", "current", "in_use", "keep", "keep_file",
    "path_of", "paths_of",
]  # fmt: skip


def keep(state_id: int, area: str, chunks: Iterable[bytes]) -> Stored:
    return current().add(f"state-{state_id}/{area}", chunks)


def keep_file(state_id: int, area: str, path: Path) -> Stored:
    return keep(state_id, area, chunks_of(path))


def path_of(key: str) -> Path:
    """Where to read the file on this machine. Ask again for each piece of work."""
    return throwaway.PATHS.get(key) or current().path_of(key)


def paths_of(keys: Iterable[str]) -> list[Path]:
    """The same for many files, which a bucket fetches side by side."""
    wanted = list(keys)
    stored = iter(current().paths_of([key for key in wanted if key not in throwaway.PATHS]))
    return [throwaway.PATHS.get(key) or next(stored) for key in wanted]


def in_use() -> AbstractContextManager[None]:
    """Meanwhile, no process evicts a file whose path this one asks for."""
    return current().in_use()


def check() -> None:
    """Raise OSError unless the store can be reached and written."""
    current().check()


def current() -> FileStore:
    return _store(
        settings.FILE_STORE,
        settings.FILE_STORE_ENDPOINT,
        settings.DATA_DIR,
        settings.FILE_CACHE_BYTES,
    )


@cache
def _store(where: str, endpoint: str, data: Path, cache_bytes: int) -> FileStore:
    if not where.startswith("s3://"):
        return Folder(Path(where).expanduser().resolve() if where else data / "files")
    # boto3 takes a fifth of a second to load.
    from portal.storage.bucket import Bucket
    from portal.storage.cache import Cache

    return Bucket(where, endpoint, Cache(data / "cache", cache_bytes))
