"""Money rules, their terms and the what-if, for the rulebook's pages and its editor."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, get_args, get_origin

from pydantic import BaseModel

from measures.filings import named_figures
from measures.models import Scorecard
from portal.accounts.models import Membership, Plan
from portal.periods import Period
from portal.reference_data import figures
from portal.reference_data.models import ContractTerm
from portal.rulebooks import catalog
from portal.rulebooks.catalog import RuleKind, Setting
from portal.rulebooks.models import rules_of
from portal.rulebooks.schema import Rulebook
from sanctions.ledger.actions.what_ifs import start_what_if
from sanctions.ledger.evaluation import contract_terms
from sanctions.ledger.rules import money_rules, terms_needed
from sanctions.ledger.rules.base import KINDS, MoneyRule
from sanctions.ledger.rules.formula import Formula
from sanctions.ledger.rules.formula.names import FIELDS
from sanctions.ledger.rules.formula.settings import DUTIES
from sanctions.ledger.rules.terms import CAPITATION, PREMIUM, Entered

_SCHEDULE = (
    "One per line: for the first miss, the second in a row, and so on. The last amount repeats."
)
# In the order in which the form asks for them.
_SETTINGS = {
    "measures": Setting(
        "Measures", "They must all be monthly, all quarterly or all yearly.", "measures"
    ),
    "measure": Setting("Measure", names="measures"),
    "tiers": Setting("Tiers", "The amount for each range of the backlog's share."),
    "per_members": Setting("Dollars are for each point and each this many members"),
    "disincentive": Setting("Tiers for the points below the neutral band"),
    "incentive": Setting("Tiers for the points above the neutral band"),
    "own_rules": Setting("Measures with their own tiers and population"),
    "needs_designations": Setting("A reported rate needs its auditor's designation"),
    "not_reportable_dollars": Setting("Dollars for each rate that is not reportable"),
    "not_reportable_points": Setting("Points for each rate that is not reportable"),
    "nothing_without_encounters": Setting("A plan with no encounters earns nothing"),
    "percent": Setting("Percent of the year's premium, by line of business"),
    "parts": Setting("Measures and their weights"),
    "per": Setting(
        "What counts as one miss",
        choices={
            "measure": "Each measure that is missed",
            "result": "Each measure and population that is missed",
            "stratum": "Each population in which any measure is missed",
            "period": "Each period with any miss",
        },
    ),
    "imposes": Setting("What is imposed", "Such as: No new members are assigned to the plan."),
    "after_misses": Setting("After how many consecutive misses"),
    "amounts": Setting("Amounts in dollars", _SCHEDULE),
    "percents": Setting(
        "Percents of the premium", "In place of amounts, and written in the same way."
    ),
    "premium_of": Setting(
        "A percent is of",
        choices={"period": "The whole period's premium", "month": "One month's premium"},
    ),
    "most": Setting("Most for one period, in dollars"),
    "most_percent": Setting("Most for one period, as a percent of the premium"),
    "most_a_year": Setting("Most for one year, in dollars"),
    "starts": Setting(
        "Applies from", "If blank, it also applies to periods that are already final."
    ),
    "refundable": Setting("Refunded once the plan meets the standard"),
    "reinvestable": Setting("The plan may be told to invest it in care instead"),
    "after_unmet_cap": Setting("Only after a CAP is closed as not met"),
    "cap_on_same_failure": Setting(
        "That CAP must be about the same failure",
        "The plan must also have missed its agreed dates, or let its time to reply run out.",
    ),
    "confirm_warnings": Setting("A reviewer must confirm any warnings on the results"),
    "cap_shields": Setting("Not while a CAP is in force and on time"),
    "intervention": Setting("Type of intervention, in the federal report"),
    "issue": Setting("Issue, in the federal report"),
}


_FORMULA = {
    "measures": Setting(
        "Measures", "Leave them all unchecked for a formula that reads no result.", "measures"
    ),
    "amount": Setting(
        "Formula for the amount",
        "In dollars, such as least(25000, 0.02 * monthly_premium). Below zero, the plan is paid. "
        f"It can use {', '.join(FIELDS)}, term('name'), reported('name') and state_total(...).",
    ),
    "per": Setting(
        "Worked out for",
        choices={
            "result": "Each measure and population",
            "measure": "Each measure",
            "stratum": "Each population or other stratum",
            "period": "The period as a whole",
            "late_item": "Each late item",
        },
    ),
    "applies": Setting(
        "Applies",
        choices={"on_a_miss": "Only when a standard is missed", "always": "Always, met or missed"},
    ),
    "period": Setting("Period", "If none, the period of its measures, or else a quarter."),
    "withheld": Setting(
        "Formula for the sum withheld",
        "Only if the state keeps money back first. The amount is then the part that is forfeited.",
    ),
    "late_with": Setting(
        "Days late are counted for",
        "Leave them all unchecked to count every kind.",
        choices={duty: words[0].upper() + words[1:] for duty, words in DUTIES.items()},
    ),
    "caps_apply_to": Setting(
        "The most is for",
        choices={"total": "The rule's total", "each": "Each measure or population separately"},
    ),
}


def _in_words(rules: Rulebook, key: str) -> list[str]:
    return money_rules(rules)[key].in_words(rules)


def _terms_used(rules: Rulebook) -> Iterator[catalog.Term]:
    needed = terms_needed(rules)
    for term in [*needed, *([CAPITATION] if PREMIUM in needed else [])]:
        note = f"Otherwise {term.otherwise}." if term.otherwise else "Optional." * term.optional
        note = note.replace(CAPITATION.name, "the capitation paid")
        yield catalog.Term(term.name, term.label, term.in_dollars, term.spellings, note)


def _figures_used(rules: Rulebook) -> Iterator[named_figures.Use]:
    for rule in money_rules(rules).values():
        if isinstance(rule, Formula):
            for name in rule.named_in("reported"):
                yield name, rule.cadence(rules), rule.title


def _terms_missing(rules: Rulebook, plans: list[Plan], year: Period) -> dict[Plan, list[str]]:
    entered = defaultdict(list)
    for row in ContractTerm.unscoped.filter(plan__in=plans).order_by("pk"):
        entered[row.plan_id].append(Entered(row.term, row.period, row.value))
    books = {plan: figures.terms_of(plan, entered[plan.pk]) for plan in plans}
    return {
        plan: [term.label for term in contract_terms.missing_terms(book, rules, year)]
        for plan, book in books.items()
    }


def _measured(membership: Membership) -> list[Period]:
    """The period that ended last comes first, and those still running come last."""
    written = Scorecard.visible_to(membership).values_list("period", flat=True).distinct()
    periods, today = set(map(Period.parse, written)), membership.state.today()
    periods |= set(map(rules_of(membership.state).calendar.year_of, periods))
    return sorted(periods, key=lambda p: (p.end < today, p.end, p.start), reverse=True)


def _has_parts(annotation: Any) -> bool:
    """Return whether a field is a mapping or a list of entries, which a new rule's form lacks."""
    entries = [each for each in get_args(annotation) if isinstance(each, type)]
    is_list = get_origin(annotation) is tuple and any(issubclass(e, BaseModel) for e in entries)
    return is_list or get_origin(annotation) is dict


def register(name: str, kind: type[MoneyRule]) -> None:
    """Tell the rulebook's pages and its editor about a kind of money rule."""
    fields = kind.model_fields
    own = {key: Setting(f.title, f.description or "") for key, f in fields.items() if f.title}
    fits = not any(f.is_required() and _has_parts(f.annotation) for f in fields.values())
    title = kind.label or name.replace("_", " ").capitalize()
    settings = _FORMULA | _SETTINGS | _FORMULA if kind is Formula else _SETTINGS | own
    catalog.MONEY_KINDS[name] = RuleKind(title, kind, settings, addable=kind.offered and fits)


for _name, _kind in KINDS.items():
    register(_name, _kind)
catalog.sentences["money"] = _in_words
catalog.terms_used.append(_terms_used)
named_figures.uses.append(_figures_used)
catalog.terms_missing.append(_terms_missing)
catalog.what_ifs.append(catalog.WhatIf(_measured, start_what_if))
