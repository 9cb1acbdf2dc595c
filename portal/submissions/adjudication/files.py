"""The files whose claims are in the warehouse: one, or several that are judged in one pass."""

from collections.abc import Sequence
from dataclasses import dataclass

from portal.submissions.models import Submission
from portal.submissions.store import CLAIMS_PER_SUBMISSION
from portal.warehouse import Warehouse


@dataclass(frozen=True)
class FileAtHand:
    submission: Submission
    units: Sequence[int]
    # The `n` of its first claim is one more than this.
    claims_before: int = 0


def list_files(files: Sequence[FileAtHand], warehouse: Warehouse) -> None:
    """Create `unit_files`, which has each unit's file. `n + to_encounter` is a claim's encounter."""
    warehouse.load(
        "unit_files",
        """unit INTEGER, judged_in BIGINT, received_on DATE, to_encounter BIGINT, prefix VARCHAR""",
        [
            (
                unit,
                sent.pk,
                sent.first_sending.received_on,
                sent.first_sending.pk * CLAIMS_PER_SUBMISSION - file.claims_before,
                None if sent.dry_run else sent.control_prefix,
            )
            for file in files
            for sent in [file.submission]
            for unit in file.units
        ],
    )
