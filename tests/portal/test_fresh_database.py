"""A database built from the models is the one that the migrations build."""

import sqlite3
from contextlib import closing

import pytest
from django.core.management import call_command

from tests.support import migrated

SHAPE = {
    "columns": """SELECT t.name, c.name, lower(c.type), c."notnull", c.pk, c.dflt_value
                  FROM sqlite_master t, pragma_table_info(t.name) c WHERE t.type = 'table'""",
    "foreign keys": """SELECT t.name, k."from", k."table"
                       FROM sqlite_master t, pragma_foreign_key_list(t.name) k""",
    "indexes": """SELECT t.name, i."unique", i.partial,
                         (SELECT group_concat(name) FROM pragma_index_info(i.name))
                  FROM sqlite_master t, pragma_index_list(t.name) i WHERE t.type = 'table'""",
    "triggers": "SELECT sql FROM sqlite_master WHERE type = 'trigger'",
    "migrations": "SELECT app, name FROM django_migrations",
    "content types": "SELECT app_label, model FROM django_content_type",
}


def shape_of(path):
    with closing(sqlite3.connect(path)) as database:
        shape = {name: set(database.execute(query)) for name, query in SHAPE.items()}
        tables = {table for table, *_ in shape["columns"]} - {"sqlite_sequence"}
        filled = {t for t in tables if database.execute(f'SELECT 1 FROM "{t}"').fetchone()}
    return shape | {"tables with rows": filled}


@pytest.mark.live
def test_it_has_the_shape_and_the_rows_that_migrating_gives(installation):
    (installation.folder / "data").mkdir()
    stepwise = installation.folder / "data" / "planwatch.sqlite3"
    with closing(sqlite3.connect(stepwise)) as database:
        database.execute("CREATE TABLE not_empty (id integer)")

    done = installation.run("migrate", "--skip-checks")

    assert "Applying ledger.0001_initial" in done.stdout, done.stderr
    with closing(sqlite3.connect(stepwise)) as database:
        database.execute("DROP TABLE not_empty")
    assert shape_of(migrated.sqlite_file()) == shape_of(stepwise)


def test_no_model_has_a_change_without_a_migration(db):
    call_command("makemigrations", check=True, dry_run=True, verbosity=0)
