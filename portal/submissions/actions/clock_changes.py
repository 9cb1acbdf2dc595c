"""The state holds or restarts the time to correct a claim, where the error is the state's own."""

from collections.abc import Sequence

from django.db import transaction

from portal.accounts.models import Membership, Plan
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.problems import Conflict
from portal.rulebooks.models import rules_of
from portal.submissions import pends, store
from portal.submissions.actions import correction_orders
from portal.submissions.models import ClockChange
from portal.warehouse import Row

Action = ClockChange.Action
_NEWS = {
    Action.HOLD: ("clocks.held", "The state stopped the clock on claims to correct"),
    Action.RESTART: ("clocks.restarted", "The state restarted the clock on claims to correct"),
    Action.UNDO: ("clocks.restored", "The state put claims back on their first deadline"),
}


def change_clocks(
    *, plan: Plan, control_numbers: Sequence[str], action: str, reason: str, by: Membership
) -> list[ClockChange]:
    """Change the clocks of claims on the plan's work list, all of them or none."""
    by.require(Permission.OVERSEE_INTAKE, plan)
    action = Action(action)
    if not rules_of(plan.state).intake.clock_changes:
        raise Conflict("The state's rulebook does not provide for holding or restarting a clock.")
    seen = store.clock_changes(plan)
    found = _look_up(plan, correction_orders.distinct_numbers(control_numbers))
    correction_orders.refuse({number: _why_not(action, item) for number, item in found.items()})
    with transaction.atomic():
        plan.locked()
        if store.clock_changes(plan) != seen:
            raise Conflict("Someone else has just changed this plan's clocks. Try again.")
        today = plan.state.today()
        changes = ClockChange.unscoped.bulk_create(
            ClockChange(
                plan=plan,
                encounter=item["encounter"],
                control_number=item["control_number"],
                failed_on=item["first_pended_on"],
                action=action,
                reason=reason,
                changed_on=today,
                changed_by=by,
            )
            for item in {item["encounter"]: item for item in found.values()}.values()
        )
        verb, news = _NEWS[action]
        audit.record(verb, by=by, about=plan, encounters=len(changes))
        correction_orders.announce(plan, f"{news} ({plan})", f"Claims: {len(changes):,}.", None)
    return changes


def _look_up(plan: Plan, numbers: list[str]) -> dict[str, Row]:
    """Return the work list's item for any sending of each claim, or else an empty row."""
    with store.open_store(plan) as stored:
        wanted = {number: stored.encounter_of(number) for number in numbers}
        rows = stored.warehouse.rows(
            "SELECT encounter, chain FROM received WHERE encounter IN (SELECT unnest($ids::BIGINT[]))",
            ids=list(wanted.values()),
        )
        chains = {row["encounter"]: row["chain"] for row in rows}
        listed = pends.WorkList(stored, plan).where(
            "chain IN (SELECT unnest($chains::BIGINT[]))", chains=list(chains.values())
        )
        items = list(listed)
    own = {item["encounter"]: item for item in items}
    of_chain = {item["chain"]: item for item in reversed(items)}
    return {
        number: own.get(encounter) or of_chain.get(chains.get(encounter), {})
        for number, encounter in wanted.items()
    }


def _why_not(action: Action, item: Row) -> str:
    if not item:
        return "is not the control number of a claim that this plan has to correct."
    if action == Action.HOLD and item["is_held"]:
        return "is already on hold."
    if action == Action.UNDO and not (item["is_held"] or item["restarted_on"]):
        return "is still on its first deadline."
    return ""
