"""Files in an S3-compatible bucket."""

import errno
import os
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, closing, contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

import boto3
from boto3.exceptions import Boto3Error
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError

from portal.storage.cache import Cache
from portal.storage.folder import Folder, drafted
from portal.storage.store import CHUNK, KEY, FileStore, Stored

_AT_ONCE = 8
_PROBE = b"ready"
_ALTERED = "The bucket did not keep the bytes that it was sent"


class Bucket(FileStore):
    def __init__(self, address: str, endpoint: str, cache: Cache) -> None:
        self.name, _, prefix = address.removeprefix("s3://").strip("/").partition("/")
        self.prefix = f"{prefix}/" if prefix else ""
        self.endpoint, self.cache = endpoint, cache
        self._known_writable = False

    def __str__(self) -> str:
        return f"s3://{self.name}/{self.prefix}"

    @cached_property
    def _s3(self) -> Any:
        config = Config(
            connect_timeout=5,
            read_timeout=60,
            retries={"mode": "standard"},
            max_pool_connections=4 * _AT_ONCE,
            **self._checksum_modes(),
        )
        try:
            return boto3.Session().client("s3", endpoint_url=self.endpoint or None, config=config)
        except ValueError as error:
            raise OSError(errno.EINVAL, str(error), "PLANWATCH_S3_ENDPOINT") from error

    def _checksum_modes(self) -> dict[str, str]:
        """boto3 frames an upload with checksums, and some other services store the framing too."""
        if not (self.endpoint or os.getenv("AWS_ENDPOINT_URL_S3") or os.getenv("AWS_ENDPOINT_URL")):
            return {}
        modes = ("request_checksum_calculation", "response_checksum_validation")
        return {mode: "when_required" for mode in modes if not os.getenv(f"AWS_{mode.upper()}")}

    def add(self, area: str, chunks: Iterable[bytes]) -> Stored:
        with drafted(self.cache.copies, chunks) as (draft, sha256):
            stored = Stored(f"{area}/{sha256}", sha256, draft.stat().st_size)
            with self._failing_as(stored.key):
                self._s3.upload_file(str(draft), self.name, self.prefix + stored.key)
                kept = self._s3.head_object(Bucket=self.name, Key=self.prefix + stored.key)
            # The cache would hide the damage until another machine needed the file.
            if kept["ContentLength"] != stored.size:
                raise OSError(errno.EIO, _ALTERED, f"{self}{stored.key}")
            self.cache.offer(draft, sha256)
        return stored

    def path_of(self, key: str) -> Path:
        return self._copy_of(key) or self.cache.fetch(key[-64:], lambda: self.read_checked(key))

    def paths_of(self, keys: Sequence[str]) -> list[Path]:
        here = {key: self._copy_of(key) for key in keys}
        with ThreadPoolExecutor(_AT_ONCE) as pool:
            fetched = {key: pool.submit(self.path_of, key) for key in here if not here[key]}
            try:
                return [here[key] or fetched[key].result() for key in keys]
            finally:
                pool.shutdown(cancel_futures=True)

    def in_use(self) -> AbstractContextManager[None]:
        return self.cache.in_use()

    def _copy_of(self, key: str) -> Path | None:
        if not KEY.fullmatch(key):
            raise FileNotFoundError(errno.ENOENT, "That is not the key of a stored file", key)
        return self.cache.find(key[-64:])

    def read(self, key: str) -> Iterator[bytes]:
        with self._failing_as(key):
            found = self._s3.get_object(Bucket=self.name, Key=self.prefix + key)
            with closing(found["Body"]) as body:
                yield from body.iter_chunks(CHUNK)

    def listing(self) -> Iterator[str]:
        with self._failing_as(""):
            pages = self._s3.get_paginator("list_objects_v2")
            for page in pages.paginate(Bucket=self.name, Prefix=f"{self.prefix}state-"):
                keys = (each["Key"].removeprefix(self.prefix) for each in page.get("Contents", []))
                yield from filter(KEY.fullmatch, keys)

    def remove(self, key: str) -> None:
        with self._failing_as(key):
            self._s3.delete_object(Bucket=self.name, Key=self.prefix + key)

    def tidy(self, state_id: int) -> None:
        self.cache.trim()

    def check(self) -> None:
        """Writes only once, because a versioned bucket would keep every probe."""
        Folder(self.cache.copies).check()
        probe = {"Bucket": self.name, "Key": f"{self.prefix}ready"}
        writable, self._known_writable = self._known_writable, False
        with self._failing_as(""):
            if not writable:
                self._s3.put_object(**probe, Body=_PROBE)
        if b"".join(self.read("ready")) != _PROBE:
            raise OSError(errno.EIO, _ALTERED, str(self))
        self._known_writable = True

    @contextmanager
    def _failing_as(self, key: str) -> Iterator[None]:
        try:
            yield
        except (Boto3Error, BotoCoreError, ClientError) as error:
            code = (
                error.response.get("Error", {}).get("Code")
                if isinstance(error, ClientError)
                else ""
            )
            number = errno.ENOENT if code == "NoSuchKey" else errno.EIO
            raise OSError(number, str(error).rstrip("."), f"{self}{key}") from error
