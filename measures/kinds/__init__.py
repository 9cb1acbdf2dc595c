"""The kinds of measure. Every module here is imported, and each kind registers itself by name."""

import pkgutil
import weakref
from datetime import date
from importlib import import_module

from measures.kinds.base import KINDS, Kind
from portal.periods import Period
from portal.rulebooks import loading
from portal.rulebooks.schema import Measure, Rulebook

for module in pkgutil.walk_packages(__path__, f"{__name__}."):
    import_module(module.name)


# By the measure's id, for as long as the measure lives. Neither it nor its kind ever changes.
_KINDS_OF: dict[int, Kind] = {}


def kind_of(measure: Measure) -> Kind:
    if (kind := _KINDS_OF.get(id(measure))) is None:
        kind = _KINDS_OF[id(measure)] = KINDS[measure.kind].of(measure)
        weakref.finalize(measure, _KINDS_OF.pop, id(measure), None)
    return kind


def settles_on(measure: Measure, period: Period) -> date:
    """Return the last day on which the plan can still earn the result. No finding comes sooner."""
    return kind_of(measure).last_open_day(measure, period)


def check_rulebook(rules: Rulebook) -> None:
    for key, measure in rules.measures.items():
        with loading.located(f"measures.{key}"):
            if measure.kind not in KINDS:
                raise ValueError(f'"{measure.kind}" is not one of: {", ".join(sorted(KINDS))}')
            kind = kind_of(measure)
            kind.check(rules)
            if measure.period == "week" and not kind.takes_weeks:
                raise ValueError("This kind counts whole months, so its `period` cannot be a week")
            for standard in measure.standard.values():
                for stratum in standard.strata - set(kind.strata(rules)):
                    raise ValueError(f'The standard names "{stratum}", which is not a stratum')


loading.checks.append(check_rulebook)
