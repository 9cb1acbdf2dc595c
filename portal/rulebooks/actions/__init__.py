from django.db import transaction

from portal import signals
from portal.accounts.models import Membership, Plan, State
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.rulebooks import documents, loading
from portal.rulebooks.models import RulebookVersion
from portal.rulebooks.schema import Rulebook


@transaction.atomic
def create_state(*, rulebook: str, slug: str = "", synthetic: bool = False) -> State:
    """Set a state up on a shipped rulebook, or on the one at a path."""
    return adopt_rulebook(text=loading.read_text(rulebook), slug=slug, synthetic=synthetic)


@transaction.atomic
def adopt_rulebook(*, text: str, slug: str = "", synthetic: bool = False) -> State:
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
def publish_rulebook(*, by: Membership, text: str, reason: str) -> RulebookVersion:
    by.require(Permission.MANAGE_STATE)
    rules = documents.checked(text, "rulebook")
    state = by.state.locked()
    earlier = RulebookVersion.in_force(state)
    _carry_over(state, earlier.rules, rules)
    number = earlier.number + 1
    version = state.rulebooks.create(number=number, text=text, reason=reason, published_by=by)
    audit.record("rulebook.published", by=by, about=version)
    for plan in state.plans.all():
        signals.data_changed.send(Plan, plan=plan, months=None)
    return version


def _carry_over(state: State, before: Rulebook, after: Rulebook) -> None:
    """Only what this version changes: the time zone can also be set on its own page."""
    for name, was, now in (
        ("name", before.state, after.state),
        ("agency", before.agency, after.agency),
        ("time_zone", before.calendar.time_zone, after.calendar.time_zone),
    ):
        if was != now:
            setattr(state, name, now)
            state.save(update_fields=[name])
