from django.db import transaction

from portal import signals
from portal.accounts.models import Member, Plan, State
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.rulebooks import loading
from portal.rulebooks.models import RulebookVersion


@transaction.atomic
def create_state(*, rulebook: str, slug: str = "", synthetic: bool = False) -> State:
    """Set a state up on a shipped rulebook, or on the one at a path."""
    text = loading.read_text(rulebook)
    rules = loading.parse(text)
    state = State.unscoped.create(
        slug=slug or rules.key,
        name=rules.state,
        agency=rules.agency,
        time_zone=rules.calendar.time_zone,
        synthetic=synthetic,
    )
    version = state.rulebooks.create(number=1, text=text)
    audit.record("rulebook.adopted", by=None, about=version)
    return state


@transaction.atomic
def publish_rulebook(*, by: Member, text: str, reason: str) -> RulebookVersion:
    by.require(Permission.MANAGE_STATE)
    loading.parse(text)
    state = by.state.locked()
    number = RulebookVersion.in_force(state).number + 1
    version = state.rulebooks.create(number=number, text=text, reason=reason, published_by=by)
    audit.record("rulebook.published", by=by, about=version)
    for plan in state.plans.all():
        signals.data_changed.send(Plan, plan=plan, months=None)
    return version
