"""One plan's latest scorecards, with their misses and what is behind pace."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from django.db.models import Q

from measures.models import Result, Scorecard
from measures.scorecards import overview
from measures.selectors import with_counts
from portal.accounts.models import Membership, Plan

MOST_CARDS, MOST_LISTED = 4, 6


@dataclass
class LatestResults:
    """Of `plan`, or else of the membership's own plan."""

    membership: Membership
    plan: Plan | None = None

    @cached_property
    def cards(self) -> list[Scorecard]:
        periods = overview.periods_of(self.membership, self.plan)[:MOST_CARDS]
        cards = with_counts(self.membership).filter(period__in=[str(each) for each in periods])
        if self.plan:
            cards = cards.filter(plan=self.plan)
        return sorted(cards, key=lambda card: periods.index(card.span))

    @cached_property
    def _results(self) -> list[Result]:
        # A quarter can settle long after it ends, so look back as far as the last that has.
        today = self.membership.state.today()
        done = (card.span.end for card in self.cards if not card.too_early)  # type: ignore[attr-defined]
        since = next((end for end in done if end < today), date.min)
        runs = [card.run_id for card in self.cards if card.span.end >= since]
        results = Result.visible_to(self.membership).filter(
            Result.MISSED | Q(pace=Result.Pace.BEHIND), run__in=runs
        )
        results = results.select_related("run").defer("run__inputs")
        return list(results.prefetch_related("run__rulebook"))

    @cached_property
    def all_missed(self) -> list[Result]:
        """Latest first."""
        missed = [result for result in self._results if result.missed]
        return sorted(missed, key=lambda result: result.span.end, reverse=True)

    @cached_property
    def all_behind(self) -> list[Result]:
        """Those that close soonest come first."""
        behind = [result for result in self._results if result.pace == Result.Pace.BEHIND]
        return sorted(behind, key=lambda result: result.span.end)

    @property
    def missed(self) -> list[Result]:
        return self.all_missed[:MOST_LISTED]

    @property
    def behind(self) -> list[Result]:
        return self.all_behind[:MOST_LISTED]
