"""Compute a scorecard's results from its inputs. Nothing here writes to the database."""

from collections.abc import Iterator
from contextlib import ExitStack
from datetime import date
from decimal import Decimal
from fractions import Fraction

from measures.engine import first_pages, member_lists, pace, partial_sums
from measures.engine.inputs import Inputs, PlanData, open_plan_data
from measures.engine.outputs import Outputs
from measures.kinds import kind_of
from measures.kinds.base import Counts, Kind, MeasureContext
from measures.models import Result, Run, Scorecard
from measures.scorecards import wording
from portal.accounts.models import Plan
from portal.periods import Cadence, Period
from portal.rounding import half_up
from portal.rulebooks.schema import Measure, Rulebook, meets

Status = Result.Status


def card_cadence(measure: Measure) -> Cadence:
    """A weekly or monthly measure is shown on its quarter's scorecard."""
    return "year" if measure.period == "year" else "quarter"


card_of = Scorecard.period_holding


def measures_on(card: Period, rules: Rulebook) -> Iterator[tuple[str, Measure, Period]]:
    for key, measure in rules.measures.items():
        if card_cadence(measure) == card.cadence:
            for period in card.held(measure.period):
                yield key, measure, period


def inputs_for(plan: Plan, card: Period, rules: Rulebook, as_of: date) -> Inputs:
    inputs = Inputs.of(plan, as_of)
    cutoffs = []
    for key, measure, period in measures_on(card, rules):
        kind = kind_of(measure)
        facts = kind.load_facts(plan, key, period, as_of)
        if facts is not None:
            inputs.facts.setdefault(key, {})[str(period)] = facts
        if due := kind.enrollment_due(period):
            cutoffs.append(due)
    # A scorecard's measures share one member list.
    if cutoffs and (members := member_lists.as_it_stood(plan, card, max(cutoffs))):
        inputs.snapshots["enrollment"] = members.pk
    # Measures see their facts as they will be read back: as JSON.
    return Inputs.model_validate(inputs.model_dump(mode="json"))


def question(data: PlanData, key: str, period: Period) -> MeasureContext:
    facts = data.inputs.facts.get(key, {}).get(str(period))
    return MeasureContext(data, key, data.rules.measures[key], period, facts)


def compute(card: Period, inputs: Inputs, rules: Rulebook) -> list[Result]:
    """The results are unsaved, and belong to no run."""
    if not any(measures_on(card, rules)):
        return []
    with open_plan_data(inputs, rules, will_confine=True) as data:
        return list(_results(data, card))


def compute_run(
    card: Period, inputs: Inputs, rules: Rulebook, state_id: int, earlier: Run | None = None
) -> tuple[list[Result], str]:
    """The results and, if the plan is large, the storage key of their drill-downs' first pages.

    `earlier` is a run of the same plan and rulebook, whose partial sums may spare most of the work.
    """
    if not any(measures_on(card, rules)):
        return [], ""
    with open_plan_data(inputs, rules, will_confine=True) as data, ExitStack() as opened:
        if not data.is_large:
            return list(_results(data, card)), ""
        data.keeps_pages = True
        opened.enter_context(data.warehouse.in_any_order())
        shortcuts = partial_sums.Shortcuts(data, card.start, opened)
        if earlier and (kept := first_pages.partial_sums_of(earlier)):
            shortcuts.build_on(Inputs.model_validate(earlier.inputs), kept)
        results = list(_results(data, card))
        questions = [question(data, key, period) for key, _, period in measures_on(card, rules)]
        return results, first_pages.keep(questions, state_id)


def _results(data: PlanData, card: Period) -> Iterator[Result]:
    questions = [question(data, key, period) for key, _, period in measures_on(card, data.rules)]
    data.services = frozenset(
        name
        for asked in questions
        for name in kind_of(asked.measure).services_named
        if name and kind_of(asked.measure).applies(asked)
    )
    for asked in questions:
        yield from results_of(asked)


def results_of(asked: MeasureContext) -> Iterator[Result]:
    """Yield one measure's unsaved results for one period."""
    measure, period, kind = asked.measure, asked.period, kind_of(asked.measure)
    settled = kind.is_settled(asked)
    for stratum, tally in kind.tallies(asked).items():
        result = judge(tally, measure, period, stratum)
        result.measure, result.settled = asked.key, settled
        result.stratum_name = kind.stratum_name(asked.data.rules, stratum)
        if result.too_early:
            _set_pace(result, kind.progress(asked), measure)
        elif settled and result.bounds and measure.is_enforced_on(period.start):
            result.warnings = [*result.warnings, *_warnings(result, kind, asked)]
        yield result


def _set_pace(result: Result, progress: pace.Progress | None, measure: Measure) -> None:
    on_pace = result.status == Status.MET
    if progress and result.rate is not None:
        result.projection_basis = progress.basis
        if progress.share >= pace.LEAST_SHARE:
            projected, bounds = result.rate / progress.share, _bounds_of(result)
            on_pace = passes(projected, measure, bounds)
            result.projected = f"{shown(projected, measure, bounds):f}"
        elif not on_pace:
            return
    result.pace = Result.Pace.ON_PACE if on_pace else Result.Pace.BEHIND


def _warnings(result: Result, kind: Kind, asked: MeasureContext) -> Iterator[str]:
    if result.status == Status.NOT_MET and kind.accumulates:
        return
    yield from kind.volume_warnings(asked, result.stratum)
    if result.status != Status.MET or not (kind.can_be_padded and result.denominator):
        return
    padding, bounds = kind.padding(asked, result.stratum), _bounds_of(result)
    rest = kind.tally(
        (result.numerator or 0) - padding.numerator, result.denominator - padding.denominator
    )
    if rest.value is not None and not passes(rest.value, asked.measure, bounds):
        rate = wording.figure(shown(rest.value, asked.measure, bounds), kind.suffix)
        yield (
            "The standard is met only with claims that were never accepted, were later voided or "
            f"were sent again ({max(padding.numerator, padding.denominator):,} in all). Without "
            f"them the rate is {rate}."
        )


def _bounds_of(result: Result) -> dict[str, Decimal]:
    return {name: Decimal(figure) for name, figure in result.bounds.items()}


def passes(value: Fraction, measure: Measure, bounds: dict[str, Decimal]) -> bool:
    return meets(Fraction(half_up(value, measure.decimals)) if measure.rounded else value, bounds)


def shown(value: Fraction, measure: Measure, bounds: dict[str, Decimal]) -> Decimal:
    """Round a rate, keeping enough decimals to show which side of its standard it is on."""
    places, passed = measure.decimals, passes(value, measure, bounds)
    while meets(Fraction(half_up(value, places)), bounds) != passed:
        places += 1
    return half_up(value, places)


def judge(tally: Counts, measure: Measure, period: Period, stratum: str) -> Result:
    standard = measure.standard_on(period.start)
    bounds = standard.bounds(stratum) if standard else {}
    if tally.bounds is not None:
        bounds = tally.bounds
    result = Result(
        period=str(period),
        stratum=stratum,
        numerator=tally.numerator,
        denominator=tally.denominator,
        bounds={name: f"{figure:f}" for name, figure in bounds.items()},
        reason=tally.reason,
        note=tally.note,
        warnings=tally.warnings,
        extra=Outputs.read(tally.extra).stored(),
        status=Status.NOT_APPLICABLE,
    )
    if tally.value is not None:
        result.exact, result.value = str(tally.value), f"{shown(tally.value, measure, bounds):f}"
        if tally.reason:
            return result
        if not ((bounds or tally.deemed_met) and measure.is_enforced_on(period.start)):
            result.status = Status.REPORTING_ONLY
        elif tally.deemed_met or passes(tally.value, measure, bounds):
            result.status = Status.MET
        else:
            result.status = Status.NOT_MET
    return result
