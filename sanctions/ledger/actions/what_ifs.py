"""Try a draft rulebook on a past period."""

from django.db import transaction

from portal import jobs
from portal.accounts.models import Membership
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.periods import Period
from portal.problems import BadInput
from portal.rulebooks import loading
from portal.rulebooks.models import RulebookVersion
from sanctions.ledger.models import Trial
from sanctions.ledger.what_if import run_what_if


@transaction.atomic
def start_what_if(*, text: str, period: Period, by: Membership) -> Trial:
    by.require(Permission.RUN_MEASURES)
    loading.parse(text, "draft")
    if period.start > by.state.today():
        raise BadInput.at("period", "future", "Choose a period that has begun.")
    what_if = Trial.unscoped.create(
        state=by.state,
        text=text,
        against=RulebookVersion.in_force(by.state),
        period=str(period),
        by=by,
    )
    audit.record("trial.started", by=by, about=what_if, period=period)
    jobs.enqueue(run_what_if, lane=f"trials:{by.state_id}", trial_id=what_if.pk)
    return what_if
