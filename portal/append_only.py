"""Triggers that refuse to change or remove a table's rows, whoever asks.

An app declares its tables in its own `append_only` module, and a migration installs the triggers.
SQLite drops a table's triggers when a migration rebuilds it, so such a migration installs them again.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.module_loading import autodiscover_modules

_declared: list["AppendOnly"] = []


@dataclass(frozen=True)
class AppendOnly:
    table: str
    refusal: str
    # Each set of columns, besides the id, that must be unique.
    unique: Sequence[Sequence[str]] = ()

    def __post_init__(self) -> None:
        _declared.append(self)

    def install(self, connection: Any) -> None:
        self.remove(connection)
        _run(connection, sqlite=self._for_sqlite(), postgresql=self._for_postgresql())

    def remove(self, connection: Any) -> None:
        _run(
            connection,
            sqlite=[f"DROP TRIGGER IF EXISTS {name}" for name in self._sqlite_triggers()],
            postgresql=[f"DROP FUNCTION IF EXISTS {self.table}_refuse CASCADE"],
        )

    def in_force(self, connection: Any) -> bool:
        if connection.vendor == "sqlite":
            wanted = set(self._sqlite_triggers())
            query = "SELECT name FROM sqlite_master WHERE type = 'trigger' AND tbl_name = %s"
        else:
            wanted = {f"{self.table}_no_change", f"{self.table}_no_truncate"}
            query = """SELECT tgname FROM pg_trigger
                       WHERE tgrelid = to_regclass(%s) AND tgenabled IN ('O', 'A')"""
        with connection.cursor() as cursor:
            cursor.execute(query, [self.table])
            return wanted <= {name for (name,) in cursor.fetchall()}

    def _sqlite_triggers(self) -> dict[str, str]:
        table = self.table
        clashes = " OR ".join(
            " AND ".join(f"{column} = NEW.{column}" for column in columns)
            for columns in [["id"], *self.unique]
        )
        return {
            f"{table}_no_update": f"UPDATE ON {table}",
            f"{table}_no_delete": f"DELETE ON {table}",
            # INSERT OR REPLACE removes the row that is in its way without firing a delete trigger.
            f"{table}_no_replace": (
                f"INSERT ON {table} WHEN EXISTS (SELECT 1 FROM {table} WHERE {clashes})"
            ),
        }

    def _for_sqlite(self) -> list[str]:
        return [
            f"CREATE TRIGGER {name} BEFORE {when} BEGIN SELECT RAISE(ABORT, '{self.refusal}'); END"
            for name, when in self._sqlite_triggers().items()
        ]

    def _for_postgresql(self) -> list[str]:
        table = self.table
        return [
            f"""CREATE FUNCTION {table}_refuse() RETURNS trigger LANGUAGE plpgsql AS $$
                BEGIN
                    IF TG_OP = 'TRUNCATE' AND NOT EXISTS (SELECT FROM {table}) THEN
                        RETURN NULL;
                    END IF;
                    RAISE integrity_constraint_violation USING MESSAGE = '{self.refusal}';
                END $$""",
            f"""CREATE TRIGGER {table}_no_change BEFORE UPDATE OR DELETE ON {table}
                FOR EACH ROW EXECUTE FUNCTION {table}_refuse()""",
            f"""CREATE TRIGGER {table}_no_truncate BEFORE TRUNCATE ON {table}
                FOR EACH STATEMENT EXECUTE FUNCTION {table}_refuse()""",
        ]


def declared() -> list[AppendOnly]:
    autodiscover_modules("append_only")
    return sorted(_declared, key=lambda each: each.table)


def _run(connection: Any, **by_vendor: list[str]) -> None:
    with connection.cursor() as cursor:
        for statement in by_vendor[connection.vendor]:
            cursor.execute(statement)
