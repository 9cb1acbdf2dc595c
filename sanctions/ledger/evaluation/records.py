"""One plan's results and terms, read once for all the rules that are applied to them."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache

from django.db.models import Q

from measures.engine import scoring
from measures.engine.inputs import Inputs, open_plan_data
from measures.engine.members import member_month_count
from measures.kinds import kind_of, settles_on
from measures.models import Result, Run, Scorecard
from measures.scorecards.rivals import Rivals
from measures.scorecards.wording import rate_of
from portal import storage
from portal.accounts import viewer
from portal.accounts.models import Plan
from portal.periods import Period
from portal.reference_data import figures, snapshots
from portal.reference_data.models import Snapshot
from portal.rounding import half_up
from portal.rulebooks.schema import Rulebook
from portal.warehouse import open_warehouse
from sanctions.ledger.evaluation import late_items
from sanctions.ledger.rules.base import Duty, Late
from sanctions.ledger.rules.scores import Counts, Score
from sanctions.ledger.rules.terms import Entered


@dataclass(frozen=True)
class Card:
    """A scorecard's results, with the run that gave them and the rules that it applied."""

    run: Run
    rules: Rulebook
    results: list[Result]

    @classmethod
    def of(cls, run: Run) -> "Card":
        with viewer.acting_as(None):  # money rests on the whole result, whoever is asking
            return cls(run, run.rulebook.rules, list(run.results.all()))

    def scores(self, measure: str, period: Period) -> list[Score]:
        wanted = (measure, str(period))
        return [self._score(r) for r in self.results if (r.measure, r.period) == wanted]

    @cached_property
    def _rivals(self) -> Rivals:
        return Rivals(self.run.scorecard.plan)

    def _score(self, result: Result) -> Score:
        result.rule = measure = self.rules.measures[result.measure]
        kind, held, counts = kind_of(measure), result.rate, None
        if result.denominator and result.numerator is not None:
            counts = Counts(
                result.numerator,
                result.denominator,
                kind.scale,
                kind.counted,
                kind.is_a_share_received,
                measure.decimals if measure.rounded else None,
            )
        if held is not None and measure.rounded:
            held = Fraction(half_up(held, measure.decimals))
        # The plan reads the calculation.
        withheld = (
            self._rivals.rate_reveals_one(result) if "statewide_pmpm" in result.extra else False
        )
        return Score(
            measure=result.measure,
            title=measure.title,
            period=result.span,
            status=_status(result),
            rate=held,
            stratum=result.stratum,
            stratum_name=result.stratum_name,
            shown="a rate that is not shown" if withheld else rate_of(result),
            suffix=kind.suffix,
            bounds={name: Decimal(figure) for name, figure in result.bounds.items()},
            extra=result.extra,
            reason=result.reason or ("" if withheld else result.note),
            counts=counts if counts and counts.rate(0) == held else None,
            open_until=None if result.settled else settles_on(measure, result.span),
            url=result.get_absolute_url() if result.pk else "",
            nothing_to_measure=result.denominator == 0,
            warnings=tuple(result.warnings),
            numerator=result.exact_numerator,
            denominator=result.exact_denominator,
        )

    def count_at_close(self, score: Score) -> int:
        inputs = Inputs.model_validate(self.run.inputs | {"as_of": score.period.end})
        with open_plan_data(inputs, self.rules) as data:
            question = scoring.question(data, score.measure, score.period)
            return int(kind_of(question.measure).tallies(question)[score.stratum].value or 0)

    def average_enrollment(self, period: Period) -> Fraction:
        """Over the months that had begun when the run was made, from the file that it used."""
        snapshot = Snapshot.unscoped.filter(
            pk=self.run.inputs["snapshots"].get("enrollment")
        ).first()
        months = [month for month in period.parts("month") if month.start <= self.run.as_of]
        if not (snapshot and months):
            return Fraction(0)
        return Fraction(_member_months(snapshot.file, period.start, months[-1].end), len(months))


def _status(result: Result) -> str:
    """Return the result's status or, while it is too early to tell, the one it is heading for."""
    if not result.too_early:
        return result.status
    headed = {Result.Pace.ON_PACE: Result.Status.MET, Result.Pace.BEHIND: Result.Status.NOT_MET}
    return headed[Result.Pace(result.pace)] if result.pace else result.status


@lru_cache(maxsize=1024)
def _member_months(file: str, start: date, end: date) -> int:
    """A stored file never changes, so neither does this."""
    with open_warehouse() as warehouse:
        warehouse.view("enrollment", [storage.path_of(file)], snapshots.COLUMNS["enrollment"])
        return member_month_count(warehouse, start, end)


class Records:
    """`find_card` gives a scorecard's results. Without it, they are those that stand."""

    def __init__(
        self,
        plan: Plan,
        as_of: date | None = None,
        find_card: Callable[[Period], Card | None] | None = None,
    ) -> None:
        self.plan, self.as_of = plan, as_of or plan.state.today()
        self._find_card = find_card or self._standing
        self._cards: dict[Period, Card | None] = {}

    @cached_property
    def runs(self) -> dict[Period, Run]:
        """The run that stands for each scorecard."""
        cards = Scorecard.unscoped.filter(plan=self.plan).select_related("run__rulebook")
        return {card.span: card.run for card in cards if card.run}

    @cached_property
    def entered(self) -> list[Entered]:
        return figures.entered_for(self.plan)

    @cached_property
    def first_day(self) -> date:
        """The start of the first period that was measured."""
        return min((card.start for card in self.runs), default=self.as_of)

    @cached_property
    def other_plans(self) -> list["Records"]:
        """The state's other plans, apart from any that is still in testing and was never measured."""
        plans = self.plan.state.plans.filter(Q(in_production=True) | Q(scorecard__isnull=False))
        return [self.like(plan) for plan in plans.exclude(pk=self.plan.pk).distinct()]

    def like(self, plan: Plan) -> "Records":
        """Return another plan's records, read in the same way."""
        return Records(plan, self.as_of)

    def late_items(
        self, period: Period, duties: Collection[Duty], measures: Collection[str], stratum: str
    ) -> list[Late]:
        return late_items.late_in(self.plan, period, self.as_of, duties, measures, stratum)

    def card(self, period: Period) -> Card | None:
        if period not in self._cards:
            self._cards[period] = self._find_card(period)
        return self._cards[period]

    def _standing(self, period: Period) -> Card | None:
        return Card.of(self.runs[period]) if period in self.runs else None
