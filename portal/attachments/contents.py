"""Whether a document is what its name says. A zip may hold only what could be attached by itself."""

import codecs
import lzma
import re
import zlib
from io import BytesIO
from pathlib import PurePosixPath
from zipfile import BadZipFile, ZipFile, ZipInfo

from portal.formats import limits
from portal.problems import BadInput
from portal.web.uploads import runs_when_opened

MOST_BYTES = 50 * limits.MB
MOST_UNPACKED_BYTES = 500 * limits.MB

_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
# Phones and scanners often give one kind of picture another's ending, and viewers do not mind.
_PICTURES = (b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff", *_TIFF)
_PROGRAMS = (b"MZ", b"\x7fELF", b"#!")
# Office keeps a document that has a password, like those of its old formats, in this container.
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
# The folder, or the file, that each kind of office document has in its archive.
_OFFICE = {
    "docx": "word/",
    "xlsx": "xl/",
    "pptx": "ppt/",
    "odt": "content.xml",
    "ods": "content.xml",
}
_MACROS = re.compile(r"vbaProject\.bin$|^xl/macrosheets/|^(Basic|Scripts)/.*[^/]$", re.IGNORECASE)
_LEFT_BY_DESKTOPS = re.compile(r"(^|/)(\.DS_Store|Thumbs\.db|desktop\.ini)$")
# A Mac zips each file's attributes under a name of this form, in the AppleDouble format.
_MAC_ATTRIBUTES, _APPLE_DOUBLE = re.compile(r"(^|/)__MACOSX/(.*/)?\._[^/]*$"), b"\0\5\26\7"
_UNREADABLE = (
    BadZipFile,
    EOFError,
    NotImplementedError,
    OSError,
    ValueError,
    lzma.LZMAError,
    zlib.error,
)

ENDINGS = "pdf txt csv docx xlsx pptx odt ods png jpg jpeg tif tiff eml zip".split()


def ending_of(name: str) -> str:
    return PurePosixPath(name).suffix.lower().removeprefix(".")


def check_label(name: str, size: int) -> None:
    if ending_of(name) not in ENDINGS:
        message = f"This type of file cannot be attached. Use one of: {', '.join(ENDINGS)}."
        raise BadInput.at(name, "wrong_type", message)
    if size > MOST_BYTES:
        message = f"An attachment can be at most {limits.size_in_words(MOST_BYTES)}. Split it."
        raise BadInput.at(name, "too_large", message)


def check_content(name: str, content: bytes) -> None:
    ending = ending_of(name)
    try:
        genuine = _is_a(ending, name, content)
    except _UNREADABLE:
        genuine = False
    if not genuine:
        message = (
            f"Its name ends in .{ending}, but it is damaged or is another type of file. "
            "Open it, save it again in that type, and attach the new copy."
        )
        raise BadInput.at(name, "wrong_content", message)


def _is_a(ending: str, name: str, content: bytes) -> bool:
    if ending == "pdf":
        # Readers allow a little to come before the header.
        return b"%PDF" in content[:1024] and not content.startswith(_PROGRAMS)
    if ending in ("txt", "csv", "eml"):
        return _is_text(content)
    if ending in _OFFICE:
        return _is_office_document(ending, name, content)
    if ending == "zip":
        _check_archive(name, content)
        return True
    return content.startswith(_PICTURES)


def _is_text(content: bytes) -> bool:
    head = content[:65536]
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "\0" not in head.decode("utf-16", "ignore")
    return b"\0" not in head


def _is_office_document(ending: str, name: str, content: bytes) -> bool:
    if content.startswith(_COMPOUND_FILE):
        message = (
            f"It has a password, or is in an old format. Save it as .{ending} with no password."
        )
        raise BadInput.at(name, "protected", message)
    parts = ZipFile(BytesIO(content)).namelist()
    if any(map(_MACROS.search, parts)):
        raise BadInput.at(name, "macros", "It holds macros. Save it without them, or as a PDF.")
    return content.startswith(b"PK") and any(part.startswith(_OFFICE[ending]) for part in parts)


def _is_left_by_a_desktop(archive: ZipFile, file: ZipInfo) -> bool:
    """Windows unpacks a Mac's attributes as plain files, so their name alone is not enough."""
    if not _MAC_ATTRIBUTES.search(file.filename):
        return bool(_LEFT_BY_DESKTOPS.search(file.filename))
    if runs_when_opened(file.filename) or file.flag_bits & 1:
        return False
    with archive.open(file) as packed:
        return packed.read(len(_APPLE_DOUBLE)) == _APPLE_DOUBLE


def _check_archive(name: str, content: bytes) -> None:
    if not content.startswith(b"PK"):
        raise BadZipFile
    archive = ZipFile(BytesIO(content))
    entries = [file for file in archive.infolist() if not file.filename.endswith("/")]
    files = [file for file in entries if not _is_left_by_a_desktop(archive, file)]
    if len(files) > limits.ARCHIVE_FILES or sum(f.file_size for f in entries) > MOST_UNPACKED_BYTES:
        most = f"{limits.ARCHIVE_FILES:,} files and {limits.size_in_words(MOST_UNPACKED_BYTES)}"
        raise BadInput.at(name, "too_large", f"A zip can unpack to at most {most}. Split it.")
    for file in files:
        place = f"{name}, {file.filename[-200:]}"
        if file.flag_bits & 1:
            message = "It has a password, so it cannot be checked. Zip it again without one."
            raise BadInput.at(place, "protected", message)
        if ending_of(place) == "zip":
            raise BadInput.at(
                place, "wrong_type", "A zip cannot hold another zip. Unpack that one."
            )
        check_label(place, file.file_size)
        with archive.open(file) as packed:
            check_content(place, packed.read(file.file_size))
