"""Apply one money rule to one plan and period. The ledger, `score` and what-if all come here."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta

from measures.models import Result, Run
from portal.periods import Period
from portal.rulebooks.schema import Rulebook
from sanctions.corrective_actions import cap_conditions
from sanctions.corrective_actions.models import Cap
from sanctions.ledger.evaluation.facts import PlanFacts
from sanctions.ledger.evaluation.from_worksheets import NoWorksheet
from sanctions.ledger.evaluation.records import Records
from sanctions.ledger.models import LARGEST, Sanction
from sanctions.ledger.rules import money_rules
from sanctions.ledger.rules.base import MoneyRule
from sanctions.ledger.rules.calculation import Blocked, Calculation, Miss, Source
from sanctions.ledger.rules.scores import Score
from sanctions.ledger.rules.terms import sources_of


@dataclass
class Evaluation:
    key: str
    rule: MoneyRule
    period: Period
    calculation: Calculation = field(default_factory=Calculation)
    # What is missing. With anything here there is no amount.
    blocked: str = ""
    # Whether the rule has nothing to work on yet.
    idle: bool = False
    running: bool = False
    # Why the results behind it do not allow it to be booked yet.
    unfinished: str = ""
    runs: list[Run] = field(default_factory=list)
    # The other plans' runs that a statewide total rests on.
    other_runs: list[Run] = field(default_factory=list)
    # The unmet CAP that allows it, or else any on what was missed.
    cap: Cap | None = None
    # An accepted answer or an exception that stands in the way of a sanction.
    bar: str = ""
    # Whether the amount rests on only some of the terms that it needs.
    lacks_terms: bool = False
    # Whether an accepted answer bars a sanction for every one of its misses.
    barred: bool = False
    worksheet_id: int | None = None

    @property
    def obstacle(self) -> str:
        """Say why it cannot be proposed, if it cannot."""
        if self.blocked or self.unfinished:
            return self.blocked or self.unfinished
        if not self.calculation.imposes_something:
            return "The rule produces no charge or restriction."
        if self.cap or not self.rule.after_unmet_cap or self.calculation.only_pays:
            return ""
        if self.rule.cap_on_same_failure:
            return self.bar or (
                "It can be imposed only after a CAP on this same failure is closed as not met, "
                "once the plan has missed its agreed dates or let its time to reply run out."
            )
        return "It can be imposed only after a CAP on this measure is closed as not met."


def apply_rule(
    records: Records,
    rules: Rulebook,
    key: str,
    period: Period,
    *,
    applied_on: date | None = None,
    assessed: Sanction | None = None,
    draft: bool = False,
) -> Evaluation:
    def attempt(spares: Callable[[Score], bool] | None = None) -> Evaluation:
        day = applied_on or records.as_of
        return _apply(
            PlanFacts(records, rules, key, period, day, assessed, draft=draft, spares=spares)
        )

    found = attempt()
    rule, caps = found.rule, _unmet_caps(records, found)
    cap = next(filter(None, caps.values()), None)
    uncovered = [miss for miss, its_cap in caps.items() if not its_cap]
    if assessed and assessed.assessment:
        uncovered = [
            miss for miss in uncovered if miss not in assessed.assessment.calculation.missed
        ]
    if uncovered and rule.after_unmet_cap and rule.cap_on_same_failure:
        if rule.charges_by_result and (cap or assessed):
            found = attempt(lambda score: score.miss in uncovered)
            found.calculation.steps.insert(0, "A miss with no unmet CAP of its own is not charged.")
        else:
            cap = None
            bars = (
                cap_conditions.bar_to_sanction(
                    records.plan, miss.measure, miss.stratum or None, period
                )
                for miss in uncovered
            )
            found.bar = next(filter(None, bars), "")
            found.barred = bool(found.bar) and all(
                cap_conditions.accepted_notice(records.plan, m.measure, m.stratum or None, period)
                for m in caps
            )
    found.cap = cap
    return found


def settled_part(records: Records, rules: Rulebook, found: Evaluation) -> Calculation:
    """Return what a running period has cost for certain. An unsettled result costs nothing yet."""
    if not found.rule.charges_by_result:
        return Calculation(
            steps=["The results are not settled, so nothing is charged or returned yet."]
        )
    facts = PlanFacts(
        records,
        rules,
        found.key,
        found.period,
        records.as_of,
        spares=lambda score: score.open_until is not None,
    )
    calculation = _apply(facts).calculation
    calculation.steps.insert(0, "A result that is not settled is not charged.")
    return calculation


def _apply(facts: PlanFacts) -> Evaluation:
    rule, period = money_rules(facts.rules)[facts.key], facts.period
    found = Evaluation(facts.key, rule, period)
    try:
        calculation = rule.assess(facts, period)
        if any(abs(total) >= LARGEST for total in calculation.totals.values()):
            raise Blocked("The amount is too large to be correct. Check the contract terms.")
        found.calculation = calculation
    except Blocked as missing:
        found.blocked, found.idle = str(missing), isinstance(missing, NoWorksheet)
    facts.take_in_other_plans()
    found.running, found.runs = facts.running, list(facts.runs.values())
    found.other_runs = [run for other in facts.others.values() for run in other.runs.values()]
    found.calculation.state_steps = facts.state_steps
    found.lacks_terms, found.worksheet_id = facts.lacks_terms, facts.worksheet_id
    found.unfinished = " ".join(dict.fromkeys(facts.unfinished))
    found.calculation.terms = sources_of(facts.terms)
    found.calculation.results += _results(facts)
    found.calculation.warnings = list(dict.fromkeys([*found.calculation.warnings, *facts.warnings]))
    return found


def again(records: Records, sanction: Sanction) -> Evaluation:
    """What the sanction's own rule gives now."""
    return apply_rule(
        records,
        sanction.rulebook.rules,
        sanction.rule,
        sanction.span,
        applied_on=sanction.applied_on,
        assessed=None if sanction.is_not_imposed else sanction,
    )


def within(
    records: Records,
    rules: Rulebook,
    period: Period,
    *,
    draft: bool = False,
    keys: Collection[str] | None = None,
) -> Iterator[Evaluation]:
    """Each rule for each of its periods in this one, for a report that books nothing."""
    booked = Sanction.unscoped.filter(plan=records.plan)
    sanctions = {(each.rule, each.period): each for each in booked if not each.is_not_imposed}
    for key, rule in money_rules(rules).items():
        if keys is not None and key not in keys:
            continue
        parts = period.held(rule.cadence(rules), rules.calendar.year_starts)
        if not parts and rule.adds_up_from:
            parts = period.parts(rule.adds_up_from)
        for part in (p for p in parts if concerns(records, rule, p)):
            assessed = sanctions.get((key, str(part)))
            days = [assessed.applied_on] if assessed else [records.as_of]
            # The terms may stop long before today. The earliest day of application then serves.
            if part.end <= records.as_of:
                days.append(part.end + timedelta(days=1))
            tried = []
            for day in days:
                found = apply_rule(
                    records, rules, key, part, applied_on=day, assessed=assessed, draft=draft
                )
                tried.append(found)
                if not (found.blocked or found.lacks_terms):
                    break
            else:
                found = next((each for each in tried if not each.blocked), found)
            yield found


def concerns(records: Records, rule: MoneyRule, period: Period) -> bool:
    since = records.plan.start_date or date.min
    return rule.applies_to(period) and since <= period.end and period.start <= records.as_of


def _results(facts: PlanFacts) -> list[Source]:
    """Where there are many, those that were met add nothing to the calculation."""
    scores = [score for found in facts.consulted.values() for score in found]
    plain = all(not score.stratum for score in scores)
    return [
        Source(
            label=f"{score.name}, {score.period.label}",
            value=f"{score.shown} ({_status_of(score)})",
            url=score.url,
            rows_url=score.url and f"{score.url}#rows",
        )
        for score in scores
        if (plain or score.missed) and score.outputs.applies
    ]


def _status_of(score: Score) -> str:
    if score.open_until and score.status in (Result.Status.MET, Result.Status.NOT_MET):
        return "too early to tell"
    return score.outputs.band or Result.Status(score.status).label.lower()


def _unmet_caps(records: Records, found: Evaluation) -> dict[Miss, Cap | None]:
    # Where no CAP is needed, a sanction only says which one it follows from.
    same_failure = found.rule.cap_on_same_failure or not found.rule.after_unmet_cap
    return {
        miss: cap_conditions.unmet_cap(
            records.plan,
            miss.measure,
            stratum=miss.stratum or None,
            period=found.period,
            same_failure=same_failure,
        )
        for miss in dict.fromkeys(found.calculation.missed)
    }
