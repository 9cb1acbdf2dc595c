"""What if: a draft rulebook applied to the files behind past scorecards. Nothing is booked."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from copy import copy
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.utils.text import Truncator
from pydantic import BaseModel

from measures.engine import runs, scoring
from measures.engine.inputs import Inputs
from measures.models import Result
from measures.scorecards.wording import rate_of, standard_of
from portal.accounts.models import Membership, Plan
from portal.activity import audit
from portal.periods import Period
from portal.rulebooks import differences, loading
from portal.rulebooks.schema import Rulebook
from portal.storage.throwaway import throwaway_files
from portal.submissions import store
from portal.submissions.what_if.changes import ClaimChanges, changes_in
from portal.submissions.what_if.replay import Replay, judges_differently, replay
from portal.submissions.what_if.verdicts import DraftVerdicts
from sanctions.ledger.evaluation import evaluate
from sanctions.ledger.evaluation.records import Card, Records
from sanctions.ledger.models import Trial
from sanctions.ledger.rules.calculation import ZERO

# The parts of a rulebook that no result depends on.
_NOT_MEASURED = {"money", "reconciliation"}
_MOST_LINES, _LONGEST_LINE = 6, 300


class Side(BaseModel):
    """An amount under one rulebook."""

    amount: Decimal | None = None
    # A restriction, what is missing, or that the rulebook has no such rule.
    note: str = ""
    blocked: bool = False
    steps: list[str] = []


class AmountChange(BaseModel):
    label: str
    before: Side
    after: Side

    @property
    def difference(self) -> Decimal | None:
        if self.before.blocked or self.after.blocked:
            return None
        return (self.after.amount or ZERO) - (self.before.amount or ZERO)


class ResultChange(BaseModel):
    label: str
    before: str
    after: str


class PlanReport(BaseModel):
    plan: str
    name: str
    measured: int
    missed_before: int
    missed_after: int
    results: list[ResultChange]
    amounts: list[AmountChange]
    # Only where the draft changes how claims are judged, and the plan has files to judge.
    claims: ClaimChanges | None = None

    @property
    def comparable(self) -> list[AmountChange]:
        return [change for change in self.amounts if change.difference is not None]

    @property
    def before(self) -> Decimal:
        return sum((change.before.amount or ZERO for change in self.comparable), ZERO)

    @property
    def after(self) -> Decimal:
        return sum((change.after.amount or ZERO for change in self.comparable), ZERO)

    @property
    def difference(self) -> Decimal:
        return self.after - self.before

    @property
    def incomplete(self) -> bool:
        return len(self.comparable) < len(self.amounts)


class Report(BaseModel):
    format: int = 1
    plans: list[PlanReport]

    @property
    def judged_again(self) -> bool:
        return any(plan.claims for plan in self.plans)


def changes_in_brief(what_if: Trial) -> list[differences.Change]:
    """Return what the draft changes in plain words, with a few lines for each rule."""
    changes = differences.between(what_if.against.rules, loading.parse(what_if.text))
    return [replace(change, lines=_first_lines(change)) for change in changes]


def _first_lines(change: differences.Change) -> list[differences.Line]:
    summary = [line for line in change.lines if line.label in ("In short", "Definition")]
    lines = summary if change.what == "added" and summary else change.lines
    shown = [
        differences.Line(
            line.label,
            *(Truncator(each).chars(_LONGEST_LINE) for each in (line.before, line.after)),
        )
        for line in lines[:_MOST_LINES]
    ]
    if len(lines) > len(shown):
        shown.append(differences.Line("Further changes", "", f"{len(lines) - len(shown):,}"))
    return shown


def record_views(trials: Iterable[Trial], by: Membership) -> None:
    """A report that lists claims is a look at members' data."""
    with_claims = [trial for trial in trials if _lists_claims(trial)]
    audit.record_each("trial.claims_viewed", by=by, about=with_claims)


def _lists_claims(what_if: Trial) -> bool:
    plans = what_if.report["plans"] if what_if.report else []
    return any((plan.get("claims") or {}).get("claims") for plan in plans)


def changed_lines(trial: Trial) -> list[tuple[str, str, str]]:
    """Each place where the draft differs, with the value before and after."""
    was, now = (dict(_leaves(loading.document_of(t))) for t in (trial.against.text, trial.text))
    return [
        (place, was.get(place, ""), now.get(place, ""))
        for place in was | now
        if was.get(place) != now.get(place)
    ]


def _leaves(part: Any, *path: str) -> Iterator[tuple[str, str]]:
    if isinstance(part, list) and all(isinstance(item, str) for item in part):
        part = ", ".join(part)
    if isinstance(part, str):
        yield " / ".join(path).replace("_", " "), part
        return
    for name, item in part.items() if isinstance(part, dict) else enumerate(part, 1):
        yield from _leaves(item, *path, str(name))


def give_up(trial_id: int) -> None:
    Trial.unscoped.filter(pk=trial_id).update(status=Trial.Status.FAILED)


def run_what_if(trial_id: int) -> None:
    what_if = Trial.unscoped.get(pk=trial_id)
    draft, period = loading.parse(what_if.text), Period.parse(what_if.period)
    in_force, plans = what_if.against.rules, list(what_if.state.plans.all())
    with throwaway_files() as keep:
        # Every plan comes first, since a rule may read other plans' claims and results.
        replays = {
            plan: replayed
            for plan in (plans if judges_differently(in_force, draft) else ())
            if (replayed := _replay(plan, draft, period, keep))
        }
        verdicts = {pk: each for one in replays.values() for pk, each in one.verdicts.items()}
        reports = [_try(plan, in_force, draft, period, verdicts) for plan in plans]
        for plan, of_plan in zip(plans, reports, strict=True):
            of_plan.claims = changes_in(replays[plan], in_force) if plan in replays else None
    report = Report(plans=reports).model_dump(mode="json")
    Trial.unscoped.filter(pk=trial_id).update(status=Trial.Status.DONE, report=report)


def _replay(
    plan: Plan, draft: Rulebook, period: Period, keep: Callable[[Path], str]
) -> Replay | None:
    """Judge the files as if the draft had been in force from the first day of the period."""
    files = list(store.submissions_of(plan).select_related("plan__state"))
    scored = {
        pk
        for card, run in Records(plan).runs.items()
        if card.start <= period.end and period.start <= card.end
        for pk in run.inputs["submissions"]
    }
    wanted = [
        file.pk
        for file in files
        if period.start <= file.received_on
        and (file.received_on <= period.end or file.pk in scored)
    ]
    if not wanted:
        return None
    return replay([file for file in files if file.pk <= wanted[-1]], wanted[0], draft, keep)


class DraftRecords(Records):
    """A plan's scorecards as a draft rulebook would score them."""

    def __init__(self, plan: Plan, draft: Rulebook, verdicts: Mapping[int, DraftVerdicts]) -> None:
        in_force, self.draft, self.verdicts = Records(plan), draft, verdicts
        super().__init__(
            plan, None, lambda card: _rescored(plan, in_force.card(card), card, draft, verdicts)
        )

    def like(self, plan: Plan) -> Records:
        return DraftRecords(plan, self.draft, self.verdicts)


def _try(
    plan: Plan,
    in_force: Rulebook,
    draft: Rulebook,
    period: Period,
    verdicts: Mapping[int, DraftVerdicts],
) -> PlanReport:
    before, after = Records(plan), DraftRecords(plan, draft, verdicts)
    was, now = _results(before, in_force, period), _results(after, draft, period)
    costs, would = _amounts(before, in_force, period), _amounts(after, draft, period, draft=True)
    absent = Side(note="No such rule")
    return PlanReport(
        plan=plan.code,
        name=plan.name,
        measured=len(now),
        missed_before=sum(r.status == Result.Status.NOT_MET for r in was.values()),
        missed_after=sum(r.status == Result.Status.NOT_MET for r in now.values()),
        results=[
            ResultChange(label=str(result), before=old, after=new)
            for key, result in (was | now).items()
            if (old := _in_words(was.get(key))) != (new := _in_words(now.get(key)))
        ],
        amounts=[
            AmountChange(
                label=label,
                before=costs.get(key, (label, absent))[1],
                after=would.get(key, (label, absent))[1],
            )
            for key, (label, _) in (costs | would).items()
        ],
    )


def _rescored(
    plan: Plan,
    card: Card | None,
    period: Period,
    draft: Rulebook,
    verdicts: Mapping[int, DraftVerdicts],
) -> Card | None:
    """From the same files and the same day, so that only the rules differ."""
    if card is None:
        return None
    same = draft.model_dump(exclude=_NOT_MEASURED) == card.rules.model_dump(exclude=_NOT_MEASURED)
    if same and not verdicts:
        return card
    run = copy(card.run)  # a money rule may open the run's inputs again
    run.inputs = run.inputs | {"draft_verdicts": verdicts}
    inputs = Inputs.model_validate(run.inputs)
    kept = {
        key: facts
        for key, facts in inputs.facts.items()
        if key in draft.measures
        and draft.measures[key].kind == card.rules.measures[key].kind
        and draft.measures[key].parameters == card.rules.measures[key].parameters
    }
    inputs.facts = scoring.inputs_for(plan, period, draft, inputs.as_of).facts | kept
    return Card(run, draft, scoring.compute(period, inputs, draft))


def _results(records: Records, rules: Rulebook, period: Period) -> dict[tuple[str, ...], Result]:
    found: dict[tuple[str, ...], Result] = {}
    for card in filter(None, map(records.card, runs.cards_for(period, rules))):
        for result in (result for result in card.results if period.covers(result.span)):
            result.rule = card.rules.measures[result.measure]
            found[result.key] = result
    return found


def _in_words(result: Result | None) -> str:
    if result is None:
        return "Not measured"
    status = (result.outputs.band or result.get_status_display()).capitalize()
    return f"{status}: {rate_of(result)}, standard {standard_of(result)}"


def _amounts(
    records: Records, rules: Rulebook, period: Period, *, draft: bool = False
) -> dict[tuple[str, Period], tuple[str, Side]]:
    return {
        (found.key, found.period): (
            f"{found.rule.title}, {found.period.label}",
            Side(
                amount=None if found.blocked else found.calculation.amount,
                note=found.blocked or found.calculation.restriction,
                blocked=bool(found.blocked),
                steps=[*found.calculation.steps, *found.calculation.state_steps],
            ),
        )
        for found in evaluate.within(records, rules, period, draft=draft)
        if not found.idle and (found.runs or not found.rule.measure_keys)
    }
