"""What a version of a CAP says. Versions are stored in this shape."""

from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from measures.kinds import kind_of
from portal.rulebooks.abbreviations import spell_out
from portal.rulebooks.schema import Part, Rulebook, meets
from portal.wording import standard


class Action(Part):
    action: str
    owner: str


class MilestoneTerm(Part):
    title: str
    due: date
    # What the plan will show once it is done.
    evidence: str


class Target(Part):
    measure: str
    # With no stratum, the target holds for each of the measure's strata.
    stratum: str = ""
    comparison: Literal["at_least", "above", "at_most", "below"]
    value: Decimal

    def covers(self, measure: str, stratum: str | None) -> bool:
        return self.measure == measure and (stratum is None or self.stratum in ("", stratum))

    def met_by(self, rate: Fraction) -> bool:
        return meets(rate, {self.comparison: self.value})

    def in_words(self, rules: Rulebook) -> str:
        measure = rules.measures.get(self.measure)
        name = measure_names(rules).get((self.measure, self.stratum), self.measure)
        suffix = kind_of(measure).suffix if measure else ""
        return f"{name}: {standard({self.comparison: self.value}, suffix)}"


class Terms(Part):
    format: Literal[1] = 1
    root_cause: str
    actions: list[Action]
    milestones: list[MilestoneTerm]
    targets: list[Target] = []
    target_date: date

    def covers(self, measure: str, stratum: str | None) -> bool:
        return any(target.covers(measure, stratum) for target in self.targets)


def measure_names(rules: Rulebook) -> dict[tuple[str, str], str]:
    """Each measure as a whole and by stratum, under its key and the stratum's."""
    return {
        (key, stratum): ", ".join(filter(None, [measure.title, spell_out(name, rules)]))
        for key, measure in rules.measures.items()
        for stratum, name in ({"": ""} | kind_of(measure).strata(rules)).items()
    }
