"""Prepare the state's notice to CMS that it has imposed or lifted a sanction (42 CFR 438.724)."""

from portal.rulebooks.deadlines import due_date
from sanctions.ledger import booking, letters, procedure
from sanctions.ledger.models import CmsNotice, Event

Action = CmsNotice.Action


def prepare(cause: Event, action: CmsNotice.Action) -> None:
    """Draft the notice and start its deadline. The caller then saves the sanction."""
    sanction = cause.sanction
    if not procedure.applies(procedure.NOTIFY_CMS, sanction):
        return
    imposed = sanction.cms_notices.filter(action=Action.IMPOSED).last()
    if not imposed and sanction.assessment and sanction.assessment.calculation.only_pays:
        return
    if action == Action.LIFTED and imposed and imposed.not_required:
        return
    state = sanction.plan.state
    notice = sanction.cms_notices.create(
        action=action, due=due_date(state, procedure.NOTIFY_CMS, state.today())
    )
    title = f"Notice to CMS drafted: sanction {action.value}"
    event = booking.record(
        sanction, "cms_notice_drafted", title, by=cause.by, state_only=True, due=notice.due
    )
    letters.write(
        event,
        "ledger/cms_notice.html",
        f"{sanction.plan.name}, {sanction}",
        title=f"Notice of a Sanction {action.label}",
        to_plan=False,
        notice=notice,
        cause=cause,
    )
