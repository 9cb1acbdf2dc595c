"""What a section and a page of the menu are, and the conditions on which a role is offered them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

from portal.accounts import files_only
from portal.accounts.models import Membership
from portal.accounts.roles import Permission
from portal.rulebooks import loading
from portal.rulebooks.models import RulebookVersion
from portal.rulebooks.schema import Rulebook


def _own_features(rules: Rulebook) -> list[str]:
    features = {
        "studies": rules.studies,
        "worksheets": rules.reconciliation,
        "standards": rules.standard_setting,
        "claims-to-correct": "correct_rejection" in rules.deadlines,
    }
    return [name for name, present in features.items() if present]


# Each names the optional features that a rulebook calls for. A higher app adds its own.
feature_finders: list[Callable[[Rulebook], Iterable[str]]] = [_own_features]


@lru_cache(maxsize=64)
def _features_of(text: str) -> frozenset[str]:
    """Return a rulebook's features. Finding them builds every measure, so it is done once."""
    rules = loading.parse(text)
    return frozenset(name for find in feature_finders for name in find(rules))


@dataclass
class Reader:
    """The role for which a menu is drawn."""

    membership: Membership

    @cached_property
    def features(self) -> frozenset[str]:
        return _features_of(RulebookVersion.in_force(self.membership.state).text)


Condition = Callable[[Reader], bool]


def state(reader: Reader) -> bool:
    return reader.membership.is_state


def plan(reader: Reader) -> bool:
    return not reader.membership.is_state


def vendor(reader: Reader) -> bool:
    return reader.membership.files_only


def can(permission: Permission) -> Condition:
    return lambda reader: permission in reader.membership.can


def has(feature: str) -> Condition:
    return lambda reader: feature in reader.features


def lacks(feature: str) -> Condition:
    return lambda reader: feature not in reader.features


class Page:
    """A link in a section's own navigation.

    `also` lists the routes that lie under it; a name that ends in `*` is a prefix. With `own_plan`
    the route takes the id of the reader's plan.
    """

    def __init__(
        self, label: str, route: str, *conditions: Condition, also: str = "", own_plan: bool = False
    ) -> None:
        self.label, self.route, self.own_plan = label, route, own_plan
        self.conditions = (plan, *conditions) if own_plan else conditions
        self.patterns = (route, *also.split())

    def is_offered_to(self, reader: Reader) -> bool:
        if vendor(reader) and self.route not in files_only.ROUTES:
            return False
        return all(holds(reader) for holds in self.conditions)

    def closeness_to(self, route: str) -> int:
        """Return 0 if the route is not under this page, and more the more exactly it is named."""
        if route in self.patterns:
            return len(route) + 1
        prefixes = (each[:-1] for each in self.patterns if each.endswith("*"))
        return max((len(each) for each in prefixes if route.startswith(each)), default=0)


@dataclass(frozen=True)
class Section:
    """A link in the primary row, which opens the first of its pages that the role is offered."""

    label: str
    pages: tuple[Page, ...]
    # Where its help link leads: a page of the manual, and perhaps a heading, as "guides/plan#x".
    help_for_state: str = ""
    help_for_plan: str = ""
    label_for_plan: str = ""
    # A section that is not primary is reached from the masthead.
    primary: bool = True
