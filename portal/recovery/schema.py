"""The database's shape at any release, which is the list of migrations applied to it.

A backup is read and loaded through the models as they were then. That is what lets a later release
open it: rebuild that shape, load the rows, and migrate on as any upgrade would.
"""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

from django.db import DatabaseError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.migrations.state import ProjectState

from portal.operations import migration_lock
from portal.problems import Conflict

Table = Any  # a model as some migration left it


@contextmanager
def plain_errors() -> Iterator[None]:
    try:
        yield
    except DatabaseError as error:
        # The lines after the first may quote a row, and the row may be a patient's.
        reason = str(error).partition("\n")[0]
        raise Conflict(f"The database failed: {reason}") from error


def applied() -> list[str]:
    return sorted(map(".".join, MigrationRecorder(connection).applied_migrations()))


def known() -> set[str]:
    return set(map(".".join, MigrationLoader(None).disk_migrations))


def refuse_later(migrations: Collection[str], what: str) -> None:
    if unknown := sorted(set(migrations) - known()):
        raise Conflict(
            f"{what} is from a later release of Planwatch: it has the migration {unknown[0]}. "
            "Use that release or a newer one."
        )


def of_installation() -> list[str]:
    """Raises unless this is a database that Planwatch has set up."""
    migrations = applied()
    if not migrations:
        raise Conflict(
            f"There is no installation in {connection.settings_dict['NAME']}. "
            "Check PLANWATCH_DATA_DIR and DATABASE_URL."
        )
    refuse_later(migrations, "The database")
    return migrations


def tables_at(migrations: Collection[str]) -> dict[str, Table]:
    loader = MigrationLoader(None)
    nodes = [node for node in loader.graph.nodes if ".".join(node) in migrations]
    return tables_in(loader.graph.make_state(nodes, real_apps=loader.unmigrated_apps).apps)


def tables_in(apps: Any) -> dict[str, Table]:
    models = apps.get_models(include_auto_created=True)
    return {m._meta.db_table: m for m in models if m._meta.managed and not m._meta.proxy}


def migrate_to(migrations: Collection[str], state: ProjectState | None = None) -> ProjectState:
    """Forwards only, and within `rebuilding`. The last call's `state` saves working it out."""

    def settle(step: str, *_: Any) -> None:
        # PostgreSQL will not alter a table while its foreign keys are waiting to be checked.
        if step == "apply_success" and connection.vendor == "postgresql":
            connection.check_constraints()

    executor = MigrationExecutor(connection, settle)
    ends = executor.loader.graph.leaf_nodes()
    steps = executor.migration_plan(ends)
    return executor.migrate(ends, [step for step in steps if str(step[0]) in migrations], state)


def drop_tables() -> None:
    names = connection.introspection.django_table_names(only_existing=True)
    with connection.cursor() as cursor:
        for name in [*names, MigrationRecorder.Migration._meta.db_table]:
            sql = connection.SchemaEditorClass.sql_delete_table
            cursor.execute(sql % {"table": connection.ops.quote_name(name)})


@contextmanager
def rebuilding() -> Iterator[None]:
    """One transaction for tables and rows alike, so that even a killed process leaves nothing."""
    # SQLite alters tables only with foreign keys off, and turns them off only between transactions.
    with connection.constraint_checks_disabled(), transaction.atomic():
        if connection.vendor == "postgresql":
            # A server that starts meanwhile waits on this before it migrates.
            migration_lock.take(connection)
        yield


@contextmanager
def snapshot() -> Iterator[None]:
    """Every query sees the same moment, and no writer waits."""
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            # Within one transaction a cursor works behind any pooler, and a table may outgrow memory.
            options, name = connection.settings_dict, "DISABLE_SERVER_SIDE_CURSORS"
            usual_cursors, options[name] = options.get(name, False), False
            try:
                yield
            finally:
                options[name] = usual_cursors
    else:
        sqlite: Any = connection
        sqlite.ensure_connection()
        usual, sqlite.transaction_mode = sqlite.transaction_mode, "DEFERRED"
        try:
            with transaction.atomic():
                yield
        finally:
            sqlite.transaction_mode = usual
