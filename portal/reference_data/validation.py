"""Quarterly enrollment validation (Ohio, Part II, Member Months)."""

from collections.abc import Iterator
from dataclasses import asdict
from datetime import date
from pathlib import Path
from typing import Any

from django.db import transaction

from portal import signals, storage
from portal.accounts.models import Plan, State
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.activity.notifications import mail, todos
from portal.formats.tables.layouts import MEMBER_LIST
from portal.formats.tables.mappings import Mappings
from portal.formats.tables.strict import read_whole, row_problems
from portal.formats.tables.writer import csv_chunks
from portal.problems import BadInput, Problem
from portal.reference_data import snapshots
from portal.reference_data.end_dates import check_end_dates
from portal.reference_data.enrollment import SPANS_OF_WHOLE, unknown_populations
from portal.reference_data.models import Difference, EnrollmentValidation
from portal.rulebooks.models import rules_of
from portal.warehouse import Warehouse, open_warehouse

SQL = Path(__file__).parent
Status = EnrollmentValidation.Status
MOST_DIFFERENCES = 200_000


def state_list_csv(validation: EnrollmentValidation) -> Iterator[str]:
    """Write the list in the layout in which the plan sends it back."""
    with open_warehouse() as warehouse:
        snapshots.attach(warehouse, "enrollment", validation.state_list)
        rows = warehouse.stream(
            """SELECT member_id, start_date, nullif(end_date, DATE '9999-12-31'), birth_date,
                      gender, population
               FROM enrollment WHERE start_date <= $end AND end_date >= $start ORDER BY ALL""",
            start=validation.quarter.start,
            end=validation.quarter.end,
        )
        yield from csv_chunks([c.name for c in MEMBER_LIST.columns], (r.values() for r in rows))


def give_up(validation_id: int) -> None:
    message = "Planwatch could not finish reading this list. Send it again, or tell the operator."
    _send_back(
        EnrollmentValidation.unscoped.get(pk=validation_id), [Problem("failed", "", message)]
    )


def compare(validation_id: int) -> None:
    validation = EnrollmentValidation.unscoped.get(pk=validation_id)
    if validation.status != Status.COMPARING:
        return
    try:
        found = _differences(validation)
    except BadInput as error:
        _send_back(validation, list(error.problems))
        return
    with transaction.atomic():
        validation = validation.locked()
        if validation.status != Status.COMPARING:
            return
        if not found:
            close(validation, Status.AGREED)
            return
        Difference.unscoped.bulk_create(Difference(validation=validation, **row) for row in found)
        validation.status = Status.DIFFERENCES
        validation.save()
        what = f"Resolve differences ({len(found):,} found) in the member list"
        assign_todo(validation, Permission.OVERSEE_INTAKE, what)


def _differences(validation: EnrollmentValidation) -> list[dict[str, Any]]:
    with open_warehouse() as warehouse:
        seen = Mappings()
        _open_plan_list(validation, warehouse, seen)
        otherwise = "If not, add an empty column of that name."
        check_end_dates(seen, MEMBER_LIST, rules_of(validation.plan.state).intake, otherwise)
        snapshots.attach(warehouse, "enrollment", validation.state_list, "state_list")
        months = [month.start for month in validation.quarter.parts("month")]
        found = warehouse.rows(SQL / "differences.sql", months=months)
    if len(found) > MOST_DIFFERENCES:
        message = (
            f"{len(found):,} members differ, and the most is {MOST_DIFFERENCES:,}. Check that the "
            "list is for the right quarter and has the state's member ids."
        )
        raise BadInput.at(validation.answer_name, "too_large", message)
    return found


def _open_plan_list(
    validation: EnrollmentValidation, warehouse: Warehouse, seen: Mappings | None = None
) -> None:
    read_whole(
        storage.path_of(validation.answer_file),
        validation.answer_name,
        MEMBER_LIST,
        warehouse,
        seen,
    )
    unknown = unknown_populations(warehouse, rules_of(validation.plan.state))
    if problems := row_problems(warehouse, unknown):
        raise BadInput(*problems)
    snapshots.attach(warehouse, "enrollment", validation.state_list, "state_ids")
    warehouse.run(
        f"""CREATE TABLE plan_list AS
            WITH ids AS (
                SELECT loose_id(member_id) AS loose, min(member_id) AS known FROM state_ids
                GROUP BY loose HAVING min(member_id) = max(member_id))
            SELECT sent.* REPLACE (coalesce(known, member_id) AS member_id)
            FROM ({SPANS_OF_WHOLE}) sent LEFT JOIN ids ON loose = loose_id(member_id)"""
    )


@transaction.atomic
def _send_back(validation: EnrollmentValidation, problems: list[Problem]) -> None:
    comparing = EnrollmentValidation.unscoped.filter(pk=validation.pk, status=Status.COMPARING)
    if comparing.update(status=Status.SENT, problems=[asdict(p) for p in problems]):
        subject = f"Your member list for {validation.quarter.label} could not be read"
        mail.tell(
            mail.holders(Permission.UPLOAD, validation.plan), subject, validation.get_absolute_url()
        )


def correct_enrollment(validation_id: int) -> None:
    validation = EnrollmentValidation.unscoped.get(pk=validation_id)
    plan, quarter, snapshot = validation.plan, validation.quarter, None
    if conceded := validation.differences.filter(resolution=Difference.Resolution.PLAN):
        with open_warehouse() as warehouse:
            _open_plan_list(validation, warehouse)
            warehouse.load("conceded", "member_id VARCHAR", conceded.values_list("member_id"))
            snapshots.attach(
                warehouse, "enrollment", snapshots.latest("enrollment", plan.state, plan)
            )
            snapshot = snapshots.write(
                warehouse,
                "enrollment",
                (SQL / "corrected.sql").read_text(),
                state=plan.state,
                plan=plan,
                start=quarter.start,
                end=quarter.end,
            )
    with transaction.atomic():
        validation = validation.locked()
        if validation.status != Status.DIFFERENCES:
            return
        close(validation, Status.AGREED)
        if snapshot:
            snapshot.save()
            signals.data_changed.send(Plan, plan=plan, months=set(quarter.parts("month")))


def close_unanswered(state: State, today: date, **_: Any) -> None:
    waiting = EnrollmentValidation.unscoped.filter(plan__state=state, status=Status.SENT)
    for validation in waiting.filter(due__lt=today).select_for_update(of=["self"]):
        close(validation, Status.UNANSWERED)


def assign_todo(
    validation: EnrollmentValidation, to: Permission, what: str, due: date | None = None
) -> None:
    todos.assign(
        f"validation:{validation.pk}",
        plan=validation.plan,
        to=to,
        title=f"{what} for {validation.quarter.label}",
        url=validation.get_absolute_url(),
        due=due,
    )


def close(validation: EnrollmentValidation, status: str) -> None:
    validation.status, validation.problems = status, []
    validation.save()
    todos.close(f"validation:{validation.pk}")
    audit.record(f"member_list.{status}", by=None, about=validation)
