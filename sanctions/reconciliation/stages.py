"""Where a worksheet stands, for the step indicator."""

from portal.web.step_indicator import Stages
from sanctions.reconciliation.models import Worksheet

Status = Worksheet.Status
_STAGES = {
    "Plan files cost report": [Status.COST_REPORT],
    "State releases comparison": [Status.READY, Status.COMPARING],
    "Plan reconciles": [Status.OPEN],
    "State reviews": list(Worksheet.IN_REVIEW),
    "Outcome issued": [],
}


def stages_of(worksheet: Worksheet) -> Stages:
    if worksheet.status == Status.REVIEWED and not worksheet.submissions.exists():
        released = list(_STAGES)[:2] if worksheet.table_a else ["Cost report requested"]
        return Stages([*released, "Closed with no worksheet"])
    current = (label for label, statuses in _STAGES.items() if worksheet.status in statuses)
    return Stages(list(_STAGES), next(current, ""))
