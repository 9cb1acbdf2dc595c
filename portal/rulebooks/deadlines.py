"""A state's deadlines, by its rulebook and its holidays."""

from collections.abc import Container
from datetime import date

from portal.accounts.models import State
from portal.rulebooks.models import rules_of


def days_off(state: State) -> Container[date]:
    return rules_of(state).calendar.public_holidays()


def due_date(state: State, deadline: str, start: date) -> date:
    """The last day of the rulebook's deadline of that name. It ends at the state's midnight."""
    return rules_of(state).deadlines[deadline].after(start, days_off(state))
