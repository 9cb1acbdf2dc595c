"""Bytes to text, for files saved by any of the programs that people use."""

import codecs
from pathlib import Path

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
OR_WINDOWS = "planwatch-windows-1252"


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    """Bytes that are not UTF-8 are Windows-1252, the code page of US Windows."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(OR_WINDOWS, _as_windows)


def decode(data: bytes) -> str:
    return data.decode("utf-8", OR_WINDOWS)


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, told by the byte-order mark or by where the zero bytes fall."""
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    even, odd = head[0:200:2], head[1:200:2]
    if len(odd) >= 4:
        if odd.count(0) > len(odd) * 0.8 and not even.count(0):
            return "utf-16-le"
        if even.count(0) > len(even) * 0.8 and not odd.count(0):
            return "utf-16-be"
    return None


def decoded(content: bytes) -> str:
    """A whole small file's text, in whichever encoding it was saved."""
    encoding = wide_encoding(content)
    text = content.decode(encoding, "replace") if encoding else decode(content)
    return text.removeprefix("\ufeff")


def is_utf8(path: Path) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        with path.open("rb") as file:
            while chunk := file.read(1 << 20):
                decoder.decode(chunk)
    except UnicodeDecodeError:
        return False
    return True
