"""Apply the edits that are conditions to the file at hand, and say when one lacked something."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from functools import cache, partial

from django.urls import reverse

from portal.accounts.models import Plan
from portal.accounts.roles import Permission
from portal.activity.notifications import todos
from portal.reference_data import figures
from portal.reference_data.code_lists.editions import CodeLists
from portal.rulebooks.deadlines import DaysOff
from portal.rulebooks.models import HolidayEdit
from portal.rulebooks.schema import Rulebook
from portal.submissions.adjudication import edits
from portal.submissions.adjudication.condition_scan import NOT_APPLIED, Scan
from portal.submissions.models import Submission
from portal.submissions.row_sets.catalog import AT_INTAKE
from portal.submissions.row_sets.query import file_at_intake
from portal.warehouse import Warehouse
from portal.wording import counted

# How many years around its receipt a claim's business days are counted with their holidays.
_YEARS_BEFORE, _YEARS_AFTER = 10, 2
_CLAIMS_BY_FILE = """(SELECT claims.*, n AS encounter, kind AS format, received_on
                      FROM claims JOIN units USING (unit) JOIN unit_files USING (unit))"""


def apply_conditions(
    plan: Plan,
    received_on: date,
    rules: Rulebook,
    warehouse: Warehouse,
    code_lists: CodeLists | None = None,
    *,
    by_file: bool = False,
) -> None:
    """Add to `faults`, with one query for the edits on claims and one for any on lines.

    With `by_file`, each claim has the day of receipt that `unit_files` gives it.
    """
    own, severities = edits.own_conditions(rules), edits.severities(rules)
    if any(severities[key] != "off" for key in own):
        warehouse.confine()
    if replaced := [key for key in own if key in edits.EDITS]:
        warehouse.run("DELETE FROM faults WHERE list_contains($keys, edit)", keys=replaced)
    source = file_at_intake(warehouse, rules, received_on, holidays_of(plan, rules, received_on))
    source = replace(source, code_lists=code_lists or CodeLists())
    if by_file:
        source = replace(source, claims=_CLAIMS_BY_FILE)
    terms, scans = cache(partial(figures.terms_of, plan)), dict[str, Scan]()
    for key, given in edits.conditions_of(rules).items():
        if severities[key] == "off" or received_on < (given.starts or date.min):
            continue
        if given.rows not in scans:
            scans[given.rows] = Scan(source, AT_INTAKE[given.rows], terms)
        scans[given.rows].add(key, given.checked(rules), skips_unreadable=key in own)
    for rows, scan in scans.items():
        found = scan.sql(position="l.position" if rows == "lines" else "c.position")
        warehouse.run(
            f"""INSERT INTO faults (n, position, edit, message)
                SELECT DISTINCT encounter, position, edit, message FROM ({found})""",
            **scan.values,
        )


def holidays_of(plan: Plan, rules: Rulebook, around: date) -> Callable[[], Sequence[date]]:
    @cache
    def holidays() -> list[date]:
        changed = HolidayEdit.unscoped.filter(state=plan.state_id).values_list("day", "day_off")
        days_off = DaysOff(rules.calendar.public_holidays(), dict(changed))
        first, end = date(around.year - _YEARS_BEFORE, 1, 1), date(around.year + _YEARS_AFTER, 1, 1)
        days = map(date.fromordinal, range(first.toordinal(), end.toordinal()))
        return [day for day in days if day in days_off]

    return holidays


def _todo_of(plan_id: int) -> str:
    return f"edit-not-applied:{plan_id}"


def tell_state_what_edits_lack(submission: Submission) -> None:
    """Keep a to-do open for the state until one of the plan's files lacks nothing."""
    claims = [cause["claims"] for cause in submission.causes if cause["edit"] == NOT_APPLIED]
    if not claims:
        todos.close(_todo_of(submission.plan_id))
        return
    todos.assign(
        _todo_of(submission.plan_id),
        plan=submission.plan,
        to=Permission.MANAGE_STATE,
        title="Enter the contract term or code list that an edit needs for "
        f"{counted(sum(claims), 'claim')} in submission {submission.pk}",
        url=f"{reverse('submission', args=[submission.pk])}?edit={NOT_APPLIED}#claims",
    )
