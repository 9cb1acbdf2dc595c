"""What a rulebook says of a formula, the checks on it, and the rule in words."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from portal.periods import SHORTEST_FIRST, Cadence
from portal.reference_data.terms import term_named
from portal.rulebooks.expressions.parsing import nearest
from portal.rulebooks.expressions.tree import Node
from portal.rulebooks.schema import Rulebook
from portal.wording import dollars
from sanctions.ledger.rules.base import Duty
from sanctions.ledger.rules.formula.arithmetic import definition, plain_words, totals_in
from sanctions.ledger.rules.formula.groups import Per
from sanctions.ledger.rules.formula.names import OF_RESULTS, is_monthly, name_in, parsed
from sanctions.ledger.rules.limits import Limited
from sanctions.ledger.rules.terms import CAPITATION, PREMIUM, Term

DUTIES: dict[Duty, str] = {
    "answer": "an answer to a notice",
    "proposal": "a CAP proposal or a reply to one",
    "milestone": "a CAP milestone",
    "target": "a CAP's target date",
    "filing": "a claims data form, a cost report or a reconciliation worksheet",
}
_WHEN_MISSED: dict[Per, str] = {
    "result": "once for each result that is missed",
    "measure": "once for each measure with any miss",
    "stratum": "once for each population or other stratum with any miss",
    "period": "once if anything is missed",
}
_ALWAYS: dict[Per, str] = {
    "result": "once for each result, met or missed",
    "measure": "once for each measure, met or missed",
    "stratum": "once for each population or other stratum, met or missed",
    "period": "once, whether or not anything is missed",
}


class FormulaSettings(Limited):
    measures: tuple[str, ...] = ()
    amount: str = Field(min_length=1)
    per: Per = "result"
    applies: Literal["on_a_miss", "always"] = "on_a_miss"
    # The period for which it is calculated. Without it, the longest of its measures' periods.
    period: Cadence | None = None
    # What the state has already kept from capitation. `amount` is then the part that is forfeited.
    withheld: str = ""
    # What `days_late` counts. None named means all.
    late_with: tuple[Duty, ...] = ()
    caps_apply_to: Literal["total", "each"] = "total"
    cap_shields: bool = False

    @field_validator("amount", "withheld")
    @classmethod
    def _parses(cls, text: str, info: ValidationInfo) -> str:
        if text:
            parsed(text, info.data.get("measures", ()))
        return text

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if fault := next(self._faults(), ""):
            raise ValueError(fault)
        return self

    def _faults(self) -> Iterator[str]:
        if not self.measure_keys:
            because = "under `per: late_item`" if self.measures else "without `measures`"
            for name in sorted(self.names & (OF_RESULTS | {"measure", "stratum"})):
                yield f'"{name}" has no meaning {because}'
            for name in ("refundable", "after_unmet_cap", "cap_shields"):
                if getattr(self, name):
                    yield f"`{name}` depends on a missed result, so it has no meaning {because}"
        if not (self.measures or self.always or "days_late" in self.names or self.by_item):
            yield "Name the `measures` whose misses are charged, or set `applies: always`"
        for name in ("measure", "stratum"):
            if name in self.names and self.per not in ("result", name):
                yield f'"{name}" has one value only under `per: result` or `per: {name}`'
        if self.by_item and (self.withheld or self.is_pooled):
            yield "A rule for each late item cannot have `withheld` or state_total"
        if self.withheld and "withheld" in self.withheld_tree.field_names:
            yield "`withheld` cannot name itself"
        if self.withheld and self.withheld_tree.calls("state_total"):
            yield "`withheld` is the plan's own money, so it cannot use state_total"
        if "withheld" in self.names and not self.withheld:
            yield 'The formula names "withheld". Give that sum in `withheld`'
        if self.late_with and not self.counts_days_late:
            yield "`late_with` chooses what days_late counts, and the formula does not use it"
        if self.by_item and self.caps_apply_to == "each":
            yield "Put a late item's cap in its formula, as in least(10000, 500 * days_late)"

    @property
    def tree(self) -> Node:
        return parsed(self.amount, self.measures)

    @property
    def withheld_tree(self) -> Node:
        return parsed(self.withheld or "0", self.measures)

    @property
    def names(self) -> set[str]:
        return self.tree.field_names | self.withheld_tree.field_names

    def named_in(self, function: str) -> list[str]:
        """Return the terms or the reported figures that it names, each once."""
        calls = [*self.tree.calls(function), *self.withheld_tree.calls(function)]
        return list(dict.fromkeys(map(name_in, calls)))

    @property
    def always(self) -> bool:
        return self.applies == "always"

    @property
    def by_item(self) -> bool:
        return self.per == "late_item"

    @property
    def counts_days_late(self) -> bool:
        return self.by_item or "days_late" in self.names

    @property
    def is_pooled(self) -> bool:
        return bool(self.tree.calls("state_total"))

    @property
    def measure_keys(self) -> list[str]:
        """For late items the measures only choose the cases, and no result is read."""
        return [] if self.by_item else list(self.measures)

    @property
    def duties(self) -> tuple[Duty, ...]:
        """A filing is about no measure, so a rule with measures counts one only if it says so."""
        usual = (duty for duty in DUTIES if duty != "filing" or not self.measures)
        return self.late_with or tuple(usual)

    def cadence(self, rules: Rulebook) -> Cadence:
        own = [rules.measures[key].period for key in self.measures]
        longest: Cadence = max(own, key=SHORTEST_FIRST.index) if own else "quarter"
        return self.period or longest

    def check(self, rules: Rulebook) -> None:
        for key in self.measures:
            if key not in rules.measures:
                near = nearest(key, rules.measures)
                raise ValueError(f'"{key}" is not a measure of this rulebook. {near}')
        if len(set(self.measures)) < len(self.measures):
            raise ValueError("A measure is named twice")
        for key in self.measure_keys:
            own, cadence = rules.measures[key].period, self.cadence(rules)
            if SHORTEST_FIRST.index(own) > SHORTEST_FIRST.index(cadence):
                raise ValueError(f'"{key}" is measured each {own}, so `period` cannot be shorter')
            if own != cadence and not self.period:
                raise ValueError(
                    "Its measures have different periods. Give the `period` for which the "
                    "formula is calculated"
                )

    def terms_needed(self, rules: Rulebook) -> list[Term]:
        cadence = self.cadence(rules)
        needed = [
            term
            if term in (PREMIUM, CAPITATION)
            else Term(term.name, "month" if is_monthly(term) else cadence, term.label.capitalize())
            for term in map(term_named, self.named_in("term"))
        ]
        if self.most_percent is not None or self.names & {"premium", "monthly_premium"}:
            needed.insert(0, PREMIUM)
        return list(dict.fromkeys(needed))

    def in_words(self, rules: Rulebook) -> list[str]:
        words = [self._scope(rules)]
        if self.withheld:
            words.append(f"The state withholds {plain_words(self.withheld_tree)}.")
        words += self._amount_in_words()
        if self.withheld:
            words.append("The rest of what was withheld is returned.")
        if any(node.op in ("-", "negative") for node in self.tree.walk()):
            words.append("An amount below zero is paid to the plan.")
        if self.per != "result" and self.names & {"value", "standard", "previous_value"}:
            words.append(
                "Of several results, the one that stands worst against its standard is used."
            )
        if self.counts_days_late:
            words.append(f"Days late are counted for {'; '.join(DUTIES[d] for d in self.duties)}.")
        limits = self.limits_in_words(rules)
        if self.caps_apply_to == "each" and self.has_limits:
            limits.append(f"Each {self.per} has these limits to itself.")
        return words + limits

    def _amount_in_words(self) -> list[str]:
        """Give each case of the formula a sentence of its own."""
        tree, totals = self.tree, totals_in(self.tree)

        def owes(amount: Node) -> str:
            verb = "forfeits" if self.withheld else "owes"
            if amount.op == "value":
                figure = amount.value if isinstance(amount.value, Fraction) else 0
                return f"the plan {verb} {dollars(figure) if figure else 'nothing'}."
            return f"the plan {verb}, in dollars: {plain_words(amount, totals)}."

        words = [f"T{owes(tree)[1:]}"]
        if tree.op == "case":
            cases = enumerate(zip(tree.args[:-1:2], tree.args[1::2], strict=True))
            words = [
                f"{'Otherwise, if' if place else 'If'} {plain_words(test, totals)}, {owes(amount)}"
                for place, (test, amount) in cases
            ]
            words.append(f"Otherwise {owes(tree.args[-1])}")
        return words + [definition(total, totals) for total in totals]

    def _scope(self, rules: Rulebook) -> str:
        titles = ", ".join(f'"{rules.measures[key].title}"' for key in self.measures)
        opening = f"Each {self.cadence(rules)}, it applies"
        if self.by_item:
            about = f", in cases about {titles}" if titles else ""
            return (
                f"{opening} to each item that is late{about}. An item that stays late is charged "
                "only what its further days add."
            )
        if not self.measures:
            return f"{opening} once{'' if self.always else ', if anything is late'}."
        return f"{opening} {(_ALWAYS if self.always else _WHEN_MISSED)[self.per]}, among: {titles}."
