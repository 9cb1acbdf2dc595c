"""A plan's contract terms, for the money rules and for the list of those still missing."""

from django.urls import reverse

from portal.accounts.models import Plan
from portal.periods import Period
from portal.registry.models import ContractTerm
from portal.rulebooks.schema import Rulebook
from sanctions.ledger.rules import points, terms_needed
from sanctions.ledger.rules.terms import PREMIUM, Entered, Term, TermBook
from sanctions.ledger.rules.working import Blocked


def entered_for(plan: Plan) -> list[Entered]:
    page = reverse("plan-terms", args=[plan.pk])
    rows = ContractTerm.unscoped.filter(plan=plan).order_by("pk")
    return [
        Entered(row.term, row.period, row.value, f"{page}?within={row.period}#term-{row.pk}")
        for row in rows
    ]


def book_of(plan: Plan, entered: list[Entered]) -> TermBook:
    since = Period.containing(plan.start_date, "month") if plan.start_date else None
    return TermBook(entered, since)


def missing_terms(book: TermBook, rules: Rulebook, year: Period) -> list[Term]:
    """Those that the rules in force need for the year, and that nothing entered stands in for."""
    needed = (term for term in terms_needed(rules) if not term.optional)
    if not book.under_contract(year.parts("month")):
        return []
    return [term for term in needed if not _has(book, term, year)]


def _has(book: TermBook, term: Term, year: Period) -> bool:
    try:
        if term == PREMIUM:
            book.premium(year)
        elif term == points.WITHHELD_PERCENT:
            ways = (term, points.WITHHELD_SHARE, points.WITHHELD_AMOUNT)
            return any(book.find(way, year) is not None for way in ways)
        elif term.cadence == "month":
            book.each(term, book.under_contract(year.parts("month")))
        else:
            book.need(term, year)
    except Blocked:
        return False
    return True
