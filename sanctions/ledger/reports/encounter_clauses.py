"""Give MCPAR's encounter fields the money rules that turn on encounter data (C1.III.4 and 5)."""

import re
from collections.abc import Iterator

from measures.validation_reports.sections import mcpar
from portal.rulebooks.schema import Rulebook
from sanctions.ledger.rules import money_rules

# A formula's negative amount is paid to the plan.
_PAYS_THE_PLAN = re.compile(r"(^|[(,]|\bthen|\belse)\s*-")


def clauses_on(rules: Rulebook, measures: set[str]) -> Iterator[mcpar.MoneyClause]:
    """A worksheet reconciles encounters, so its rules count. A withhold is earned back."""
    for rule in money_rules(rules).values():
        on_encounters = measures.intersection(rule.measure_keys) or rule.kind.startswith(
            "worksheet_"
        )
        if on_encounters and rule.nature != "non_monetary":
            pays = rule.kind == "formula" and bool(
                _PAYS_THE_PLAN.search(str(getattr(rule, "amount", "")))
            )
            is_incentive = pays or rule.nature == "withhold"
            yield mcpar.MoneyClause(rule.title, rule.source, not pays, is_incentive)


mcpar.money_sources.append(clauses_on)
