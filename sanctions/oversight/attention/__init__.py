"""What needs a person's attention: their to-dos, and what is wrong though no to-do says so."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from measures.scorecards.latest import LatestResults
from portal.accounts.models import Membership
from sanctions.ledger.reports.exposure import Exposure
from sanctions.oversight.attention import files, money, ranking, results, todos
from sanctions.oversight.attention.ranking import Concern


@dataclass
class Attention:
    """For the plans of `exposure`, in a number of queries that does not grow with them."""

    exposure: Exposure

    @property
    def membership(self) -> Membership:
        return self.exposure.member

    @cached_property
    def latest(self) -> LatestResults:
        """Return the results of the one plan that this is about."""
        return LatestResults(self.membership, self.exposure.plan)

    @cached_property
    def ranked(self) -> Sequence[Concern]:
        exposure, today = self.exposure, self.membership.state.today()
        due = [*todos.concerns(exposure), *results.to_finalize(exposure, today)]
        found = [
            *due,
            *money.concerns(exposure, due),
            *files.concerns(exposure, today),
            *results.data_quality(exposure),
        ]
        if not self.membership.is_state:
            found += results.missed(self.latest)
        return ranking.ranked(found, today)

    @cached_property
    def first(self) -> list[Concern]:
        """Return those that are shown without asking for the whole list."""
        return ranking.above_the_fold(self.ranked)

    @property
    def with_restrictions(self) -> list[Concern]:
        """Return the whole list, for a reader who has no banner of the restrictions in force."""
        return [*money.restrictions(self.exposure), *self.ranked]

    @property
    def more_overdue(self) -> int:
        return sum(c.overdue for c in self.ranked) - sum(c.overdue for c in self.first)
