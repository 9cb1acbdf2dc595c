"""An upload's bytes and name, on their way into storage."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from django import forms
from django.conf import settings

from portal import scratch, storage
from portal.accounts.models import State
from portal.activity import audit
from portal.formats import documents, limits
from portal.problems import BadInput
from portal.web import virus_scan

# Even a data file that cannot be read is kept, and others can download it under its own name.
_RUNS_WHEN_OPENED = re.compile(
    r"\.(bat|chm|cmd|command|cpl|dll|exe|hta|iso|jar|jse?|lnk|msc|msi|pif|ps1|reg|scr|sh|url|vb[es]"
    r"|wsf)[. ]*$",
    re.IGNORECASE,
)


def runs_when_opened(name: str) -> bool:
    return bool(_RUNS_WHEN_OPENED.search(name))


@dataclass(frozen=True)
class _Rereadable:
    start: Callable[[], Iterator[bytes]]

    def __iter__(self) -> Iterator[bytes]:
        return self.start()


@dataclass(frozen=True)
class Upload:
    name: str
    size: int
    chunks: Iterable[bytes]

    @classmethod
    def posted(cls, file: Any) -> "Upload":
        return cls(file.name, file.size, _Rereadable(file.chunks))

    @classmethod
    def at(cls, path: Path, name: str = "") -> "Upload":
        def chunks() -> Iterator[bytes]:
            with path.open("rb") as file:
                yield from iter(partial(file.read, limits.MB), b"")

        return cls(name or path.name, path.stat().st_size, _Rereadable(chunks))

    @classmethod
    def of(cls, name: str, content: bytes) -> "Upload":
        return cls(name, len(content), [content])

    @property
    def printable_name(self) -> str:
        return re.sub(r"[\x00-\x1f\x7f\ud800-\udfff]", "_", self.name)[-200:]

    def read(self) -> bytes:
        """All of it, for a file that is known to be small. It can still be kept afterwards."""
        content = b"".join(self.chunks)
        if isinstance(self.chunks, Iterator):
            object.__setattr__(self, "chunks", [content])
        return content

    def keep(self, state_id: int, area: str) -> storage.Stored:
        """The one way by which a person's file is stored as it was sent."""
        name = self.printable_name
        if self.size > limits.FILE_BYTES:
            raise documents.too_large(name)
        if runs_when_opened(name):
            raise BadInput.at(name, "wrong_type", "A program or a shortcut cannot be uploaded.")
        if not settings.VIRUS_SCANNER:
            return storage.keep(state_id, area, self.chunks)
        with scratch.folder() as folder, (folder / "upload").open("wb") as held:
            held.writelines(self.chunks)
            held.flush()
            verdict = virus_scan.scan(Path(held.name), name)
            stored = storage.keep_file(state_id, area, Path(held.name))
        if verdict is virus_scan.Verdict.TOO_LARGE:
            state = State.unscoped.get(pk=state_id)
            facts: dict[str, Any] = {"sha256": stored.sha256, "bytes": stored.size}
            audit.record("file.kept_unscanned", by=None, about=state, **facts)
        return stored


class UploadField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> Any:
        file = super().clean(data, initial)
        return Upload.posted(file) if file else None

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"data-most-bytes": limits.FILE_BYTES}
