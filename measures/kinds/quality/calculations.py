"""`planwatch calc minnesota reduction_points` and `gap_closure`."""

from decimal import Decimal
from fractions import Fraction
from typing import Annotated, TypeVar

from pydantic import BaseModel, Field, TypeAdapter

from measures.kinds.quality.targets import GapClosure, Percent, Reduction, Target, Verdict
from portal.problems import BadInput
from portal.rounding import half_up
from portal.rulebooks.calculations import Outputs, calculation
from portal.rulebooks.schema import Rulebook

Figure = Annotated[Decimal, Field(ge=0, lt=10**9)]
Rule = TypeVar("Rule", GapClosure, Reduction)


class ReductionInputs(BaseModel):
    rate: Figure
    previous_rate: Figure
    baseline_rate: Figure | None = None
    # Without it, the measure's own.
    target_percent: Annotated[Decimal, Field(gt=0, le=100)] | None = None
    points: Figure
    # Without it, the rulebook's first measure that has such a target.
    measure: str | None = None


class GapInputs(BaseModel):
    rate: Percent
    previous_rate: Percent
    # Without it, whether the previous rate was at the goal.
    reached_goal: bool | None = None
    points: Figure | None = None
    measure: str | None = None


@calculation("reduction_points", ReductionInputs)
def reduction_points(rules: Rulebook, given: ReductionInputs) -> Outputs:
    target = _target(rules, given.measure, Reduction, "reduction")
    if given.target_percent:
        target = target.model_copy(update={"annual_percent": given.target_percent})
    return _outputs(
        target.judge(given.rate, given.previous_rate, given.baseline_rate), given.points
    )


@calculation("gap_closure", GapInputs)
def gap_closure(rules: Rulebook, given: GapInputs) -> Outputs:
    target = _target(rules, given.measure, GapClosure, "gap_closure")
    reached = given.reached_goal
    if reached is None:
        reached = half_up(given.previous_rate, 2) >= target.goal
    return _outputs(target.judge(given.rate, given.previous_rate, holds_goal=reached), given.points)


def _target(rules: Rulebook, key: str | None, shape: type[Rule], name: str) -> Rule:
    for each, measure in rules.measures.items():
        written = measure.parameters.get("target")
        if key in (None, each) and isinstance(written, dict) and written.get("rule") == name:
            target: object = TypeAdapter(Target).validate_python(written)
            assert isinstance(target, shape)
            return target
    which = f'no measure "{key}"' if key else "no measure"
    raise BadInput.at("measure", "no_rule", f"This rulebook has {which} with a {name} target.")


def _outputs(verdict: Verdict | None, points: Decimal | None) -> Outputs:
    assert verdict  # there is an earlier rate
    outputs: Outputs = {"met": verdict.met, "target_rate": verdict.threshold, **verdict.figures}
    if points is not None:
        outputs["points"] = half_up(Fraction(points) * verdict.share, 2)
        verdict.steps.append(f"That is {outputs['points']} of {points} points.")
    return outputs | {"steps": verdict.steps}
