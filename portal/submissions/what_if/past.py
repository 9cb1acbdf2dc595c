"""Find what a file was judged against when it came, so that only the rules differ the second time.

The audit trail has the order in which things took effect. Times of receipt do not, because history
is loaded after the fact.
"""

import math

from portal.accounts.models import Plan
from portal.activity.models import AuditEvent
from portal.reference_data import code_lists
from portal.reference_data.models import Snapshot
from portal.submissions.adjudication.outcomes import Basis
from portal.submissions.models import PendDeletion, Submission


def _place_of_withdrawal(snapshot: Snapshot, withdrawals: list[AuditEvent]) -> int:
    """A list of editions that came from no upload follows the withdrawal of one."""
    return max((event.pk for event in withdrawals if event.at <= snapshot.created_at), default=0)


class Past:
    def __init__(self, plan: Plan) -> None:
        events = AuditEvent.unscoped.filter(state=plan.state_id)

        def places(verb: str, **about: object) -> dict[int, int]:
            return dict(events.filter(verb=verb, **about).values_list("about_id", "pk"))

        self._processed = places("submission.processed", plan=plan)
        approved = places("pend_deletion.approved", plan=plan)
        deletions = PendDeletion.unscoped.filter(plan=plan, status=PendDeletion.Status.APPROVED)
        self._deletions = [(approved.get(each.pk, 0), each.encounter) for each in deletions]
        loaded = places("reference_file.loaded")
        agreed = list(events.filter(plan=plan, verb="member_list.agreed"))
        kinds = ["enrollment", "providers", code_lists.KIND]
        tables = Snapshot.unscoped.filter(state=plan.state_id, kind__in=kinds)
        withdrawals = list(events.filter(verb="code_list.withdrawn").order_by("pk"))
        # The plan's own come after the state's shared ones, and so take their place.
        self._snapshots = [
            (
                _place_of_withdrawal(snapshot, withdrawals)
                if snapshot.kind == code_lists.KIND and not snapshot.source_id
                else snapshot.place_in_trail(loaded, agreed),
                snapshot,
            )
            for owner in (None, plan)
            for snapshot in tables.filter(plan=owner).order_by("pk")
        ]

    def basis_of(self, file: Submission, earlier: list[Submission]) -> Basis:
        judged = self._processed.get(file.pk, math.inf)
        return Basis(
            earlier,
            [encounter for place, encounter in self._deletions if place < judged],
            {snapshot.kind: snapshot for place, snapshot in self._snapshots if place < judged},
        )
