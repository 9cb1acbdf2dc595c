"""A plan's data without the years of files that a period's own rows cannot rest on.

It has the files received since the period began, and those few claims of older files that bear on
a row dated in the period or later: see older_claims.sql. Only for such rows does it stand in for the
whole store.
"""

from contextlib import ExitStack
from datetime import date
from pathlib import Path

from measures.engine.claims import INPATIENT
from measures.engine.inputs import FEW_CLAIMS, MEMORY, SQL, PlanData, sql
from portal.submissions.store import CLAIMS_PER_SUBMISSION, Store
from portal.warehouse import Warehouse, open_warehouse

FORMAT = 1
# Fewer older claims than this, or than there are recent ones, are as quick to read as to leave out.
FEWEST_OLDER = 50_000
_PATIENTS = f"""
    SELECT coalesce(member_id, '') FROM received WHERE encounter >= $first AND {INPATIENT}
    UNION SELECT coalesce(member_id, '') FROM older_claims WHERE {INPATIENT}"""


class Recent(PlanData):
    """It has no correction orders and no changes of clocks."""

    def __init__(
        self, warehouse: Warehouse, whole: PlanData, first_file: int, older: dict[str, Path]
    ) -> None:
        self._older = older
        files = [pk for pk in whole.store.files if pk >= first_file]
        own = {"submissions": files, "correction_orders": [], "clock_changes": []}
        super().__init__(warehouse, whole.inputs.model_copy(update=own), whole.rules)
        self.keeps_pages = whole.keeps_pages
        warehouse.confine()

    def _open_store(self) -> Store:
        store = super()._open_store()
        for name, path in self._older.items():
            store.paths[name].append(path)
            self.warehouse.view(f"older_{name}", [path])
            self.warehouse.run(
                f"""ALTER VIEW {name} RENAME TO recent_{name};
                    CREATE VIEW {name} AS FROM recent_{name} UNION ALL BY NAME FROM older_{name}"""
            )
        return store


def first_recent_file(whole: PlanData, since: date) -> int | None:
    """Return the id from which files are recent, or None if leaving out the rest would not pay."""
    files = [file for file in whole.store.files.values() if not file.judges_again]
    first = min((file.pk for file in files if file.received_on >= since), default=0)
    older = sum(file.claims for file in files if file.pk < first)
    return first if older > max(FEWEST_OLDER, whole.claim_count - older) else None


def open_recent(whole: PlanData, since: date, first_file: int, opened: ExitStack) -> Recent:
    warehouse, first = whole.warehouse, first_file * CLAIMS_PER_SUBMISSION
    older = {name: warehouse.scratch / f"older-{name}" for name in ("received", "received_lines")}
    warehouse.run(SQL / "older_claims.sql", first=first, since=since)
    lines = "FROM received_lines WHERE encounter IN (SELECT encounter FROM older_claims)"
    warehouse.save(lines, older["received_lines"], format_version=FORMAT)
    if warehouse.rows(f"FROM ({_PATIENTS}) LIMIT 1", first=first):
        bills = sql(SQL / "older_bills.sql", inpatient=INPATIENT, patients=_PATIENTS)
        warehouse.run(bills, first=first)
    warehouse.save("FROM older_claims", older["received"], format_version=FORMAT)
    claims = sum(file.claims for file in whole.store.files.values() if file.pk >= first_file)
    own = opened.enter_context(open_warehouse(MEMORY, confined=claims <= FEW_CLAIMS))
    return Recent(own, whole, first_file, older)
