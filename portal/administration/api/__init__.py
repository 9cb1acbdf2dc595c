from portal.administration.api.people import (
    Invitation,
    People,
    PeopleFilter,
    PersonSerializer,
    Tokens,
)
from portal.administration.api.plans import ManagedPlans
from portal.administration.api.rulebooks import (
    Draft,
    NewRulebookVersion,
    RulebookVersions,
    RulebookVersionSerializer,
    RuleChange,
    RuleLine,
    WholeRulebookSerializer,
)
from portal.administration.api.setup import Setup
from portal.administration.api.terms import ContractTermSerializer, NewTerm, TermFilter, Terms
from portal.web.api import routes

__all__ = [
    "ROUTES", "ContractTermSerializer", "Invitation", "NewRulebookVersion", "NewTerm", "People",
    "PeopleFilter", "PersonSerializer", "RuleChange", "RuleLine", "RulebookVersionSerializer",
    "RulebookVersions", "TermFilter", "Terms", "WholeRulebookSerializer",
]  # fmt: skip

ROUTES = routes(
    plans=ManagedPlans,
    people=People,
    tokens=Tokens,
    terms=Terms,
    rulebook_versions=RulebookVersions,
    rulebook_draft=Draft,
    setup=Setup,
)
