"""A warehouse query that pages like a queryset."""

from collections.abc import Iterator
from typing import Any

from portal.submissions.store import Store
from portal.warehouse import Row, Warehouse


class Rows:
    def __init__(self, warehouse: Warehouse, query: str, order: str, **values: Any) -> None:
        self.warehouse, self.query, self.order, self.values = warehouse, query, order, values

    def count(self) -> int:
        return self.warehouse.value(f"SELECT count(*) FROM ({self.query}\n)", **self.values)

    def __getitem__(self, part: slice) -> list[Row]:
        page = f"LIMIT {part.stop - part.start:d} OFFSET {part.start:d}"
        return [
            self.dress(row) for row in self.warehouse.rows(f"{self._sorted} {page}", **self.values)
        ]

    def __iter__(self) -> Iterator[Row]:
        return map(self.dress, self.warehouse.stream(self._sorted, **self.values))

    @property
    def _sorted(self) -> str:
        return f"FROM ({self.query}\n) ORDER BY {self.order}"

    def dress(self, row: Row) -> Row:
        return row


class StoreRows(Rows):
    """Rows with an `encounter`, each of which gains its `control_number`."""

    def __init__(self, encounters: Store, query: str, order: str, **values: Any) -> None:
        super().__init__(encounters.warehouse, query, order, **values)
        self.encounters = encounters

    def dress(self, row: Row) -> Row:
        encounter = row.get("encounter")
        return row | {"control_number": encounter and self.encounters.control_number(encounter)}
