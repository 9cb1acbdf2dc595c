"""What a report covers, and what its edition may show."""

from dataclasses import dataclass, field
from functools import cached_property

from django.db import models
from django.db.models import QuerySet

from measures.models import Result, Scorecard
from measures.scorecards import publication
from measures.scorecards.disclosure import Hidden
from portal.accounts.models import Membership, Plan
from portal.periods import Period
from portal.rulebooks.models import rules_of
from portal.rulebooks.schema import Rulebook

_NOTHING = Hidden(False, False, False, False, False)
_EVERYTHING = Hidden(True, True, True, True, True)


class Edition(models.TextChoices):
    INTERNAL = "internal", "Internal"
    PUBLIC = "public", "Public"


@dataclass
class Scope:
    membership: Membership
    period: Period
    public: bool
    _hidden: dict[Period, dict[int, Hidden]] = field(default_factory=dict)

    @cached_property
    def plans(self) -> dict[int, Plan]:
        """By name. A plan that had no members yet is left out."""
        plans = Plan.visible_to(self.membership).exclude(start_date__gt=self.period.end)
        return {plan.pk: plan for plan in plans}

    def all_cards(self, period: Period) -> QuerySet[Scorecard]:
        """Return a quarter's scorecards, or a year's with those of its quarters."""
        periods = {str(each) for each in (period, *period.held("quarter"))}
        cards = Scorecard.visible_to(self.membership).filter(period__in=periods)
        return cards.filter(plan__in=list(self.plans), run__isnull=False)

    def cards(self, period: Period) -> QuerySet[Scorecard]:
        """Return those that the edition may use. The public sees final results only."""
        cards = self.all_cards(period)
        return cards.filter(run__final_version__isnull=False) if self.public else cards

    def results(self, period: Period) -> QuerySet[Result]:
        runs = self.cards(period).values("run")
        return Result.visible_to(self.membership).filter(run__in=runs)

    def hidden(self, result_id: int, period: Period) -> Hidden:
        """Return what must not be shown of a result. `period` is its own, or one that holds it."""
        if not self.public:
            return _NOTHING
        year = self.rules.calendar.year_of(Scorecard.period_holding(period))
        if year not in self._hidden:
            self._hidden[year] = publication.hidden_in_year(self.membership, year)
        return self._hidden[year].get(result_id, _EVERYTHING)

    @cached_property
    def rules(self) -> Rulebook:
        return rules_of(self.membership.state)
