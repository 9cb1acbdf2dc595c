"""Hold a tally against its target, and add the outputs that the money rules read."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

from measures.filings.designations import Designation, designation_of
from measures.kinds.base import Question, Tally
from measures.kinds.quality.earlier_years import EarlierYears
from measures.kinds.quality.targets import PLACES, Bands, GapClosure, Reduction, Verdict
from portal.rounding import half_up
from portal.rulebooks.schema import meets

NO_POINTS_YET: dict[str, Any] = {"share_earned": None, "share_exact": None, "eliminated": False}


def _held(tally: Tally, question: Question) -> Fraction:
    assert tally.value is not None
    measure = question.measure
    return Fraction(half_up(tally.value, measure.decimals)) if measure.rounded else tally.value


def _earn(tally: Tally, share: Fraction) -> None:
    tally.extra |= {"share_earned": f"{half_up(share, 4):f}", "share_exact": str(share)}


def add_note(tally: Tally, *notes: str) -> None:
    tally.note = " ".join(filter(None, [tally.note, *notes]))


def by_standard(tally: Tally, question: Question) -> None:
    standard = question.measure.standard_on(question.period.start)
    if standard and (bounds := standard.bounds("")):
        _earn(tally, Fraction(meets(_held(tally, question), bounds)))


def by_bands(tally: Tally, question: Question, target: Bands) -> None:
    if not (edges := target.edges_on(question.period.start)):
        return
    tally.bounds = {"at_least" if target.better == "higher" else "at_most": edges.disincentive}
    tally.extra |= {
        "better": target.better,
        "disincentive_target": f"{edges.disincentive:f}",
        "incentive_target": None if edges.incentive is None else f"{edges.incentive:f}",
    }
    if tally.value is not None and not tally.reason and not question.measure.reporting_only:
        tally.extra["band"] = target.band(_held(tally, question), edges)


def by_gap(tally: Tally, year: int, target: GapClosure, earlier: EarlierYears) -> None:
    holds_goal = _holds_goal(year - 1, target, earlier)
    baseline = target.baseline_year
    # A plan that has ever reached the goal is measured from the year before, not the baseline.
    if baseline and not any(
        (earlier.rate(each) or 0) >= target.goal for each in range(baseline, year)
    ):
        needed, start = baseline, earlier.use(baseline, "baseline")
    else:
        needed, start = year - 1, earlier.use(year - 1, "previous")
    verdict = target.judge(_rounded(tally), start, holds_goal=holds_goal)
    _apply(tally, verdict, "at_least", earlier, needed)


def _holds_goal(year: int, target: GapClosure, earlier: EarlierYears) -> bool:
    """Whether the goal was reached in that year, or before it with no fall below the floor since."""
    while (rate := earlier.rate(year)) is not None and rate >= target.floor:
        if rate >= target.goal:
            return True
        year -= 1
    return False


def by_reduction(
    tally: Tally, year: int, target: Reduction, earlier: EarlierYears, unit: str
) -> None:
    previous = earlier.use(year - 1, "previous")
    baseline = earlier.use(target.baseline_year, "baseline")
    verdict = target.judge(_rounded(tally), previous, baseline)
    _apply(tally, verdict, "at_most", earlier, year - 1)
    if not verdict or verdict.met:
        return
    if baseline is None:
        add_note(
            tally,
            f"There is no rate for {target.baseline_year}, so the {target.total_percent}% total"
            " reduction could not be checked.",
        )
    if (tally.numerator or 0) < target.dependable_from:
        tally.reason = (
            f"The target was missed, but with fewer than {target.dependable_from} {unit} the rate"
            " is not dependable. The measure is eliminated, and the plan is scored on the others."
        )
        tally.extra |= NO_POINTS_YET | {"eliminated": True, "steps": verdict.steps[:-1]}


def _rounded(tally: Tally) -> Decimal:
    assert tally.value is not None
    return half_up(tally.value, PLACES)


def _apply(
    tally: Tally, verdict: Verdict | None, bound: str, earlier: EarlierYears, needed: int
) -> None:
    tally.extra["compared_with"] = earlier.used
    add_note(tally, *earlier.warnings)
    if verdict is None:
        add_note(tally, f"There is no target until the state enters the plan's rate for {needed}.")
        return
    tally.bounds = {bound: verdict.threshold}
    tally.extra |= {name: f"{figure:f}" for name, figure in verdict.figures.items()}
    tally.extra["steps"] = verdict.steps
    _earn(tally, verdict.share)


def by_designation(tally: Tally, written: str) -> None:
    """An auditor's finding against a rate keeps it from being scored."""
    if not written:
        return
    designation = designation_of(written)
    tally.extra["designation"] = designation.label if designation else written
    if designation is None:
        known = ", ".join(Designation.labels)
        tally.reason = (
            f'The rate is not scored: "{written}" is not a designation. Use one of {known}.'
        )
    elif not designation.scored:
        tally.reason = (
            f'The auditor designated this measure "{designation.label}", so it is not scored.'
        )
        if designation != Designation.NOT_APPLICABLE:
            tally.extra["raises_finding"] = True
