"""Apply a formula to one plan and period."""

from collections import defaultdict
from decimal import Decimal
from fractions import Fraction
from typing import ClassVar

from portal.periods import Period
from portal.rulebooks.expressions.evaluation import Lookup
from portal.wording import counted, dollars
from sanctions.ledger.rules.base import Facts, Late, Nature
from sanctions.ledger.rules.calculation import ZERO, Blocked, Calculation, Charge, Source
from sanctions.ledger.rules.formula.arithmetic import Arithmetic
from sanctions.ledger.rules.formula.groups import Group, Key, is_scored, name_of, scores_in
from sanctions.ledger.rules.formula.names import OF_RESULTS
from sanctions.ledger.rules.formula.pools import Pool
from sanctions.ledger.rules.formula.settings import FormulaSettings
from sanctions.ledger.rules.scores import Score

# What the plan owes under each set of caps. Below zero, it is paid.
Costs = dict[Key, Decimal]
_WHOLE = Key()


class Formula(FormulaSettings, name="formula"):
    label: ClassVar[str] = "Formula"

    @property
    def nature(self) -> Nature:  # type: ignore[override]
        return "withhold" if self.withheld else "penalty"

    @property
    def charges_by_result(self) -> bool:  # type: ignore[override]
        return bool(self.measure_keys) and not (self.always or self.is_pooled)

    def assess(self, facts: Facts, period: Period) -> Calculation:
        facts.await_end(period)
        if not self._has_inputs(facts, period):
            raise Blocked(f"There are no results for {period.label}.")
        earlier: Costs = defaultdict(lambda: ZERO)
        for part in self.earlier_in_year(facts.rules, period):
            if self._has_inputs(facts, part):
                for key, cost in self._for(facts, part, earlier, Calculation()).items():
                    earlier[key] += cost
        # The steps that were noted for the earlier periods are not this period's.
        facts.state_steps.clear()
        calculation = Calculation()
        self._for(facts, period, earlier, calculation)
        self.conclude(calculation)
        return calculation

    def _has_inputs(self, facts: Facts, period: Period) -> bool:
        if self.measure_keys:
            return bool(scores_in(facts, self.measure_keys, period, _WHOLE))
        return bool(facts.terms.under_contract(period.overlapping("month")))

    def _for(self, facts: Facts, period: Period, earlier: Costs, calculation: Calculation) -> Costs:
        pool, names = Pool(self, facts, period), {}
        costs: Costs = defaultdict(lambda: ZERO)
        for score in scores_in(facts, self.measure_keys, period, _WHOLE):
            if cap := self._shield(facts, score):
                calculation.shielded.append(score.miss)
                calculation.steps.append(f"{score.name} falls under {cap}, so it is not counted.")
        for group in self.groups(facts, period):
            price = self._price_item if group.late_item else self._price
            key = group.key if self.caps_apply_to == "each" else _WHOLE
            costs[key] += price(pool, group, calculation)
            names[key] = "" if key == _WHOLE else group.name
        if not costs:
            calculation.steps.append(self._why_nothing(period))
        needs_premium = self.most_percent is not None and any(c > 0 for c in costs.values())
        premium = self.premium_for(facts, period) if needs_premium else Fraction(0)
        return {
            key: self.capped(names[key], cost, premium, earlier[key], calculation)
            for key, cost in costs.items()
        }

    def _why_nothing(self, period: Period) -> str:
        if not self.measure_keys:
            return f"Nothing was late in {period.label}."
        return f"{period.label} has no {'scored result' if self.always else 'miss to charge'}."

    def groups(self, facts: Facts, period: Period) -> list[Group]:
        """Return each thing that the formula is applied to."""
        if self.by_item:
            items = self.late_items(facts, period, _WHOLE)
            return [Group(_WHOLE, item.title, late_item=item) for item in items]
        if not self.measures:
            applies = self.always or self.late_items(facts, period, _WHOLE)
            return [Group(_WHOLE, period.label)] if applies else []
        scores = scores_in(facts, self.measure_keys, period, _WHOLE)
        names = {Key.of(score, self.per): name_of(score, self.per, period) for score in scores}
        found = []
        for key, name in names.items():
            whole = self.whole_group(facts, period, key)
            counts = whole.scores if self.always else tuple(whole.missed)
            # Money that was withheld goes back even if nothing was scored.
            if counts or (self.always and self.withheld):
                found.append(Group(key, name, counts))
        if self.always and not (found or self.names & (OF_RESULTS | {"measure", "stratum"})):
            return [] if any(map(is_scored, scores)) else [Group(_WHOLE, period.label)]
        return found

    def whole_group(self, facts: Facts, period: Period, key: Key) -> Group:
        """Return the group with all of its scored results, apart from misses that a CAP shields."""
        scores = filter(is_scored, scores_in(facts, self.measure_keys, period, key))
        kept = tuple(score for score in scores if not self._shield(facts, score))
        return Group(key, name_of(kept[0], self.per, period) if kept else period.label, kept)

    def is_priced(self, group: Group) -> bool:
        """Whether the group has what the formula needs. If not, nothing is charged or forfeited."""
        return bool(group.scores) or self.tree.field_names.isdisjoint(OF_RESULTS)

    def _shield(self, facts: Facts, score: Score) -> str:
        return facts.shield(score) if self.cap_shields and score.missed else ""

    def late_items(self, facts: Facts, period: Period, key: Key) -> list[Late]:
        measures = (key.measure,) if key.measure else self.measures
        return facts.late_items(period, self.duties, measures, key.stratum or "")

    def withheld_by(self, lookup: Lookup) -> Arithmetic:
        worked = Arithmetic(self.withheld_tree, lookup)
        if worked.value < 0:
            raise Blocked("The sum withheld comes out below zero.")
        return worked

    def _price(self, pool: Pool, group: Group, calculation: Calculation) -> Decimal:
        figures = pool.figures(pool.own, group)
        calculation.steps += [_described(score, pool.period) for score in group.scores]
        withheld = self.withheld_by(figures) if self.withheld else None
        worked = Arithmetic(self.tree, figures) if self.is_priced(group) else None
        calculation.steps += figures.notes.steps
        calculation.warnings += figures.notes.warnings
        calculation.results += [
            each for each in figures.notes.results if each not in calculation.results
        ]
        if withheld:
            calculation.steps += [*withheld.steps, f"{dollars(withheld.cents)} is withheld."]
        if worked:
            cost = self._explained(pool, group, worked, calculation)
        else:
            cost = ZERO
            calculation.steps.append(f"{group.name} has no scored result, so nothing is forfeited.")
        self.post(group.name, cost, withheld.cents if withheld else ZERO, calculation)
        if cost > 0:
            calculation.missed += [s.miss for s in group.missed if s.miss not in calculation.missed]
            calculation.instances += len(group.missed) or 1
        if cost > 0 or self.always:
            alone = len(group.missed) == 1 and self.charges_by_result
            for score in group.missed:
                calculation.remedies += score.remedies(cost if alone else None)
        return cost

    def _explained(
        self, pool: Pool, group: Group, worked: Arithmetic, calculation: Calculation
    ) -> Decimal:
        totals = [node for node in worked.read if node.op == "state_total"]
        if any(pool.would_reveal_a_plan(total, group.key) for total in totals):
            calculation.steps += (own := worked.without_totals())
            pool.own.state_steps += [step for step in worked.steps if step not in own]
            calculation.steps.append(
                "The statewide totals are not shown, because they could reveal another plan's "
                "figures."
            )
        else:
            calculation.steps += worked.steps
        if totals and len(pool.plans) == 1:
            calculation.warnings.append("The statewide total has only this plan in it.")
        for total in totals:
            name = f"for {group.name}, {worked.totals[total]}"
            pool.own.state_steps.append(pool.breakdown(total, name, group.key))
        cost = pool.share(group.key) if worked.is_a_share else worked.cents
        if cost != worked.cents:
            calculation.steps.append("It is rounded so that all plans' shares add up to the cent.")
        return cost

    def _price_item(self, pool: Pool, group: Group, calculation: Calculation) -> Decimal:
        """Price all of the item's days, less what its days in earlier periods came to."""
        item = group.late_item
        assert item

        def after(days: int) -> Arithmetic:
            figures = pool.figures(pool.own, group)
            figures.known["days_late"] = days
            return Arithmetic(self.tree, figures)

        first = pool.period
        while first.start > item.first_day and self.applies_to(first.shifted(-1)):
            first = first.shifted(-1)
        before = max((min(item.days) - max(item.first_day, first.start)).days, 0)
        days = before + len(item.days)
        worked, so_far = after(days), f"{counted(days, 'day')} late"
        calculation.steps += [
            f"{item.title} was {so_far} through {pool.period.label}.",
            *worked.steps,
        ]
        calculation.results.append(Source(label=item.title, value=so_far, url=item.url))
        cost = worked.cents
        if before:
            cost -= (already := after(before).cents)
            calculation.steps.append(
                f"Its first {counted(before, 'day')}, in earlier periods, came to "
                f"{dollars(already)}, which is taken off."
            )
        self.post(group.name, cost, ZERO, calculation)
        calculation.instances += cost > 0
        return cost

    def post(self, name: str, cost: Decimal, withheld: Decimal, calculation: Calculation) -> None:
        """Write one group's lines, and the step that gives its amount."""
        owed = max(cost, ZERO)
        if self.withheld:
            if owed > withheld:
                raise Blocked(
                    f"{name}: the formula gives {dollars(cost)}, but only {dollars(withheld)} is "
                    "withheld. A further penalty needs a rule of its own."
                )
            calculation.charge(name, withheld, "withhold")
            calculation.credit(name, withheld - owed, "withhold_return")
            calculation.steps.append(
                f"{name}: {dollars(owed)} is kept and {dollars(withheld - owed)} is returned."
            )
        elif cost >= 0:
            calculation.charge(name, cost)
            calculation.steps.append(f"{name} costs {dollars(cost) if cost else 'nothing'}.")
        if cost < 0:
            calculation.credit(name, -cost, "incentive")
            calculation.steps.append(f"{name} earns the plan {dollars(-cost)}.")

    def capped(
        self,
        name: str,
        cost: Decimal,
        premium: Fraction,
        earlier: Decimal,
        calculation: Calculation,
    ) -> Decimal:
        for cap, why in self.limits(premium, earlier):
            if cost > cap:
                kind: Charge = "withhold_return" if self.withheld else "penalty"
                calculation.credit(
                    ": ".join(filter(None, [name, "Above the cap"])), cost - cap, kind
                )
                calculation.steps.append(
                    f"{why}, so {name or 'the total'} is cut to {dollars(cap)}."
                )
                # Under a cap, mending one miss may save less than its price.
                calculation.remedies = [
                    r.model_copy(update={"saves": None}) for r in calculation.remedies
                ]
                cost = cap
        return cost

    def conclude(self, calculation: Calculation) -> None:
        if calculation.amount > 0:
            calculation.steps.append(f"In all, the plan gains {dollars(calculation.amount)}.")
        else:
            verb = "forfeits" if self.withheld else "owes"
            calculation.steps.append(f"In all, the plan {verb} {dollars(-calculation.amount)}.")


def _described(score: Score, period: Period) -> str:
    name = score.name if score.period == period else f"{score.name}, {score.period.label},"
    if score.status == "reporting_only" or not score.bounds:
        return f"{name} is {'missed, at ' if score.missed else ''}{score.shown}."
    outcome = "missed" if score.missed else "met"
    return f"{name} is {outcome}, at {score.shown} against a standard of {score.standard()}."
