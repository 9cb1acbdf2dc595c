"""Build an empty database straight from the models, in a tenth of the time that migrating takes.

So a migration may change tables and the rows that they have, but must not add rows of its own.
"""

from django.apps import apps
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

from portal import append_only


def is_empty() -> bool:
    return not connection.introspection.table_names()


def create_tables() -> None:
    """Create the tables alone, for a database that is thrown away afterwards."""
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("PRAGMA synchronous = OFF")
    with connection.schema_editor() as editor:
        _create(editor, *apps.get_models())


def _create(editor: BaseDatabaseSchemaEditor, *models: type[Model]) -> None:
    for model in models:
        if not model._meta.proxy:
            editor.create_model(model)


def install() -> None:
    """Leave the database as every migration would, in one transaction."""
    recorded = MigrationRecorder.Migration
    names = sorted(MigrationLoader(None).disk_migrations)
    with connection.schema_editor() as editor:
        _create(editor, recorded, *apps.get_models())
        for table in append_only.declared():
            table.install(connection)
        recorded.objects.bulk_create(recorded(app=app, name=name) for app, name in names)
    emit_post_migrate_signal(0, False, connection.alias)
