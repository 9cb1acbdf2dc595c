"""The claims of a file that failed only because the state's enrollment came after them."""

from pathlib import Path

from portal.registry import snapshots
from portal.submissions import store
from portal.submissions.models import Submission
from portal.warehouse import Warehouse


def count_in(submission: Submission) -> int:
    if not submission.failed_for_enrollment:
        return 0
    with store.open_store(submission.plan) as encounters:
        enrollment = snapshots.in_force(submission.plan).get("enrollment")
        snapshots.attach(encounters.warehouse, "enrollment", enrollment)
        _find(submission, encounters.warehouse)
        return encounters.warehouse.value("SELECT count(*) FROM resendable")


def keep_only_those_of(first: Submission, warehouse: Warehouse) -> int:
    """The warehouse has the file read again, the store and enrollment. Returns the claims left."""
    _find(first, warehouse)
    warehouse.run(
        """DELETE FROM claims WHERE (n, claim_id) NOT IN (FROM resendable) OR claim_id IS NULL;
           DELETE FROM sent_lines WHERE n NOT IN (SELECT n FROM claims);
           DELETE FROM faults WHERE n NOT IN (SELECT n FROM claims)"""
    )
    return warehouse.value("SELECT count(*) FROM claims")


def _find(submission: Submission, warehouse: Warehouse) -> None:
    query = Path(__file__).with_suffix(".sql").read_text(encoding="utf-8")
    warehouse.run(
        f"CREATE TABLE resendable AS {query}",
        submission=submission.pk,
        size=store.CLAIMS_PER_SUBMISSION,
        prefix=submission.control_prefix,
    )
