"""The stored files that the database lists.

Keys are found by their shape, in any short text or JSON column, so a new model needs no entry here.
"""

from collections.abc import Iterable, Iterator
from typing import Any

from django.db.models import CharField, JSONField, TextField
from django.db.models.functions import Cast

from portal.recovery.schema import Table
from portal.storage import KEY

# People type these, so what looks like a key in one is only text.
_TYPED = ("name", "title", "about")


def listed_in(tables: Iterable[Table]) -> dict[str, str]:
    """Each key, and the first row that lists it."""
    listed: dict[str, str] = {}
    for table in tables:
        for field in filter(_may_hold_keys, table._meta.local_concrete_fields):
            rows = table._base_manager.alias(as_text=Cast(field.name, TextField()))
            found = rows.filter(as_text__contains="state-").order_by("pk")
            for pk, value in found.values_list("pk", field.name).iterator(500):
                for key in _keys_in(value):
                    listed.setdefault(key, f"{table._meta.db_table}, id {pk}, {field.column}")
    return listed


def _may_hold_keys(field: Any) -> bool:
    return isinstance(field, CharField | JSONField) and not field.name.endswith(_TYPED)


def _keys_in(value: Any) -> Iterator[str]:
    if isinstance(value, dict):
        value = [*value, *value.values()]
    if isinstance(value, list):
        for each in value:
            yield from _keys_in(each)
    elif isinstance(value, str) and KEY.fullmatch(value):
        yield value
