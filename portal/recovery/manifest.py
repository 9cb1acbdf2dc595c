"""What a backup holds. It is written last, so a folder without one is not a backup."""

import hashlib
import json
from datetime import datetime
from pathlib import Path
from typing import Annotated

from django.utils.crypto import salted_hmac
from pydantic import BaseModel, NonNegativeInt, StringConstraints, ValidationError

from portal.problems import BadInput
from portal.storage import KEY
from portal.storage.folder import Folder, drafted, sync

FORMAT = 1
NAME, HASH_NAME = "manifest.json", "manifest.sha256"
# Both become paths.
Key = Annotated[str, StringConstraints(pattern=f"^{KEY.pattern}$")]
TableName = Annotated[str, StringConstraints(pattern=r"^\w+$")]


class SavedTable(BaseModel):
    columns: list[str]
    rows: NonNegativeInt
    # The highest id ever given out. Events still name rows that were deleted.
    last_id: NonNegativeInt
    sha256: str


class Manifest(BaseModel):
    format: int = FORMAT
    made_at: datetime
    database: str
    secret_key_mark: str
    checkpoints: list[str]
    migrations: list[str]
    tables: dict[TableName, SavedTable]
    # The size of each.
    files: dict[Key, NonNegativeInt]
    # What was wrong with each file that the installation had already lost.
    lost: dict[Key, str]

    @property
    def contents(self) -> str:
        rows, size = sum(table.rows for table in self.tables.values()), sum(self.files.values())
        return f"{rows:,} rows and {len(self.files):,} files ({size / 10**6:,.1f} MB)"

    def write(self, backup: Path) -> None:
        content = self.model_dump_json(indent=1).encode()
        line = f"{hashlib.sha256(content).hexdigest()}  {NAME}\n".encode()
        for name, data in ((HASH_NAME, line), (NAME, content)):
            with drafted(backup, [data]) as (draft, _):
                draft.replace(backup / name)
        sync(backup)

    @classmethod
    def read(cls, backup: Path) -> "Manifest":
        path = backup / NAME
        if not path.is_file():
            message = f"This is not a backup, or it was never finished: it has no {NAME}."
            raise BadInput.at(str(backup), "not_a_backup", message)
        content = path.read_bytes()
        try:
            if (found := json.loads(content)["format"]) > FORMAT:
                message = f"It has format {found}, from a later release. Use that or a newer one."
                raise BadInput.at(str(path), "later_format", message)
            manifest = cls.model_validate_json(content)
        except (ValueError, ValidationError, KeyError, TypeError) as error:
            raise BadInput.at(str(path), "damaged", "It is damaged and cannot be read.") from error
        if (backup / HASH_NAME).read_bytes()[:64] != hashlib.sha256(content).hexdigest().encode():
            raise BadInput.at(str(path), "damaged", f"It does not match {HASH_NAME}.")
        return manifest


def mark_of(secret_key: str | bytes) -> str:
    """Tells one key from another, and gives neither away."""
    return salted_hmac("planwatch.backup", "", secret_key, algorithm="sha256").hexdigest()[:16]


def table_in(backup: Path, name: str) -> Path:
    return backup / "tables" / f"{name}.jsonl.gz"


def files_in(backup: Path) -> Folder:
    return Folder(backup / "files")
