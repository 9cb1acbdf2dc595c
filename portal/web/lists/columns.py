from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

from django.utils.text import slugify

from portal.web.lists.records import value_at


@dataclass(frozen=True)
class Column:
    """A heading on the page, a column in the export, and a way to sort.

    `value` is a path such as `plan__name`, or a function of the row. A column sorts by its path
    unless `sort` names other fields, or is False. With no value it is left out of the export.
    """

    heading: str
    value: str | Callable[[Any], Any] | None = None
    _: KW_ONLY
    sort: str | tuple[str, ...] | bool = True
    number: bool = False
    state_only: bool = False
    export_only: bool = False
    # For a column of buttons, whose heading only a screen reader needs.
    unseen: bool = False
    # The heading on the page, where programs rely on an older one in the export.
    label: str = ""

    @property
    def key(self) -> str:
        return slugify(self.heading)

    @property
    def sort_fields(self) -> tuple[str, ...]:
        fields = self.value if self.sort is True else self.sort
        if isinstance(fields, str):
            return (fields,)
        return fields if isinstance(fields, tuple) else ()

    def of(self, row: Any) -> Any:
        """The row's value. A model's choice comes in its words, not its key."""
        if not isinstance(self.value, str):
            return self.value(row) if self.value else None
        path, _, name = self.value.rpartition("__")
        owner = value_at(row, path) if path else row
        in_words = getattr(owner, f"get_{name}_display", None)
        return in_words() if in_words else value_at(owner, name)
