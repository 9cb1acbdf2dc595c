"""Where a notice or a CAP stands, for the step indicator."""

from portal.web.step_indicator import Stages
from sanctions.corrective_actions.models import Cap, Matter, Notice

_SENT, _ANSWER, _DECISION = "Notice sent", "Plan answers", "State decides"
_REQUIRED, _PROPOSAL, _AGREEMENT = "CAP required", "Plan proposes", "Both sides agree"
_IN_FORCE = "Plan carries it out"


def stages_of(matter: Matter) -> Stages | None:
    if isinstance(matter, Notice):
        return _of_notice(matter)
    return _of_cap(matter) if isinstance(matter, Cap) else None


def _of_notice(notice: Notice) -> Stages:
    if notice.status in (Notice.Status.SENT, Notice.Status.ANSWERED):
        current = _ANSWER if notice.status == Notice.Status.SENT else _DECISION
        return Stages([_SENT, _ANSWER, _DECISION, "Closed"], current)
    if notice.status == Notice.Status.WITHDRAWN:
        return Stages([_SENT, "Withdrawn"])
    between = ["No answer by the deadline"] if notice.unanswered_by else [_ANSWER, _DECISION]
    return Stages([_SENT, *between, notice.get_status_display()])


def _of_cap(cap: Cap) -> Stages:
    imposed = cap.agreed and cap.agreed.imposed
    labels = [_REQUIRED, *(["State imposes it"] if imposed else [_PROPOSAL, _AGREEMENT]), _IN_FORCE]
    if cap.status == Cap.Status.WITHDRAWN:
        return Stages([_REQUIRED, "Withdrawn"])
    if cap.closed_on:
        ending = f"Closed as {cap.get_status_display().lower()}"
        return Stages([*(labels if cap.agreed else [_REQUIRED]), ending])
    if cap.agreed:
        return Stages([*labels, "Closed"], _IN_FORCE)
    return Stages([*labels, "Closed"], _AGREEMENT if cap.offered_id else _PROPOSAL)
