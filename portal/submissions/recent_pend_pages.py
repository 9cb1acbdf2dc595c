"""Pages of a plan's pends that this process has lately worked out.

Programs poll that list, and it changes only with what `basis_of` reads. The pages name members, so
they stay in the process's own memory, and never go to the shared cache.
"""

import hashlib
from collections.abc import Callable
from typing import Any

from django.core.cache.backends.locmem import LocMemCache

from portal.accounts.models import Plan
from portal.rulebooks.models import HolidayEdit, RulebookVersion
from portal.submissions import store
from portal.submissions.models import ClockChange, CorrectionOrder

_pages = LocMemCache(__name__, {"TIMEOUT": 15 * 60, "OPTIONS": {"MAX_ENTRIES": 100}})


def basis_of(plan: Plan) -> str:
    """Return a digest of everything from which the plan's work list and its deadlines come."""
    orders = CorrectionOrder.unscoped.filter(plan=plan).order_by("pk")
    changes = ClockChange.unscoped.filter(plan=plan).order_by("pk")
    holidays = HolidayEdit.unscoped.filter(state=plan.state_id).order_by("day")
    parts = (
        plan.pk,
        plan.state.today(),
        list(store.submissions_of(plan).values_list("pk", "claims_file")),
        store.deleted_pends(plan),
        list(orders.values_list("pk", "encounter", "ordered_on", "withdrawn_on")),
        list(changes.values_list("pk", "encounter", "action", "changed_on")),
        list(holidays.values_list("day", "day_off")),
    )
    rules = RulebookVersion.in_force(plan.state).text
    return hashlib.sha256(f"{parts!r}{rules}".encode()).hexdigest()


def remembered(plan: Plan, address: str, work_out: Callable[[], Any]) -> Any:
    basis = basis_of(plan)
    key = hashlib.sha256(f"{basis}{address}".encode()).hexdigest()
    if (page := _pages.get(key)) is None:
        page = work_out()
        if basis_of(plan) == basis:  # or a file landed while it was being worked out
            _pages.set(key, page)
    return page
