"""The plans' results in a report, and what changed since the period before."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from measures.models import Result, Run
from measures.scorecards import wording
from measures.scorecards.publication import MARK
from portal.accounts.models import Plan
from portal.periods import Period
from sanctions.oversight.report.scope import Scope

MET, MISSED, TOO_EARLY, HIDDEN = "met", "missed", "too_early", "hidden"
TREND_QUARTERS, TREND_YEARS = 8, 5


class Verdict(NamedTuple):
    """How one result that has a standard came out, as far as the edition may say."""

    result: int
    plan: int
    measure: str
    stratum: str
    outcome: str


class Tally(NamedTuple):
    met: int
    missed: int
    too_early: int
    hidden: int

    @classmethod
    def of(cls, verdicts: Iterable[Verdict]) -> "Tally":
        counts = Counter(verdict.outcome for verdict in verdicts)
        return cls(*(counts[name] for name in cls._fields))

    @property
    def judged(self) -> int:
        return self.met + self.missed

    @property
    def percent_met(self) -> int | None:
        """Rounded down, so that 100 means that nothing was missed."""
        return 100 * self.met // self.judged if self.judged else None


class PlanRow(NamedTuple):
    plan: Plan
    now: Tally
    before: Tally
    status: str


class ResultRow(NamedTuple):
    plan: Plan
    title: str
    rate: str
    standard: str
    result: Result


@dataclass
class Results:
    scope: Scope

    def __post_init__(self) -> None:
        self.previous = self.scope.period.shifted(-1)
        self.now, self.before = self._verdicts(self.scope.period), self._verdicts(self.previous)
        self.total, self.total_before = Tally.of(self.now), Tally.of(self.before)

    def _verdicts(self, period: Period) -> list[Verdict]:
        rows = self.scope.results(period).exclude(status=Result.Status.REPORTING_ONLY)
        rows = rows.order_by("period__in_order", "pk")
        fields = ("pk", "run__scorecard__plan", "measure", "stratum", "period", "status", "settled")
        found = []
        for pk, plan, measure, stratum, own, status, settled in rows.values_list(*fields):
            # That a standard did not apply can itself tell of a small count.
            if self.scope.hidden(pk, Period.parse(own)).status:
                outcome = HIDDEN
            elif status == Result.Status.NOT_APPLICABLE:
                continue
            elif not settled:
                outcome = TOO_EARLY
            else:
                outcome = MET if status == Result.Status.MET else MISSED
            found.append(Verdict(pk, plan, measure, stratum, outcome))
        return found

    @cached_property
    def _finals(self) -> dict[int, list[bool]]:
        """By plan, whether each of its scorecards is final."""
        found = defaultdict(list)
        cards = self.scope.all_cards(self.scope.period)
        for plan, version in cards.values_list("plan", "run__final_version"):
            found[plan].append(version is not None)
        return found

    @property
    def cards_not_final(self) -> int:
        return sum(finals.count(False) for finals in self._finals.values())

    @cached_property
    def plans(self) -> list[PlanRow]:
        now, before = _by_plan(self.now), _by_plan(self.before)
        return [
            PlanRow(
                plan, Tally.of(now[pk]), Tally.of(before[pk]), _status(self._finals.get(pk, []))
            )
            for pk, plan in self.scope.plans.items()
        ]

    @property
    def plans_judged(self) -> int:
        return sum(row.now.judged > 0 for row in self.plans)

    @property
    def plans_with_a_miss(self) -> int:
        return sum(row.now.missed > 0 for row in self.plans)

    @cached_property
    def trend(self) -> list[tuple[Period, Tally]]:
        """By quarter, or by year in a state that scores no quarter."""
        period = self.scope.period
        last = period.held("quarter")[-1]
        for end, length in ((last, TREND_QUARTERS), (period, TREND_YEARS)):
            periods = [end.shifted(-back) for back in reversed(range(length))]
            tallies = [(each, Tally.of(self._verdicts(each))) for each in periods]
            while tallies and not tallies[0][1].judged:
                del tallies[0]
            while tallies and not tallies[-1][1].judged:
                del tallies[-1]
            if tallies or period.cadence == "quarter":
                break
        return tallies

    @cached_property
    def other_misses(self) -> list[ResultRow]:
        """Return every miss that is not listed as new or as repeated."""
        listed = {*self._turned(MET, MISSED), *self._turned(MISSED, MISSED)}
        return self._rows([v for v in self.now if v.outcome == MISSED and v not in listed])

    @cached_property
    def newly_missed(self) -> list[ResultRow]:
        return self._rows(self._turned(MET, MISSED))

    @cached_property
    def newly_met(self) -> list[ResultRow]:
        return self._rows(self._turned(MISSED, MET))

    @cached_property
    def missed_again(self) -> list[ResultRow]:
        return self._rows(self._turned(MISSED, MISSED))

    @property
    def with_rates(self) -> list[Result]:
        """Return every result whose rate the report prints."""
        rows = [*self.newly_missed, *self.missed_again, *self.newly_met, *self.other_misses]
        return [row.result for row in rows]

    def _turned(self, was: str, now: str) -> list[Verdict]:
        """Return each standard that went from one outcome to the other: its misses, or its last result."""
        earlier, found = _by_standard(self.before), []
        for key, verdicts in _by_standard(self.now).items():
            if _overall(verdicts) == now and _overall(earlier.get(key, [])) == was:
                misses = [each for each in verdicts if each.outcome == MISSED]
                found += misses or verdicts[-1:]
        return found

    @cached_property
    def _whole(self) -> dict[int, Result]:
        results = self.scope.results(self.scope.period).select_related("run__scorecard__plan")
        results = results.defer("run__inputs")
        return {result.pk: result for result in results.prefetch_related("run__rulebook")}

    def _rows(self, verdicts: list[Verdict]) -> list[ResultRow]:
        rows = []
        results = [(self.scope.plans[each.plan], self._whole[each.result]) for each in verdicts]
        for plan, result in sorted(results, key=lambda p: (p[0].name, p[1].span.end, p[1].pk)):
            hidden = self.scope.hidden(result.pk, result.span)
            when = "" if result.span == self.scope.period else result.span.label
            title = ", ".join(filter(None, [wording.title_of(result), result.stratum_label, when]))
            rate = MARK if hidden.rate else wording.rate_of(result)
            standard = MARK if hidden.standard else wording.standard_of(result).capitalize()
            rows.append(ResultRow(plan, title, rate, standard, result))
        return rows

    @cached_property
    def restated(self) -> list[Run]:
        runs = Run.visible_to(self.scope.membership).filter(
            pk__in=self.scope.cards(self.scope.period).values("run"), final_version__gt=1
        )
        return list(runs.select_related("scorecard__plan").order_by("finalized_at"))


def _by_plan(verdicts: list[Verdict]) -> dict[int, list[Verdict]]:
    found = defaultdict(list)
    for verdict in verdicts:
        found[verdict.plan].append(verdict)
    return found


def _by_standard(verdicts: list[Verdict]) -> dict[tuple[int, str, str], list[Verdict]]:
    found = defaultdict(list)
    for verdict in verdicts:
        found[verdict.plan, verdict.measure, verdict.stratum].append(verdict)
    return found


def _overall(verdicts: list[Verdict]) -> str:
    """A standard that is judged several times in a period is met only if it is met every time."""
    outcomes = {verdict.outcome for verdict in verdicts}
    if MISSED in outcomes:
        return MISSED
    return MET if outcomes == {MET} else ""


def _status(finals: list[bool]) -> str:
    if not finals:
        return "No scorecard"
    if all(finals):
        return "Final"
    return f"{sum(finals)} of {len(finals)} final" if any(finals) else "Not final"
