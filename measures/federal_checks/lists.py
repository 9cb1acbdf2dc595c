from dataclasses import dataclass

from measures.federal_checks import wording
from portal.rulebooks.schema.packs import PRIORITIES, Check
from portal.web.lists import Choice, Column, Listing, Search


@dataclass(frozen=True)
class ListedCheck:
    check: Check
    # Whether the rulebook in force has it among its own measures, and how it is used today.
    is_a_measure: bool
    use: str

    @property
    def rank(self) -> int:
        return PRIORITIES.index(self.check.priority)


class CheckList(Listing):
    title = "Federal checks"
    sort = "priority"
    columns = [
        Column("Check", "check__title"),
        Column("Definition", "check__definition", export_only=True),
        Column("CMS's id", "check__id"),
        Column("Priority", lambda row: row.check.priority.capitalize(), sort="rank"),
        Column("CMS's range", lambda row: wording.range_of(row.check)),
        Column("Use", "use"),
    ]
    words = Search("check__title", "check__id", label="Title or id")
    group = Choice("check__group", label="Claims")
    priority = Choice("check__priority", choices=[(each, each.capitalize()) for each in PRIORITIES])

    def adjust_filters(self) -> None:
        self.offer("group")
