"""Every change on one page of the queue, sent together."""

from collections.abc import Iterable
from typing import Any

from django import forms

from portal.accounts.models import Membership
from portal.activity.models import Todo

NOBODY = "nobody"


class QueueForm(forms.Form):
    """Each row sends `reviewer-ID` and `was-ID`. Rows that are `checked` go to `checked_to`.

    Only the rows that the person changed count, so a stale page undoes nobody else's assignments.
    """

    def __init__(self, *args: Any, work: Iterable[Todo], reviewers: Iterable[Membership]) -> None:
        super().__init__(*args)
        self.work = {str(todo.pk): todo for todo in work}
        self.reviewers: dict[str, Membership | None] = {str(each.pk): each for each in reviewers}
        self.reviewers |= {"": None, NOBODY: None}
        self.checked_to = self.data.get("checked_to", "")
        self.checked = self.data.getlist("checked")  # type: ignore[attr-defined]

    def _asked(self) -> dict[str, str]:
        rows = (name.removeprefix("was-") for name in self.data if name.startswith("was-"))
        chosen = {row: self.data.get(f"reviewer-{row}", self.data[f"was-{row}"]) for row in rows}
        changed = {row: to for row, to in chosen.items() if to != self.data[f"was-{row}"]}
        return changed | dict.fromkeys(self.checked if self.checked_to else (), self.checked_to)

    def assignments(self) -> dict[Todo, Membership | None]:
        return {
            self.work[row]: self.reviewers[to]
            for row, to in self._asked().items()
            if row in self.work and to in self.reviewers
        }

    def gone(self) -> int:
        """Return how many of the changes name work or a reviewer that has since left the queue."""
        return len(self._asked()) - len(self.assignments())
