"""A table as gzipped lines of JSON, which SQLite and PostgreSQL can each write and load."""

import base64
import gzip
import io
import json
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from django.db import DatabaseError, connections, models

from portal import append_only
from portal.problems import BadInput
from portal.recovery.encryption import NO_KEYS, Keys, Stream
from portal.recovery.manifest import SavedTable
from portal.recovery.schema import Table
from portal.storage.store import sha256_of

# Restoring must not sign anyone back in.
_LEFT_EMPTY = {"django_session"}
# A reset or an invitation: the person, the time and the signature, perhaps inside another address.
_PASSWORD_LINK = re.compile(r"(accounts(/|%2F)reset\2)[0-9A-Za-z]+-[0-9a-z]+-[0-9a-f]{20,}\2?")
_GZIP = 16 + zlib.MAX_WBITS


def save(table: Table, path: Path, keys: Keys = NO_KEYS) -> SavedTable:
    fields = table._meta.local_concrete_fields
    rows = table._base_manager.order_by("pk").values_list(*(field.attname for field in fields))
    count, clean = 0, _cleaner_for(table)

    def gzipped() -> Iterator[bytes]:
        nonlocal count
        packer = zlib.compressobj(3, wbits=_GZIP)
        for row in () if table._meta.db_table in _LEFT_EMPTY else rows.iterator(500):
            line = json.dumps(row, default=_as_text, separators=(",", ":"))
            yield packer.compress(f"{clean(line)}\n".encode("ascii"))
            count += 1
        yield packer.flush()

    keys.write(path, gzipped())
    columns = [field.column for field in fields]
    return SavedTable(columns=columns, rows=count, last_id=_last_id(table), sha256=sha256_of(path))


def _cleaner_for(table: Table) -> Callable[[str], str]:
    """Return what turns each link that sets a password into one that asks for a new link.

    Any table may quote an e-mail, so all are cleaned, except those whose rows must never change.
    """
    if table._meta.db_table in {each.table for each in append_only.declared()}:
        return str
    return partial(_PASSWORD_LINK.sub, r"\1")


def _as_text(value: Any) -> str:
    """Unlike Django's encoder, this keeps the microseconds that the audit chain covers."""
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def load(table: Table, saved: SavedTable, path: Path, keys: Keys = NO_KEYS) -> None:
    """By SQL, since saving through a model would stamp rows with the time of the restore."""
    connection = connections["default"]
    quote = connection.ops.quote_name
    name, columns = quote(table._meta.db_table), ", ".join(map(quote, saved.columns))
    insert = f"INSERT INTO {name} ({columns}) VALUES ({', '.join(['%s'] * len(saved.columns))})"
    chunks = keys.read(path)
    rows = _rows(table, saved, chunks)
    with closing(chunks), connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {name}")
        while batch := list(islice(rows, 500)):
            try:
                cursor.executemany(insert, batch)
            except DatabaseError as error:
                reason = str(error).partition("\n")[0]
                message = f"The database refused a row: {reason}."
                raise BadInput.at(str(path), "refused", message) from error
    _continue_from(table, saved.last_id)


def _rows(table: Table, saved: SavedTable, chunks: Iterator[bytes]) -> Iterator[list[Any]]:
    connection = connections["default"]
    by_column = {field.column: field for field in table._meta.local_concrete_fields}
    fields = [by_column[column] for column in saved.columns]
    with gzip.open(io.BufferedReader(Stream(chunks)), "rt", encoding="ascii") as file:
        # Earlier releases saved the links.
        for line in map(_cleaner_for(table), file):
            row = dict(zip(fields, json.loads(line), strict=True))
            for field, value in row.items():
                if connection.vendor == "postgresql" and _too_long(field, value):
                    where = f"{table._meta.db_table}, id {row[table._meta.pk]}, {field.column}"
                    message = (
                        f"PostgreSQL takes {field.max_length} characters here, and SQLite let in "
                        f"{len(value)}. Shorten it in the old database, and back up again."
                    )
                    raise BadInput.at(where, "too_long", message)
            yield [_for_database(field, value, connection) for field, value in row.items()]


def _too_long(field: Any, value: Any) -> bool:
    return isinstance(field, models.CharField) and len(value or "") > (field.max_length or 10**9)


def _for_database(field: Any, value: Any, connection: Any) -> Any:
    if value is None and isinstance(field, models.JSONField) and not field.null:
        return connection.ops.adapt_json_value(None, None)
    return None if value is None else field.get_db_prep_save(field.to_python(value), connection)


def _last_id(table: Table) -> int:
    if table._meta.auto_field is None:
        return 0
    connection, name = connections["default"], table._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [name])
        else:
            query = "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))"
            cursor.execute(query, [name, table._meta.pk.column])
        given = cursor.fetchone()[0]
    return max(given or 0, table._base_manager.aggregate(top=models.Max("pk"))["top"] or 0)


def _continue_from(table: Table, last_id: int) -> None:
    if not last_id:
        return
    connection, name = connections["default"], table._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [name])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [name, last_id])
        else:
            query = "SELECT setval(pg_get_serial_sequence(%s, %s), %s)"
            cursor.execute(query, [name, table._meta.pk.column, last_id])
