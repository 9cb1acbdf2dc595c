"""Withhold from a plan the figures in its own results that would give away another plan's.

A plan knows its own counts, and enrollment is public. So a rate or a benchmark that pools it with
only one other plan tells it that plan's figure. The stored result is whole, and the state sees it.
"""

from functools import cache, cached_property
from typing import Any

from measures.kinds import kind_of
from measures.kinds.data_quality import statewide
from measures.kinds.data_quality.coding_depth import CodingDepth
from measures.kinds.data_quality.per_member import AgainstState
from measures.models import Result
from portal.accounts.models import Plan
from portal.accounts.viewer import Viewer
from portal.periods import Period
from portal.rulebooks.models import rules_of
from portal.rulebooks.schema import Rulebook
from portal.submissions import store

_FEWEST_OTHERS = 2
_RATE_NOTE = (
    "The rate is not shown, because with so few plans in this line of business it would reveal "
    "another plan's count. The state sees it, and the status is based on it."
)
_STANDARD_NOTE = "The benchmark is not shown, because it would reveal another plan's figure."


class Rivals:
    """The other plans of one plan's state. Each look-up is made once, however many results ask."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self._numerators = cache(self._load_numerators)
        self._files = cache(lambda other: list(store.counted(other, plan.state.today())))

    @cached_property
    def _rules(self) -> Rulebook:
        return rules_of(self.plan.state)

    @cached_property
    def _others(self) -> list[Plan]:
        return list(self.plan.state.plans.exclude(pk=self.plan.pk))

    def rate_reveals_one(self, result: Result) -> bool:
        if "statewide_pmpm" not in result.extra:
            return False
        measure = self._rules.measures.get(result.measure)
        kind = kind_of(measure) if measure else None
        peers = (kind if isinstance(kind, AgainstState) else AgainstState()).peers_among(
            self._others, self.plan
        )
        numerators, pooled = self._numerators(result.measure), 0
        for peer in peers:
            if (key := (peer.pk, result.period, result.stratum)) in numerators:
                pooled += bool(numerators[key])
            else:
                pooled += self._has_encounters(peer, result.span)
        return bool(peers) and pooled < _FEWEST_OTHERS

    def standard_reveals_one(self, result: Result) -> bool:
        if not (result.bounds and result.stratum in statewide.CODES):
            return False
        measure = self._rules.measures.get(result.measure)
        if measure and not isinstance(kind_of(measure), CodingDepth):
            return False
        year = self._rules.calendar.year_of(result.span).shifted(-1)
        pooled = sum(self._has_encounters(other, year) for other in self._others)
        return bool(self._others) and pooled < _FEWEST_OTHERS

    def _has_encounters(self, other: Plan, period: Period) -> bool:
        return bool(statewide.bearing_on(period, self._files(other)))

    def _load_numerators(self, measure: str) -> dict[tuple[int, str, str], int | None]:
        current = Result.unscoped.filter(
            Result.CURRENT, run__scorecard__plan__state=self.plan.state_id, measure=measure
        )
        rows = current.values_list("run__scorecard__plan", "period", "stratum", "numerator")
        return {(plan, period, stratum): count for plan, period, stratum, count in rows}


def withhold(result: Result, viewer: Viewer, **_: Any) -> None:
    """Blank those figures in a result that was just read for a plan's page, download or API call."""
    if result.get_deferred_fields() & {"measure", "period", "stratum", "extra", "bounds"}:
        return
    if __name__ not in viewer.remembered:
        viewer.remembered[__name__] = Rivals(viewer.plan)
    rivals = viewer.remembered[__name__]
    if rivals.rate_reveals_one(result):
        result.rate_withheld, result.note = True, _RATE_NOTE
        result.value = result.exact = result.projected = result.projection_basis = ""
        result.extra = result.extra | {"statewide_pmpm": None}
    elif rivals.standard_reveals_one(result):
        result.bounds, result.note = {}, f"{result.note} {_STANDARD_NOTE}".strip()
