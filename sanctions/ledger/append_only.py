"""Triggers that refuse to change or remove a ledger entry, whoever asks.

SQLite drops a table's triggers when a migration rebuilds it, so such a migration calls `install`.
"""

from typing import Any

_REFUSAL = "The ledger is append-only. Book an adjusting entry instead."
_SQLITE = {
    "ledger_entry_no_update": "UPDATE ON ledger_entry",
    "ledger_entry_no_delete": "DELETE ON ledger_entry",
    # INSERT OR REPLACE removes the row that is in its way without firing a delete trigger.
    "ledger_entry_no_replace": """INSERT ON ledger_entry WHEN EXISTS (
        SELECT 1 FROM ledger_entry WHERE id = NEW.id OR cancels_id = NEW.cancels_id)""",
}
_POSTGRESQL = [
    f"""CREATE FUNCTION ledger_entry_refuse() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN
            IF TG_OP = 'TRUNCATE' AND NOT EXISTS (SELECT FROM ledger_entry) THEN
                RETURN NULL;
            END IF;
            RAISE integrity_constraint_violation USING MESSAGE = '{_REFUSAL}';
        END $$""",
    """CREATE TRIGGER ledger_entry_no_change BEFORE UPDATE OR DELETE ON ledger_entry
       FOR EACH ROW EXECUTE FUNCTION ledger_entry_refuse()""",
    """CREATE TRIGGER ledger_entry_no_truncate BEFORE TRUNCATE ON ledger_entry
       FOR EACH STATEMENT EXECUTE FUNCTION ledger_entry_refuse()""",
]


def install(connection: Any) -> None:
    remove(connection)
    sqlite = [
        f"CREATE TRIGGER {name} BEFORE {when} BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END"
        for name, when in _SQLITE.items()
    ]
    _run(connection, sqlite=sqlite, postgresql=_POSTGRESQL)


def remove(connection: Any) -> None:
    _run(
        connection,
        sqlite=[f"DROP TRIGGER IF EXISTS {name}" for name in _SQLITE],
        postgresql=["DROP FUNCTION IF EXISTS ledger_entry_refuse CASCADE"],
    )


def _run(connection: Any, **by_vendor: list[str]) -> None:
    with connection.cursor() as cursor:
        for statement in by_vendor[connection.vendor]:
            cursor.execute(statement)
