"""What a backup holds. It is written last, so a folder without one is not a backup."""

import hashlib
import json
from datetime import datetime
from pathlib import Path
from typing import Annotated, TypeVar

from django.utils.crypto import salted_hmac
from pydantic import BaseModel, NonNegativeInt, StringConstraints, ValidationError

from portal.problems import BadInput
from portal.recovery.encryption import NO_KEYS, SUFFIX, Copies, Keys
from portal.storage import KEY, Damaged
from portal.storage.folder import Folder, drafted, sync

FORMAT = 1
NAME, HASH_NAME = "manifest.json", "manifest.sha256"
INDEX_NAME = "encrypted.json"
# Both become paths.
Key = Annotated[str, StringConstraints(pattern=f"^{KEY.pattern}$")]
TableName = Annotated[str, StringConstraints(pattern=r"^\w+$")]
Model = TypeVar("Model", bound=BaseModel)


class SavedTable(BaseModel):
    columns: list[str]
    rows: NonNegativeInt
    # The highest id ever given out. Events still name rows that were deleted.
    last_id: NonNegativeInt
    sha256: str


class SavedFile(BaseModel):
    size: NonNegativeInt
    # Of the copy in the backup, and so after encryption.
    sha256: str


class EncryptedIndex(BaseModel):
    """All that an encrypted backup says in the clear: enough for the next one to reuse its files."""

    format: int = FORMAT
    recipients: list[str]
    files: dict[Key, SavedFile]

    def write(self, backup: Path) -> None:
        NO_KEYS.write(backup / INDEX_NAME, [self.model_dump_json(indent=1).encode()])

    @classmethod
    def read(cls, backup: Path) -> "EncryptedIndex":
        path = backup / INDEX_NAME
        return _parsed(cls, path, path.read_bytes())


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

    def write(self, backup: Path, keys: Keys = NO_KEYS) -> None:
        content = self.model_dump_json(indent=1).encode()
        if keys:  # age notices any change, so it needs no hash
            keys.write(keys.name(backup / NAME), [content])
            return
        line = f"{hashlib.sha256(content).hexdigest()}  {NAME}\n".encode()
        for name, data in ((HASH_NAME, line), (NAME, content)):
            with drafted(backup, [data]) as (draft, _):
                draft.replace(backup / name)
        sync(backup)

    @classmethod
    def read(cls, backup: Path, keys: Keys = NO_KEYS) -> "Manifest":
        if is_encrypted(backup):
            return _parsed(cls, backup / (NAME + SUFFIX), _decrypted_manifest(backup, keys))
        path = backup / NAME
        if not path.is_file():
            message = f"This is not a backup, or it was never finished: it has no {NAME}."
            raise BadInput.at(str(backup), "not_a_backup", message)
        if keys:
            message = "This backup is not encrypted. If you expected that, leave out --identity."
            raise BadInput.at(str(backup), "not_encrypted", message)
        content = path.read_bytes()
        manifest = _parsed(cls, path, content)
        if (backup / HASH_NAME).read_bytes()[:64] != hashlib.sha256(content).hexdigest().encode():
            raise BadInput.at(str(path), "damaged", f"It does not match {HASH_NAME}.")
        return manifest


def is_encrypted(backup: Path) -> bool:
    return (backup / (NAME + SUFFIX)).is_file()


def _decrypted_manifest(backup: Path, keys: Keys) -> bytes:
    if not keys.private:
        message = (
            "This backup is encrypted. Name the file that has its private key with --identity."
        )
        raise BadInput.at(str(backup), "encrypted", message)
    try:
        return b"".join(keys.read(keys.name(backup / NAME)))
    except Damaged as error:
        message = (
            "That private key does not open it, or its manifest is damaged. "
            f"{INDEX_NAME} lists the public keys that it was encrypted to."
        )
        raise BadInput.at(str(backup), "wrong_key", message) from error


def _parsed(model: type[Model], path: Path, content: bytes) -> Model:
    try:
        if (found := json.loads(content)["format"]) > FORMAT:
            message = f"It has format {found}, from a later release. Use that or a newer one."
            raise BadInput.at(str(path), "later_format", message)
        return model.model_validate_json(content)
    except (ValueError, ValidationError, KeyError, TypeError) as error:
        raise BadInput.at(str(path), "damaged", "It is damaged and cannot be read.") from error


def mark_of(secret_key: str | bytes) -> str:
    """Tells one key from another, and gives neither away."""
    return salted_hmac("planwatch.backup", "", secret_key, algorithm="sha256").hexdigest()[:16]


def table_in(backup: Path, name: str, keys: Keys = NO_KEYS) -> Path:
    return keys.name(backup / "tables" / f"{name}.jsonl.gz")


def files_in(backup: Path, keys: Keys = NO_KEYS) -> Folder:
    return Copies(backup / "files", keys)
