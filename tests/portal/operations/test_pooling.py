"""Nothing is left on a session, which a pooler would hand to another client."""

from contextlib import closing, suppress

import pytest
from django.db import connection, transaction

from portal.jobs import leases
from portal.operations import migration_lock
from tests.support import needs

pytestmark = [pytest.mark.postgresql, pytest.mark.django_db(transaction=True)]


@pytest.fixture(autouse=True)
def _on_postgresql():
    needs.postgresql()


def ask(query, on=connection):
    with on.cursor() as cursor:
        cursor.execute(query)
        return cursor.fetchall()


def test_the_migration_lock_is_held_by_one_open_transaction_and_ends_with_it():
    holders = (
        "SELECT state FROM pg_locks JOIN pg_stat_activity USING (pid) "
        "WHERE locktype = 'advisory' AND datname = current_database()"
    )
    with suppress(ZeroDivisionError), migration_lock.held():
        with transaction.atomic():  # as each migration does
            ask("SELECT 1")
        during = ask(holders)
        raise ZeroDivisionError

    assert during == [("idle in transaction",)]
    with migration_lock.held():
        pass
    assert ask(holders) == []


def test_a_workers_limit_on_idleness_is_set_for_each_transaction_alone(settings):
    settings.JOB_LEASE_SECONDS, show = 7, "SHOW idle_in_transaction_session_timeout"
    with closing(connection.copy()) as worker:
        usual = ask(show, worker)
        leases._limit_idleness(worker)
        for _ in range(2):
            worker.set_autocommit(False)
            assert ask(show, worker) == [("14s",)]
            worker.commit()
            worker.set_autocommit(True)
            assert ask(show, worker) == usual
