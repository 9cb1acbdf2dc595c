"""Let one process at a time change the tables, since several servers may start together.

The lock belongs to a transaction. Behind a pooler such as PgBouncer, one that belonged to a session
could be taken on one server connection and released on another, and so be held for good.
"""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from django.db import connection


def take(on: Any) -> None:
    """Wait for the lock, and hold it until the connection's transaction ends."""
    with on.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(hashtext('planwatch migrations'))")


@contextmanager
def held() -> Iterator[None]:
    """Each migration commits by itself, so a second connection holds the lock meanwhile."""
    if connection.vendor != "postgresql":
        yield
    elif connection.in_atomic_block:
        take(connection)
        yield
    else:
        with closing(connection.copy()) as holder:
            holder.set_autocommit(False)
            with holder.cursor() as cursor:
                cursor.execute("SET LOCAL idle_in_transaction_session_timeout = 0")
                cursor.execute("SET LOCAL statement_timeout = 0")
                cursor.execute("SET LOCAL lock_timeout = 0")
            take(holder)
            yield
            holder.rollback()
