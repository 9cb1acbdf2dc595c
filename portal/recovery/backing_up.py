"""Copy a running installation into a folder.

The database is read as it was at one moment, and the files afterwards. A file is stored before the
row that lists it and never changes, so every file that the moment lists is there to be copied.
"""

import shutil
from contextlib import suppress
from pathlib import Path

from django.conf import settings
from django.db import connection
from django.utils import timezone

from portal import storage
from portal.accounts.models import State
from portal.activity import audit
from portal.activity.audit import chain
from portal.problems import BadInput
from portal.recovery import files, references, schema, tables
from portal.recovery.encryption import NO_KEYS, SUFFIX, Keys
from portal.recovery.manifest import (
    HASH_NAME,
    INDEX_NAME,
    NAME,
    EncryptedIndex,
    Manifest,
    SavedFile,
    files_in,
    is_encrypted,
    mark_of,
    table_in,
)
from portal.storage.folder import make_folder, sync
from portal.storage.store import sha256_of


def back_up(folder: Path, *, earlier: Path | None = None, keys: Keys = NO_KEYS) -> Manifest:
    """Files that the `earlier` backup has are linked to instead of copied."""
    migrations = schema.of_installation()
    reusable = _reusable_in(earlier, keys) if earlier else {}
    existed = folder.exists()
    if existed and any(path.name != "lost+found" for path in folder.iterdir()):
        raise BadInput.at(str(folder), "not_empty", "It is not empty. Name a new folder.")
    make_folder(folder)
    # Making this fails if another backup has just chosen the same folder.
    (folder / "tables").mkdir(mode=0o700)
    try:
        return _fill(folder, migrations, keys, earlier, reusable)
    except BaseException:
        for name in (NAME, NAME + SUFFIX, HASH_NAME, INDEX_NAME):
            (folder / name).unlink(missing_ok=True)
        for part in [folder / "tables", folder / "files"] if existed else [folder]:
            shutil.rmtree(part, ignore_errors=True)
        raise


def _fill(
    folder: Path,
    migrations: list[str],
    keys: Keys,
    earlier: Path | None,
    reusable: dict[str, SavedFile],
) -> Manifest:
    # A backup taken before an upgrade changes nothing, and today's models may not fit it.
    states = list(State.unscoped.order_by("slug")) if set(migrations) == schema.known() else []
    for state in states:
        audit.record("backup.started", by=None, about=state)
        chain.link(state.pk)
    with schema.snapshot():
        migrations, made_at = schema.applied(), timezone.now()
        models = schema.tables_at(migrations)
        saved = {
            name: tables.save(models[name], table_in(folder, name, keys), keys)
            for name in sorted(models)
        }
        listed = references.listed_in(models.values())
        checkpoints = [str(chain.checkpoint_of(state)) for state in states]
    sync(folder / "tables")

    store, copies = storage.current(), files_in(folder, keys)

    def copy(key: str) -> SavedFile:
        path, old = copies.path_of(key), reusable.get(key)
        if earlier and old and _link(files_in(earlier, keys).path_of(key), path, old.sha256):
            return old
        size = keys.write(path, store.read_checked(key))
        return SavedFile(size=size, sha256=sha256_of(path) if keys else key[-64:])

    copied, faults = files.each({*listed, *store.listing()}, copy)
    if keys:
        EncryptedIndex(recipients=list(keys.public), files=copied).write(folder)
    manifest = Manifest(
        made_at=made_at,
        database=connection.vendor,
        secret_key_mark=mark_of(settings.SECRET_KEY),
        checkpoints=checkpoints,
        migrations=migrations,
        tables=saved,
        files={key: each.size for key, each in copied.items()},
        lost=files.with_owners(faults, listed),
    )
    manifest.write(folder, keys)
    return manifest


def _reusable_in(earlier: Path, keys: Keys) -> dict[str, SavedFile]:
    """Return the files of an earlier backup that are stored as this one would store them."""
    if not is_encrypted(earlier):
        sizes = Manifest.read(earlier).files
        return {} if keys else {key: SavedFile(size=sizes[key], sha256=key[-64:]) for key in sizes}
    index = EncryptedIndex.read(earlier)
    return index.files if index.recipients == list(keys.public) else {}


def _link(old: Path, new: Path, sha256: str) -> bool:
    """False if the old copy is absent, damaged or on another disk."""
    with suppress(OSError):
        if sha256_of(old) == sha256:
            make_folder(new.parent)
            new.hardlink_to(old)
            sync(new.parent)
            return True
    return False
