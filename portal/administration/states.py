"""Find the state that a command names."""

from django.utils.text import slugify

from portal.accounts.models import State
from portal.problems import BadInput
from portal.rulebooks import loading
from portal.rulebooks.actions import create_state


def state_named(name: str, rulebook: str | None) -> State:
    """A state by its slug, name or postal code. A new one is set up if it has a rulebook."""
    wanted = name.strip().lower()
    states = list(State.unscoped.order_by("pk"))
    for names_of in (
        lambda state: [state.slug],
        lambda state: [state.name, state.rulebooks.latest("number").rules.calendar.holidays or ""],
    ):
        for state in states:
            if wanted in map(str.lower, names_of(state)):
                return state
    slug = slugify(wanted)[:50]
    if slug and (rulebook or slug in loading.shipped_keys()):
        return create_state(rulebook=rulebook or slug, slug=slug)
    known = ", ".join(state.slug for state in states) or "none yet"
    message = f"There is no such state (there are: {known}). To set it up, give its --rulebook."
    raise BadInput.at(name, "unknown_state", message)
