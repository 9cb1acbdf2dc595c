"""Fill a plan's store quickly, with altered copies of a submission that went through intake."""

import copy
import hashlib
from datetime import timedelta

from django.db import transaction

from portal import storage
from portal.periods import Period
from portal.reference_data import snapshots
from portal.submissions import store
from portal.submissions.models import Submission
from portal.submissions.store import compaction
from portal.warehouse import open_warehouse

_CHANGES = {
    "claims": """encounter + shift AS encounter, chain + shift AS chain, part AS judged_in,
                 replaces + shift AS replaces, duplicate_of + shift AS duplicate_of,
                 list_transform(corrects, lambda each: each + shift) AS corrects,
                 part || '-' || claim_id AS claim_id, part || '-' || payer_claim_id AS payer_claim_id,
                 member_id || member AS member_id, md5(fingerprint::VARCHAR || part)::UUID AS fingerprint,
                 received_on - days AS received_on,""",
    "lines": "encounter + shift AS encounter, claim_start_date - days AS claim_start_date,",
}
_DATES = (
    "start_date - days AS start_date, end_date - days AS end_date, paid_date - days AS paid_date"
)
_CLAIMS_AT_ONCE = 20_000


def store_copies(seed, copies):
    """Each has the seed's days, and members of its own."""
    _store(seed, seed.plan, [(0, f"-{number}") for number in range(copies)])
    compaction.bring_up_to_date(seed.plan)


def store_daily_copies(seed, plan, days):
    """One for each of the days before the seed, with its members. They are compacted as intake would."""
    _store(seed, plan, [(before, "") for before in range(days, 0, -1)])
    compaction.bring_up_to_date(plan)


@transaction.atomic
def _store(seed, plan, changes):
    enrollment = snapshots.in_force(plan)["enrollment"]
    twins = Submission.unscoped.bulk_create(
        _twin(seed, plan, enrollment, *change) for change in changes
    )
    copies = [
        (twin.pk, (twin.pk - seed.pk) * store.CLAIMS_PER_SUBMISSION, *change)
        for twin, change in zip(twins, changes, strict=True)
    ]
    at_once = max(1, _CLAIMS_AT_ONCE // seed.claims)
    for start in range(0, len(copies), at_once):
        with open_warehouse() as warehouse:
            columns = "part BIGINT, shift BIGINT, days INTEGER, member VARCHAR"
            warehouse.load("copies", columns, copies[start : start + at_once])
            for table, replaced in _CHANGES.items():
                warehouse.view(table, [storage.path_of(getattr(seed, f"{table}_file"))])
                query = f"SELECT part, t.* REPLACE ({replaced} {_DATES}) FROM {table} t, copies"
                for pk, path in warehouse.save_parts(query, format_version=store.FORMAT).items():
                    key = storage.keep_file(plan.state_id, "copies", path).key
                    Submission.unscoped.filter(pk=pk).update(**{f"{table}_file": key})


def _twin(seed, plan, enrollment, days, member):
    twin, earlier = copy.copy(seed), timedelta(days)
    twin.pk, twin.plan, twin.x12_claims = None, plan, 0
    twin.enrollment_checked = enrollment.pk
    twin.sha256 = hashlib.sha256(f"{plan.pk} {days} {member}".encode()).hexdigest()
    twin.received_on, twin.received_at = seed.received_on - earlier, seed.received_at - earlier
    twin.months = [
        str(Period.containing(twin.received_on - timedelta(d), "month")) for d in (34, 5)
    ]
    return twin
