"""Open an upload: unpack it, and tell each document's format by its content."""

import codecs
import gzip
import io
import lzma
import re
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum
from pathlib import Path, PurePosixPath
from typing import IO

from portal.formats import limits
from portal.formats.encodings import wide_encoding
from portal.formats.foreign import foreign_format
from portal.problems import BadInput


class Format(Enum):
    X12 = "X12"
    NCPDP = "NCPDP"
    TEXT = "text"
    WORKBOOK = "workbook"
    PARQUET = "Parquet"


@dataclass(frozen=True)
class Document:
    name: str
    path: Path
    format: Format


# Also catches X12 that has lost its ISA or has text before it, so that the fault can be named.
_X12 = re.compile(
    rb"\A\s*ISA[^A-Za-z0-9 _]"
    rb"|(?:\A|[\r\n~])(?:ISA([^\w\s])0\d\1|GS([^\w\s])[A-Z]{2}\2|ST([^\w\s,;])83[47]\3)"
)
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml", "encrypted-package"}
_ARCHIVE_ERRORS = (
    zipfile.BadZipFile,
    gzip.BadGzipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    NotImplementedError,
    ValueError,
)
_DEEPEST = 2


def _is_x12(head: bytes) -> bool:
    return bool(_X12.search(head) or _X12.match(head.translate(None, b"\r\n")))


def documents_in(
    path: Path, name: str, scratch: Path, is_wanted: Callable[[str], bool] = lambda _: True
) -> list[Document]:
    """`is_wanted` is asked about each file of a zip, by its name there."""
    if path.stat().st_size > limits.FILE_BYTES:
        raise too_large(name)
    documents = list(_Unpacker(scratch, path.stat().st_size, is_wanted).open(path, name, depth=0))
    if not documents:
        raise BadInput.at(name, "empty_file", "The archive holds no files.")
    return documents


def too_large(name: str) -> BadInput:
    most = limits.size_in_words(limits.FILE_BYTES)
    return BadInput.at(name, "too_large", f"The file is over {most}. Split it or compress it.")


def name_order(name: str) -> str:
    """A sort key that puts part2 before part10."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name)


def is_clutter(name: str) -> bool:
    """Files that an operating system or Excel leaves beside the real ones."""
    parts = PurePosixPath(name).parts
    return any(
        part.startswith((".", "~$")) or part.lower() in ("__macosx", "thumbs.db", "desktop.ini")
        for part in parts
        if part != ".."
    )


def _check_ratio(name: str, unpacked: int, packed: int) -> None:
    if unpacked > max(limits.UNPACKED_ALLOWANCE, limits.UNPACKED_RATIO * packed):
        message = (
            f"The archive unpacks to over {limits.UNPACKED_RATIO} times its size, which is far more "
            "than claims do. Check that it is the right file, or send it unpacked."
        )
        raise BadInput.at(name, "too_large", message)


class _Unpacker:
    def __init__(self, scratch: Path, upload_bytes: int, is_wanted: Callable[[str], bool]) -> None:
        self.is_wanted = is_wanted
        self.scratch, self.upload_bytes = scratch, upload_bytes
        self.unpacked_bytes = 0
        self.files = 0

    def open(self, path: Path, name: str, depth: int) -> Iterator[Document]:
        with path.open("rb") as file:
            head = file.read(8192)
        if not head.startswith((b"PK\x03\x04", b"PK\x05\x06", b"\x1f\x8b")):
            yield self._document(path, name, head)
            return
        if depth > _DEEPEST:
            raise BadInput.at(name, "bad_archive", "Archives are nested too deeply. Pack it once.")
        try:
            if head.startswith(b"PK"):
                yield from self._unzip(path, name, depth)
            else:
                with path.open("rb") as file, gzip.open(file) as packed:
                    unpacked = self._copy(packed, name, file.tell)
                yield from self.open(unpacked, name, depth + 1)
        except (*_ARCHIVE_ERRORS, OSError) as error:
            # bz2 reports bad data as an OSError with no errno; a full disk is not the sender's.
            if isinstance(error, OSError) and error.errno not in (None, 22):
                raise
            message = "The archive or workbook is damaged or cut short. Save and send it again."
            raise BadInput.at(name, "bad_archive", message) from error

    def _unzip(self, path: Path, name: str, depth: int) -> Iterator[Document]:
        with zipfile.ZipFile(path) as archive:
            members = [m for m in archive.infolist() if not m.filename.endswith("/")]
            size = sum(member.file_size for member in members)
            if _WORKBOOK_PARTS & {member.filename for member in members}:
                if size > limits.WORKBOOK_BYTES:
                    most = limits.size_in_words(limits.WORKBOOK_BYTES)
                    message = f"The workbook unpacks to over {most}. Save it as CSV."
                    raise BadInput.at(name, "too_large", message)
                yield Document(name, path, Format.WORKBOOK)
                return
            if "word/document.xml" in archive.namelist():
                message = "This is a Word document. Export the table as CSV, and send that."
                raise BadInput.at(name, "unknown_format", message)
            members = [member for member in members if not is_clutter(member.filename)]
            members = [member for member in members if self.is_wanted(member.filename)]
            self.files += len(members)
            self._check_limits(name, coming=size)
            for member in sorted(members, key=lambda member: name_order(member.filename)):
                inner = f"{name}, {member.filename}"
                if member.flag_bits & 1:
                    message = "The file is locked with a password. Send it without one."
                    raise BadInput.at(inner, "bad_archive", message)
                _check_ratio(inner, member.file_size, member.compress_size)
                with archive.open(member) as packed:
                    unpacked = self._copy(packed, inner)
                yield from self.open(unpacked, inner, depth + 1)

    def _copy(
        self,
        source: IO[bytes] | gzip.GzipFile,
        name: str,
        packed_bytes_read: Callable[[], int] | None = None,
    ) -> Path:
        """A gzip file does not declare its size, so it is judged as it unpacks."""
        with tempfile.NamedTemporaryFile(dir=self.scratch, delete=False) as target:
            while chunk := source.read(limits.MB):
                self.unpacked_bytes += len(chunk)
                self._check_limits(name)
                if packed_bytes_read:
                    _check_ratio(name, target.tell() + len(chunk), packed_bytes_read())
                target.write(chunk)
        return Path(target.name)

    def _check_limits(self, name: str, coming: int = 0) -> None:
        if self.unpacked_bytes + coming > limits.UNPACKED_BYTES:
            most = limits.size_in_words(limits.UNPACKED_BYTES)
            raise BadInput.at(name, "too_large", f"The archive unpacks to over {most}. Split it.")
        _check_ratio(name, self.unpacked_bytes + coming, self.upload_bytes)
        if self.files > limits.ARCHIVE_FILES:
            message = f"The archive holds over {limits.ARCHIVE_FILES:,} files. Split it."
            raise BadInput.at(name, "too_large", message)

    def _document(self, path: Path, name: str, head: bytes) -> Document:
        if head.startswith(b"PAR1"):
            return Document(name, path, Format.PARQUET)
        if head.startswith(_OLD_EXCEL):
            return Document(name, path, Format.WORKBOOK)
        if message := foreign_format(head):
            raise BadInput.at(name, "unknown_format", message)
        if encoding := wide_encoding(head):
            path = self._as_utf8(path, encoding)
            head = head.decode(encoding, "ignore").encode()
        head = head.removeprefix(codecs.BOM_UTF8)
        if not head.strip() and path.stat().st_size <= 8192:
            raise BadInput.at(name, "empty_file", "The file is empty.")
        if head.lstrip().startswith(b"\x02"):
            return Document(name, path, Format.NCPDP)
        return Document(name, path, Format.X12 if _is_x12(head) else Format.TEXT)

    def _as_utf8(self, path: Path, encoding: str) -> Path:
        with (
            io.TextIOWrapper(path.open("rb"), encoding, "replace", newline="") as source,
            tempfile.NamedTemporaryFile(dir=self.scratch, delete=False) as target,
        ):
            while text := source.read(limits.MB):
                target.write(text.encode())
        return Path(target.name)
