"""Leave claims out of measures, visibly: for a state outage or an approved exception."""

from collections.abc import Sequence
from datetime import date

from django.db import transaction

from measures.models import Exclusion
from portal import signals
from portal.accounts.models import Member, Plan, State
from portal.activity import audit


@transaction.atomic
def leave_out(
    *,
    state: State,
    plan: Plan | None,
    label: str,
    by: Member,
    url: str = "",
    measures: Sequence[str] = (),
    claim_ids: Sequence[str] = (),
    claim_type: str = "",
    served_from: date | None = None,
    served_to: date | None = None,
    received_from: date | None = None,
    received_to: date | None = None,
) -> Exclusion:
    """Call it from an action that has checked who may do so. See Exclusion for the arguments."""
    exclusion = Exclusion.unscoped.create(
        state=state,
        plan=plan,
        label=label,
        url=url,
        by=by,
        measures=list(measures),
        claim_ids=list(claim_ids),
        claim_type=claim_type,
        served_from=served_from,
        served_to=served_to,
        received_from=received_from,
        received_to=received_to,
    )
    audit.record("exclusion.recorded", by=by, about=exclusion)
    for affected in [plan] if plan else state.plans.all():
        signals.data_changed.send(Plan, plan=affected, months=None)
    return exclusion
