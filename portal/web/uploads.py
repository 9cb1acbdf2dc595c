"""An upload's bytes and name, on their way into storage."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from django import forms

from portal import storage
from portal.formats import documents, limits


@dataclass(frozen=True)
class Upload:
    name: str
    size: int
    chunks: Iterable[bytes]

    @classmethod
    def posted(cls, file: Any) -> "Upload":
        return cls(file.name, file.size, file.chunks())

    @classmethod
    def at(cls, path: Path, name: str = "") -> "Upload":
        def chunks() -> Iterable[bytes]:
            with path.open("rb") as file:
                yield from iter(partial(file.read, limits.MB), b"")

        return cls(name or path.name, path.stat().st_size, chunks())

    @classmethod
    def of(cls, name: str, content: bytes) -> "Upload":
        return cls(name, len(content), [content])

    @property
    def printable_name(self) -> str:
        return re.sub(r"[\x00-\x1f\x7f\ud800-\udfff]", "_", self.name)[-200:]

    def keep(self, state_id: int, area: str) -> storage.Stored:
        if self.size > limits.FILE_BYTES:
            raise documents.too_large(self.printable_name)
        return storage.keep(state_id, area, self.chunks)


class UploadField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> Any:
        file = super().clean(data, initial)
        return Upload.posted(file) if file else None

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"data-most-bytes": limits.FILE_BYTES}
