"""Load a backup into an empty installation: all of it, or nothing."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from django.conf import settings
from django.contrib.contenttypes.models import ContentType
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection
from django.db.models import F

from portal import storage
from portal.accounts.models import Person, State
from portal.activity import audit
from portal.jobs.models import Job
from portal.problems import BadInput, Conflict, Problem
from portal.recovery import files, schema, tables, verifying
from portal.recovery.encryption import NO_KEYS, Keys
from portal.recovery.manifest import Manifest, files_in, mark_of, table_in


def restore(backup: Path, keys: Keys = NO_KEYS) -> Manifest:
    manifest = Manifest.read(backup, keys)
    schema.refuse_later(manifest.migrations, "The backup")
    schema.refuse_later(schema.applied(), "The database")
    _refuse_unless_empty()
    if faults := verifying.faults_in_backup(backup, manifest, keys):
        last = Problem("damaged", "", "The backup is damaged. Nothing was restored.")
        raise BadInput(*faults, last)
    storage.check()
    with schema.rebuilding():
        _refuse_unless_empty(locking=True)
        # The files come first, since a migration may read them.
        with _files_from(backup, manifest, keys):
            _load_database(backup, manifest, keys)
    return manifest


def has_its_secret_key(manifest: Manifest) -> bool:
    keys = [settings.SECRET_KEY, *settings.SECRET_KEY_FALLBACKS]
    return manifest.secret_key_mark in map(mark_of, keys)


def _refuse_unless_empty(*, locking: bool = False) -> None:
    """Everything else belongs to a state or a person. The tables may be any release's, or absent."""
    names = {State._meta.db_table, Person._meta.db_table}
    with connection.cursor() as cursor:
        for name in sorted(names.intersection(connection.introspection.table_names())):
            if locking and connection.vendor == "postgresql":
                cursor.execute(f"LOCK TABLE {name} IN EXCLUSIVE MODE")
            cursor.execute(f"SELECT 1 FROM {name} LIMIT 1")
            if cursor.fetchone():
                raise Conflict(
                    f"The installation in {connection.settings_dict['NAME']} is not empty, so "
                    "nothing was restored. Point PLANWATCH_DATA_DIR or DATABASE_URL at a new one."
                )


@contextmanager
def _files_from(backup: Path, manifest: Manifest, keys: Keys) -> Iterator[None]:
    """The store may have files already, as when only the database was lost or is moving."""
    store, copies = storage.current(), files_in(backup, keys)
    present = set(store.listing()).intersection(manifest.files)
    absent = manifest.files.keys() - present
    _, damaged = files.check(store, present)
    try:
        _, faults = files.each([*absent, *damaged], lambda key: store.copy_from(copies, key))
        if faults:
            raise BadInput(*(Problem("damaged", key, fault) for key, fault in faults.items()))
        yield
    except BaseException:
        with suppress(OSError):  # a file that stays is listed by nothing, and does no harm
            files.each(absent, store.remove)
        raise


def _load_database(backup: Path, manifest: Manifest, keys: Keys) -> None:
    if not set(schema.applied()) <= set(manifest.migrations):
        schema.drop_tables()
    then = schema.migrate_to(manifest.migrations)
    then.clear_delayed_apps_cache()
    models = schema.tables_in(then.apps)
    for name, saved in manifest.tables.items():
        tables.load(models[name], saved, table_in(backup, name, keys), keys)
    connection.check_constraints()
    schema.migrate_to(schema.known(), then)
    ContentType.objects.clear_cache()
    emit_post_migrate_signal(0, False, connection.alias)
    # A try that the backup cut short may have been the job's last, so it does not count.
    running = Job.objects.filter(status=Job.Status.RUNNING, attempts__gt=0)
    running.update(status=Job.Status.QUEUED, attempts=F("attempts") - 1)
    for state in State.unscoped.all():
        made = f"{manifest.made_at:%Y-%m-%d %H:%M} UTC"
        audit.record("backup.restored", by=None, about=state, made=made)
