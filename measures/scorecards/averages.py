"""The state average: the mean of the plans' exact rates, with each plan counting once.

It is held back from a plan that could take its own rate out and be left with another's. rivals.py
does the same for the statewide figures within a plan's own results.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from django.db.models import CharField
from django.db.models.functions import Cast

from measures.models import Result, Scorecard
from portal.accounts.models import Membership
from portal.periods import Period
from portal.rounding import half_up
from portal.rulebooks.models import rules_of

# A measure, a period and a stratum.
Key = tuple[str, str, str]
# With a run's id, it keys what is remembered of the run. A restored database can reuse the id.
COMPUTED_AT = Cast("run__computed_at", CharField())


class _Average(NamedTuple):
    mean: Decimal
    settled: bool
    # The plans that could work out another's rate from it. None stands for those with no rate.
    telling: frozenset[int | None]
    rated: frozenset[int]

    def may_be_seen_by(self, plan: int | None) -> bool:
        """While a period runs, the average moves with each plan's file and shows its effect."""
        if plan is None:
            return True
        return self.settled and (plan if plan in self.rated else None) not in self.telling


card_of = Scorecard.period_holding


def state_averages(
    member: Membership, cards: Collection[Period], measures: Collection[str] | None = None
) -> dict[Key, Decimal]:
    """Those that the member may see, from the results that stand on these periods' scorecards."""
    current = Scorecard.unscoped.filter(
        plan__state=member.state_id, period__in={str(card) for card in cards}
    )
    runs = defaultdict(set)
    for row in current.values_list("period", "run", "plan", COMPUTED_AT):
        runs[row[0]].add(row[1:])
    pooled = set() if member.is_state else _against_state(member)
    return {
        key: average.mean
        for of_card in runs.values()
        for key, average in _averages(frozenset(of_card)).items()
        if (measures is None or key[0] in measures)
        and key[0] not in pooled
        and average.may_be_seen_by(member.plan_id)
    }


def _against_state(member: Membership) -> set[str]:
    """With the pooled rate that a plan sees, their mean could be solved for its rivals' counts."""
    measures = rules_of(member.state).measures
    return {key for key, measure in measures.items() if measure.kind == "pmpm_against_state"}


@lru_cache(maxsize=256)
def _averages(runs: frozenset[tuple[int, int, str]]) -> dict[Key, _Average]:
    """A run's results never change, so these hold for as long as the same runs stand."""
    plans = {run: plan for run, plan, _ in runs}
    scored = Result.unscoped.filter(run__in=plans).exclude(status=Result.Status.NOT_APPLICABLE)
    rates = defaultdict(list)
    fields = "measure", "period", "stratum", "run", "exact", "value", "settled"
    for row in scored.order_by().values_list(*fields):
        rates[row[:3]].append(row[3:])
    return {key: _average(found, plans) for key, found in rates.items() if len(found) > 1}


def _average(rates: list[Any], plans: dict[int, int]) -> _Average:
    runs, exact, values, settled = zip(*rates, strict=True)
    own: dict[int | None, float] = {
        plans[run]: float(value) for run, value in zip(runs, values, strict=True)
    }
    # Where the others average 0 or 100, each of them has just that.
    at_an_end = {end: sum(rate == end for rate in own.values()) for end in (0, 100)}
    telling = set()
    for plan in [*own, None]:
        others = len(own) - (plan in own)
        if others < 2 or any(n - (own.get(plan) == end) == others for end, n in at_an_end.items()):
            telling.add(plan)
    places = max(len(value.partition(".")[2]) for value in values)
    rated = frozenset(plans[run] for run in runs)
    return _Average(mean(exact, places), all(settled), frozenset(telling), rated)


def mean(exact: Sequence[str], places: int) -> Decimal:
    """Rounded half up. Adding fifty fractions is slow, so floats do it unless a tie is near."""
    parts = (rate.partition("/") for rate in exact)
    rough = math.fsum(int(over) / int(under or 1) for over, _, under in parts) / len(exact)
    units = rough * 10**places
    if abs(units % 1 - 0.5) > 1e-3 and abs(units) < 1e11:
        return Decimal(round(units)).scaleb(-places)
    return half_up(sum(map(Fraction, exact), Fraction(0)) / len(exact), places)
