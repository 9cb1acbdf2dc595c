"""The state's orders to correct accepted encounters (Oregon, II.D and III.A.8)."""

from collections.abc import Sequence

from django.db import transaction

from portal import signals
from portal.accounts.models import Membership, Plan
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.activity.notifications import mail
from portal.periods import Period
from portal.problems import BadInput, Conflict, Problem
from portal.rulebooks.deadlines import days_off
from portal.rulebooks.models import rules_of
from portal.submissions import pends, store
from portal.submissions.models import CorrectionOrder
from portal.submissions.store.search import STANDINGS
from portal.warehouse import Row

MOST_AT_ONCE = 10_000
_LISTED_PROBLEMS = 20


def order_corrections(
    *, plan: Plan, control_numbers: Sequence[str], reason: str, by: Membership
) -> list[CorrectionOrder]:
    """Order live encounters corrected, all of them or none. The plan's time runs from today."""
    by.require(Permission.OVERSEE_INTAKE, plan)
    rules, today = rules_of(plan.state), plan.state.today()
    if not rules.intake.correction_orders:
        raise Conflict("The state's rulebook does not provide for orders to correct encounters.")
    in_force = store.correction_orders(plan)
    found = _look_up(plan, control_numbers)
    refuse({number: _why_not_ordered(claim) for number, claim in found.items()})
    with transaction.atomic():
        plan.locked()
        if store.correction_orders(plan) != in_force:
            raise Conflict("Someone else has just changed this plan's orders. Try again.")
        orders = CorrectionOrder.unscoped.bulk_create(
            CorrectionOrder(
                plan=plan,
                encounter=claim["encounter"],
                control_number=number,
                reason=reason,
                ordered_on=today,
                ordered_by=by,
            )
            for number, claim in found.items()
        )
        audit.record("corrections.ordered", by=by, about=plan, encounters=len(orders))
        due = rules.deadlines["correct_pend"].after(today, days_off(plan.state))
        announce(
            plan,
            f"The state ordered encounters corrected ({plan})",
            f"Encounters to correct: {len(orders):,}. They are due by {due:%B} {due.day}, {due.year}.",
            {Period.containing(today, "month")},
        )
    return orders


def withdraw_orders(
    *, plan: Plan, control_numbers: Sequence[str], reason: str, by: Membership
) -> list[CorrectionOrder]:
    """Take back the latest order on each encounter, which then counts as never given."""
    by.require(Permission.OVERSEE_INTAKE, plan)
    found = _look_up(plan, control_numbers)
    refuse({n: "" if c.get("order_id") else "has no order to withdraw." for n, c in found.items()})
    with transaction.atomic():
        plan.locked()
        ids = {claim["order_id"] for claim in found.values()}
        orders = CorrectionOrder.unscoped.filter(plan=plan, pk__in=ids)
        withdrawn = orders.filter(withdrawn_on=None).update(
            withdrawn_on=plan.state.today(), withdrawn_by=by, withdrawal_reason=reason
        )
        if withdrawn != len(ids):
            raise Conflict("Someone else has just withdrawn one of these orders. Try again.")
        audit.record("corrections.withdrawn", by=by, about=plan, encounters=withdrawn)
        subject = f"The state withdrew orders to correct encounters ({plan})"
        announce(plan, subject, f"Orders withdrawn: {withdrawn:,}.", None)
    return list(orders.order_by("pk"))


def distinct_numbers(control_numbers: Sequence[str]) -> list[str]:
    numbers = list(dict.fromkeys(number.strip().upper() for number in control_numbers))
    if not 0 < len(numbers) <= MOST_AT_ONCE:
        message = f"Give from 1 to {MOST_AT_ONCE:,} control numbers."
        raise BadInput.at("control_numbers", "count", message)
    return numbers


def _look_up(plan: Plan, control_numbers: Sequence[str]) -> dict[str, Row]:
    """Return each claim with the latest order on its chain. An unknown claim is an empty row."""
    numbers = distinct_numbers(control_numbers)
    with store.open_store(plan) as stored:
        wanted = {number: stored.encounter_of(number) or 0 for number in numbers}
        stored.warehouse.load("wanted", "encounter BIGINT", [(each,) for each in wanted.values()])
        rows = stored.warehouse.rows(
            """SELECT encounter, standing, order_id, is_open
               FROM encounters SEMI JOIN wanted USING (encounter)
               LEFT JOIN (SELECT chain, max(order_id) AS order_id, bool_or(resolved_on IS NULL) AS is_open
                          FROM ordered_corrections GROUP BY chain) USING (chain)"""
        )
    for row in rows:
        row["counts"] = stored.submissions[row["encounter"] // store.CLAIMS_PER_SUBMISSION].counts
    by_encounter = {row["encounter"]: row for row in rows}
    return {number: by_encounter.get(encounter, {}) for number, encounter in wanted.items()}


def _why_not_ordered(claim: Row) -> str:
    if not claim:
        return "is not the control number of a claim of this plan."
    if claim["standing"] != "live":
        return f"is not a live encounter ({STANDINGS[claim['standing']].label.lower()})."
    if not claim["counts"]:
        return "is in a file that the plan has not certified."
    return "is already under an order to correct it." if claim["is_open"] else ""


def refuse(complaints: dict[str, str]) -> None:
    problems = [
        Problem("wrong_encounter", "control_numbers", f'"{number[:30]}" {complaint}')
        for number, complaint in complaints.items()
        if complaint
    ]
    if problems:
        raise BadInput(*problems[:_LISTED_PROBLEMS])


def announce(plan: Plan, subject: str, text: str, months: set[Period] | None) -> None:
    mail.tell(mail.holders(Permission.UPLOAD, plan), subject, pends.work_list_url(plan), text)
    pends.refresh_soon(plan)
    signals.data_changed.send(Plan, plan=plan, months=months)
