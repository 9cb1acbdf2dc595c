"""The state opens a cycle, and may move its dates."""

from collections.abc import Iterable
from datetime import date, timedelta
from typing import get_args

from django.db import transaction

from portal.accounts.models import Membership, Plan
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.periods import Period
from portal.problems import BadInput, Conflict
from portal.rulebooks.models import RulebookVersion
from portal.wording import day
from sanctions.corrective_actions.timing import procedure_of
from sanctions.reconciliation.models import Cycle, Worksheet
from sanctions.reconciliation.rules import CycleDate, CycleKind, reconciliation_of
from sanctions.reconciliation.todos import save_with_todos

DATES: tuple[CycleDate, ...] = get_args(CycleDate)


def period_end(kind: CycleKind, year: int) -> date:
    return Period(date(year, kind.months, 1), "month").end


def usual_dates(kind: CycleKind, year: int) -> dict[str, date]:
    dates: dict[str, date] = {}
    last = period_end(kind, year)
    for name in (name for name in DATES if name in kind.usual_dates):
        days = (
            date.fromisoformat(f"{y}-{kind.usual_dates[name]}") for y in (last.year, last.year + 1)
        )
        dates[name] = last = min(each for each in days if each >= last)
    return dates


@transaction.atomic
def open_cycle(
    *, kind: str, year: int, plans: Iterable[Plan], by: Membership, **dates: date
) -> Cycle:
    """A date that is not given is the rulebook's usual one."""
    by.require(Permission.RUN_MEASURES)
    state = by.state.locked()
    version = RulebookVersion.in_force(state)
    kinds = reconciliation_of(version.rules).cycles
    if kind not in kinds:
        raise BadInput.at("kind", "unknown_cycle", f"Choose one of {', '.join(kinds)}.")
    if not 2000 <= year <= state.today().year + 1:
        raise BadInput.at("year", "bad_year", "Enter a year from 2000 to next year.")
    cycle = Cycle(
        state=state,
        kind=kind,
        year=year,
        title=f"{kinds[kind].title} {year}",
        start=date(year, 1, 1),
        end=period_end(kinds[kind], year),
        rulebook=version,
    )
    if Cycle.unscoped.filter(state=state, kind=kind, year=year).exists():
        raise Conflict(f"The {cycle} cycle is already open.")
    _set_dates(cycle, usual_dates(kinds[kind], year) | dates)
    _add_plans(cycle, plans, by)
    audit.record("cycle.opened", by=by, about=cycle, **{n: getattr(cycle, n) for n in DATES})
    return cycle


@transaction.atomic
def change_cycle(
    *, cycle: Cycle, by: Membership, plans: Iterable[Plan] = (), **dates: date
) -> None:
    """Move dates, or bring more plans in."""
    by.require(Permission.RUN_MEASURES, cycle)
    cycle = cycle.locked()
    if cycle.rulebook_fixed and dates.get("cutoff", cycle.cutoff) != cycle.cutoff:
        raise BadInput.at(
            "cutoff", "frozen", "Plans have been judged on it, so the cut-off is fixed."
        )
    before = {name: getattr(cycle, name) for name in DATES}
    _set_dates(cycle, before | dates)
    if procedure_of(by.state).check_dates:
        for name in ("cutoff", "cost_reports_due"):
            if getattr(cycle, name) < min(before[name], by.state.today()):
                message = "Plans were given a later date, so it cannot move back to before today."
                raise BadInput.at(name, "bad_date", message)
    for worksheet in cycle.worksheets.order_by("pk"):
        save_with_todos(worksheet.locked())
    _add_plans(cycle, plans, by)
    audit.record("cycle.changed", by=by, about=cycle, **dates)


def _set_dates(cycle: Cycle, dates: dict[str, date]) -> None:
    for name in DATES:
        if name not in dates:
            raise BadInput.at(
                name, "missing", "Enter this date. The rulebook has no default for it."
            )
        if dates[name].year > cycle.year + 10:
            raise BadInput.at(name, "bad_date", "This is over ten years after the period.")
        setattr(cycle, name, dates[name])
    earliest = {
        "cutoff": (
            cycle.end,
            f"The cut-off cannot come before the period ends, on {day(cycle.end)}.",
        ),
        "cost_reports_due": (
            cycle.end,
            f"This cannot come before the period ends, on {day(cycle.end)}.",
        ),
        "release_on": (
            max(cycle.cutoff + timedelta(days=1), cycle.cost_reports_due),
            "The release must come after the cut-off, and not before cost reports are due.",
        ),
        "review_due": (cycle.release_on, "The review cannot end before the release."),
    }
    for field, (first, message) in earliest.items():
        if dates[field] < first:
            raise BadInput.at(field, "bad_date", message)
    cycle.save()


def _add_plans(cycle: Cycle, plans: Iterable[Plan], by: Membership) -> None:
    for plan in plans:
        by.require(Permission.RUN_MEASURES, plan)
        worksheet, new = Worksheet.unscoped.get_or_create(
            cycle=cycle, plan=plan, defaults={"opened_on": by.state.today()}
        )
        if new:
            save_with_todos(worksheet)
            audit.record("worksheet.opened", by=by, about=worksheet)
    if not cycle.worksheets.exists():
        raise BadInput.at("plans", "missing", "Choose at least one plan.")
