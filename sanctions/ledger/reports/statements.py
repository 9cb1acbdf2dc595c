"""A plan's statement, and the state's export of the ledger for finance."""

import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.db.models import Prefetch, QuerySet
from django.http import HttpResponseBase

from portal.accounts.models import Membership, Plan
from portal.activity import audit
from portal.formats.tables.writer import Workbook, csv_chunks
from portal.periods import name_of
from portal.rulebooks import letters
from portal.web import responses
from portal.wording import day, dollars
from sanctions.ledger.models import Entry
from sanctions.ledger.rules.calculation import ZERO

SIGNS = "A negative amount is owed by the plan to the state."
_FINANCE = {
    "entry": 8,
    "booked_on": 12,
    "plan": 14,
    "plan_name": 30,
    "sanction": 10,
    "title": 36,
    "rule": 22,
    "period": 9,
    "kind": 16,
    "cause": 11,
    "amount": 18,
    "paid_on": 12,
    "reference": 18,
    "cancels_entry": 14,
    # `sanction` is its id. This is the number that letters cite.
    "sanction_number": 16,
}


def with_entries(plans: QuerySet[Plan], *, and_sanctions: bool = True) -> QuerySet[Plan]:
    rows = Entry.unscoped.select_related("sanction") if and_sanctions else Entry.unscoped.all()
    entries = Prefetch("entry_set", rows)
    return plans.select_related("state").prefetch_related(entries)


@dataclass(frozen=True)
class Row:
    entry: Entry
    balance: Decimal


@dataclass
class Statement:
    """By day of booking, so that one for days gone by never changes. Without dates, everything."""

    plan: Plan
    start: date | None = None
    end: date | None = None

    @cached_property
    def _entries(self) -> list[Entry]:
        return [e for e in self.plan.entry_set.all() if e.booked_on <= (self.end or date.max)]

    @cached_property
    def opening_balance(self) -> Decimal:
        return sum(
            (e.amount for e in self._entries if e.booked_on < (self.start or date.min)), ZERO
        )

    @property
    def entries(self) -> list[Entry]:
        return [entry for entry in self._entries if entry.booked_on >= (self.start or date.min)]

    @cached_property
    def rows(self) -> list[Row]:
        rows, balance = [], self.opening_balance
        for entry in self.entries:
            balance += entry.amount
            rows.append(Row(entry, balance))
        return rows

    @property
    def balance(self) -> Decimal:
        return sum((entry.amount for entry in self._entries), ZERO)

    @property
    def totals(self) -> dict[Entry.Kind, Decimal]:
        totals: dict[Entry.Kind, Decimal] = {}
        for row in self.rows:
            kind = Entry.Kind(row.entry.kind)
            totals[kind] = totals.get(kind, ZERO) + row.entry.amount
        return totals

    @property
    def covers(self) -> str:
        end = day(self.end or self.plan.state.today())
        return f"{day(self.start)} to {end}" if self.start else f"Everything through {end}"


def owing(balance: Decimal) -> str:
    if not balance:
        return "Nothing is owed."
    owes = "plan owes the state" if balance < 0 else "state owes the plan"
    return f"The {owes} {dollars(abs(balance))}."


def download(statement: Statement, form: str, by: Membership) -> HttpResponseBase:
    """`form` is pdf, xlsx or csv."""
    plan = statement.plan
    audit.record("statement.downloaded", by=by, about=plan, form=form)
    name = f"statement-{plan.code}-{statement.end or plan.state.today()}.{form}"
    if form == "pdf":
        context = {"statement": statement, "signs": SIGNS} | letters.letterhead_of(plan.state)
        content = responses.pdf("ledger/statement_pdf.html", context)
        return responses.attachment(content, name, "application/pdf")
    widths = {"Entry": 8, "Booked": 12, "Sanction": 10, "For": 46, "What": 30, "Reference": 18}
    rows: list[list[Any]] = [
        [*[None] * 4, "Opening balance", None, None, statement.opening_balance]
    ]
    for row in statement.rows:
        entry = row.entry
        about = [entry.sanction.number, entry.sanction.subject, entry.description, entry.reference]
        rows.append([entry.pk, entry.booked_on, *about, entry.amount, row.balance])
    preamble = [f"Statement for {plan.name}", statement.covers, owing(statement.balance), SIGNS]
    return table(widths | {"Amount": 18, "Balance": 18}, rows, name, "Statement", preamble)


def finance_export(
    by: Membership, form: str, start: date | None = None, end: date | None = None
) -> HttpResponseBase:
    """Every entry booked within the dates. An entry's number never changes and is never reused."""
    audit.record("ledger.exported", by=by, about=by.state, form=form)
    entries = Entry.visible_to(by).filter(booked_on__range=(start or date.min, end or date.max))
    rows = [
        [
            *(e.pk, e.booked_on, e.plan.code, e.plan.name),
            *(e.sanction_id, e.sanction.title, e.sanction.rule, name_of(e.sanction.period)),
            *(e.kind, e.cause, e.amount, e.paid_on, e.reference, e.cancels_id, e.sanction.number),
        ]
        for e in entries.select_related("plan", "sanction")
    ]
    return table(_FINANCE, rows, f"ledger-{by.state.slug}.{form}", "Ledger")


def table(
    widths: dict[str, int],
    rows: Iterable[Iterable[Any]],
    name: str,
    sheet: str,
    preamble: Sequence[str] = (),
) -> HttpResponseBase:
    """CSV or XLSX, as the name ends."""
    if name.endswith(".csv"):
        return responses.csv_attachment(csv_chunks(list(widths), rows), name)
    target = io.BytesIO()
    workbook = Workbook(target)
    cents = workbook.book.add_format({"num_format": "#,##0.00", "valign": "top"})
    workbook.add_sheet(sheet, widths, rows, preamble=preamble, style=cents)
    workbook.close()
    return responses.attachment(target.getvalue(), name, responses.XLSX)
