"""Derive new standards from the state's own results, and adopt them as a rulebook version."""

import hashlib
from collections import defaultdict
from datetime import date
from fractions import Fraction

from django.db import transaction
from django.urls import reverse
from pydantic import BaseModel

from measures.kinds import kind_of
from measures.models import AdoptedStandards, Result
from measures.standards.method import Method, derive, methods_of
from portal.accounts.models import Membership, State
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.activity.notifications import mail
from portal.periods import Period
from portal.problems import BadInput, Conflict
from portal.rounding import half_up
from portal.rulebooks import documents, loading
from portal.rulebooks.actions import publish_rulebook
from portal.rulebooks.models import RulebookVersion
from portal.rulebooks.schema import Rulebook
from portal.wording import day


class PlanRates(BaseModel):
    name: str
    # Each quarter's result id and rate.
    results: list[tuple[int, str]]
    average: str
    is_median: bool


class Calculation(BaseModel):
    measure: str
    title: str
    population: str
    population_name: str
    # Each quarter's name and weight.
    quarters: list[tuple[str, str]]
    factor: str
    current: str
    plans: list[PlanRates] = []
    # The plans that lack a result for one of the quarters.
    left_out: list[str] = []
    provisional: bool = False
    median: str = ""
    # Blank if no plan has every quarter, and then the current standard stays.
    standard: str = ""


class Proposal(BaseModel):
    format: int = 1
    through: str
    rulebook_version: int
    standards: list[Calculation]
    effective: date | None = None

    @property
    def derived(self) -> list[Calculation]:
        return [calculation for calculation in self.standards if calculation.standard]

    @property
    def unchanged(self) -> list[Calculation]:
        return [calculation for calculation in self.standards if not calculation.standard]

    @property
    def fingerprint(self) -> str:
        figures = [(each.measure, each.population, each.standard) for each in self.standards]
        return hashlib.sha256(repr((self.rulebook_version, figures)).encode()).hexdigest()


def propose(state: State, through: Period) -> Proposal:
    """From the results that stand for the quarters up to this one. Open quarters are not used."""
    version = RulebookVersion.in_force(state)
    methods, order = methods_of(version.rules), list(version.rules.measures)
    plans = {plan.pk: f"{plan.name} ({plan.code})" for plan in state.plans.all()}
    longest = max((len(method.weights) for method in methods.values()), default=0)
    results = Result.unscoped.filter(
        Result.CURRENT,
        run__scorecard__plan__state=state,
        measure__in={key for key, _ in methods},
        period__in=[str(through.shifted(-back)) for back in range(longest)],
        settled=True,
    )
    found: dict[tuple[str, str], dict[tuple[str, str], Result]] = defaultdict(dict)
    for result in results.exclude(exact="").select_related("run__scorecard"):
        plan = plans[result.run.scorecard.plan_id]
        found[result.measure, result.stratum][plan, result.period] = result
    standards = [
        _work_out(version.rules, cell, methods[cell], through, list(plans.values()), found[cell])
        for cell in sorted(methods, key=lambda cell: order.index(cell[0]))
    ]
    return Proposal(through=str(through), rulebook_version=version.number, standards=standards)


def _work_out(
    rules: Rulebook,
    cell: tuple[str, str],
    method: Method,
    through: Period,
    plans: list[str],
    results: dict[tuple[str, str], Result],
) -> Calculation:
    measure = rules.measures[cell[0]]
    quarters = [through.shifted(step) for step in range(1 - len(method.weights), 1)]
    complete = {
        plan: [results[plan, str(quarter)] for quarter in quarters]
        for plan in plans
        if all((plan, str(quarter)) in results for quarter in quarters)
    }
    current = measure.standard_on(date.max)
    calculation = Calculation(
        measure=cell[0],
        title=measure.title,
        population=cell[1],
        population_name=kind_of(measure).strata(rules)[cell[1]],
        quarters=[(q.label, str(w)) for q, w in zip(quarters, method.weights, strict=True)],
        factor=str(method.factor),
        current=str(current.bounds(cell[1]).get("at_least", "")) if current else "",
        left_out=[plan for plan in plans if plan not in complete],
        provisional=any(not r.run.final_version for own in complete.values() for r in own),
    )
    if complete:
        derived = derive(
            method, {p: [Fraction(r.exact) for r in own] for p, own in complete.items()}
        )
        calculation.median = f"{half_up(derived.median, measure.decimals):f}"
        calculation.standard = f"{half_up(derived.standard, measure.decimals):f}"
        calculation.plans = [
            PlanRates(
                name=plan,
                results=[(result.pk, result.value) for result in complete[plan]],
                average=f"{half_up(average, measure.decimals):f}",
                is_median=plan in derived.middle_plans,
            )
            for plan, average in derived.averages.items()
        ]
    return calculation


@transaction.atomic
def adopt(*, through: Period, effective: Period, reviewed: str, by: Membership) -> AdoptedStandards:
    """`reviewed` is the fingerprint of the proposal that the person saw."""
    by.require(Permission.MANAGE_STATE)
    state = by.state.locked()
    proposal = propose(state, through)
    if not proposal.derived:
        raise Conflict("No plan has results for enough quarters, so there is nothing to adopt.")
    if reviewed != proposal.fingerprint:
        raise Conflict(
            "The results or the rulebook changed since you opened this page. Review these figures."
        )
    if effective.start <= through.end:
        message = f"Choose a quarter after {through.label}, the last that they come from."
        raise BadInput.at("effective", "bad_dates", message)
    proposal.effective = effective.start
    how = f"derived from the plans' results through {through.label}"
    version = publish_rulebook(
        by=by,
        text=_amended(RulebookVersion.in_force(state), proposal.derived, effective.start, how),
        reason=f"{len(proposal.derived)} standards from {day(effective.start)}, {how}.",
    )
    adopted = AdoptedStandards.unscoped.create(
        rulebook=version, working=proposal.model_dump(mode="json")
    )
    audit.record("standards.adopted", by=by, about=adopted, through=through, effective=effective)
    for plan in state.plans.all():
        subject = f"The state has set new standards from {effective.label}"
        mail.tell(mail.holders(Permission.ANSWER_NOTICES, plan), subject, reverse("rulebook"))
    return adopted


def _amended(version: RulebookVersion, derived: list[Calculation], start: date, how: str) -> str:
    """Earlier standards stay for earlier quarters, and populations with no new one keep theirs."""
    document, rules = loading.document_of(version.text), version.rules
    for key in dict.fromkeys(calculation.measure for calculation in derived):
        measure = rules.measures[key]
        if later := [begins for begins in measure.standard if begins > start]:
            message = f"{measure.title} has a standard from {day(max(later))}. Choose that quarter or later."
            raise BadInput.at("effective", "bad_dates", message)
        before = measure.standard_on(start)
        kept = {s: before.bounds(s) if before else {} for s in kind_of(measure).strata(rules)}
        bounds: dict[str, dict[str, str]] = defaultdict(dict)
        for stratum, own in kept.items():
            for name, figure in own.items():
                bounds[name][stratum] = f"{figure:f}"
        bounds["at_least"] |= {
            each.population: each.standard for each in derived if each.measure == key
        }
        entry = document["measures"][key]
        entry["standard"] = entry.get("standard", {}) | {
            start.isoformat(): {"source": f"Set by the state, {how}", **bounds}
        }
    return documents.written(document)
