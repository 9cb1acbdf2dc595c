"""Store what the warehouse has judged: a file of claims, of lines and of edits for a submission."""

from collections.abc import Sequence

from portal import storage
from portal.submissions.models import Submission
from portal.submissions.store import CLAIMS_PER_SUBMISSION, FORMAT
from portal.warehouse import Warehouse

_BY_SUBMISSION = {
    "edits": "SELECT judged_in AS part, serial AS n, * EXCLUDE (judged_in, n, serial) FROM found_edits",
    "claims": "SELECT judged_in AS part, * FROM claims_to_store",
    "lines": f"SELECT encounter // {CLAIMS_PER_SUBMISSION} AS part, * FROM lines_to_store",
}
# The views that it saves.
TO_STORE = tuple(f"{table}_to_store" for table in _BY_SUBMISSION)


def keep_judged(submissions: Sequence[Submission], warehouse: Warehouse) -> None:
    """Give each submission the keys of its files. A dry run keeps only what the edits found."""
    first = submissions[0]
    for table in ("edits",) if first.dry_run else ("edits", "claims", "lines"):
        whole, parts = warehouse.scratch / f"{table}.parquet", {}
        if len(submissions) == 1:
            warehouse.save(f"FROM {table}_to_store", whole, format_version=FORMAT)
        else:
            parts = warehouse.save_parts(_BY_SUBMISSION[table], format_version=FORMAT)
            if len(parts) < len(submissions):
                warehouse.save(f"FROM {table}_to_store LIMIT 0", whole, format_version=FORMAT)
        for submission in submissions:
            path = parts.get(submission.pk, whole)
            stored = storage.keep_file(first.plan.state_id, f"plan-{first.plan_id}", path)
            setattr(submission, f"{table}_file", stored.key)
