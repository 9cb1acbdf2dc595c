"""Lists that sort, filter, page and export. `portal/submissions/lists.py` shows how to declare one."""

from portal.web.lists.columns import Column
from portal.web.lists.filters import Choice, Day, OfPlan, Search, Show
from portal.web.lists.listing import Listing, searching

__all__ = ["Choice", "Column", "Day", "Listing", "OfPlan", "Search", "Show", "searching"]
