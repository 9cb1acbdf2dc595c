"""The columns and filters of the list of saved mappings."""

from portal.mappings.actions import layouts
from portal.web.lists import Column, Listing, OfPlan, Search


class MappingList(Listing):
    title = "Column mappings"
    sort = "-saved"
    columns = [
        Column("Layout", "name"),
        Column("Plan", "plan__name", state_only=True),
        Column("Holds", lambda mapping: layouts()[mapping.table].title, sort="table"),
        Column("Saved", "saved_at"),
        Column("Status", lambda m: "Retired" if m.retired_at else "In use", sort="retired_at"),
    ]
    name = Search("name", label="Name")
    plan = OfPlan()
