"""What a certifier attests to: a file's claims, dollars and dates of service."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass
from datetime import date
from decimal import Decimal

from django.core.cache import cache

from portal import storage
from portal.submissions.models import Submission
from portal.warehouse import open_warehouse
from portal.wording import day

_REMEMBERED_SECONDS = 7 * 24 * 3600
# A void takes a payment back, so the amount that it repeats is no part of what the plan paid.
_TOTALS = """
    SELECT sum(paid) FILTER (frequency IS DISTINCT FROM '8') AS paid,
           min(start_date) AS served_from, max(greatest(start_date, end_date)) AS served_to
    FROM one_file"""


@dataclass(frozen=True)
class FileTotals:
    # None if no claim in the file says what was paid.
    paid: Decimal | None
    served_from: date | None
    served_to: date | None

    @property
    def served(self) -> str:
        days = dict.fromkeys(filter(None, [self.served_from, self.served_to]))
        return " to ".join(map(day, days))


def totals_of(submissions: Iterable[Submission]) -> dict[int, FileTotals]:
    """Return them by id. A stored file never changes, so each is added up once."""
    keys = {each.pk: f"file-totals:{each.claims_file}" for each in submissions if each.claims_file}
    known = cache.get_many(keys.values())
    if missing := set(keys.values()) - known.keys():
        with open_warehouse() as warehouse:
            for key in missing:
                path = storage.path_of(key.partition(":")[2])
                warehouse.view("one_file", [path])
                known[key] = astuple(FileTotals(**warehouse.row(_TOTALS)))
                cache.set(key, known[key], _REMEMBERED_SECONDS)
    return {pk: FileTotals(*known[key]) for pk, key in keys.items()}
