"""The names by which a workbook's sheets and cells are found again, wherever they have moved."""

from dataclasses import dataclass

from sanctions.reconciliation.models import Worksheet

FORMAT = 1
START, TABLE_A, VARIANCES = "Start", "Table A", "Variances"
CATEGORY, MEASURE, TOTAL = "Category of service", "Measure", "Total"
EXPLANATION, DOCUMENTS = "Explanation", "Documents"
# Labels on the first sheet. Each has its value to its right.
STATE, PLAN, PLAN_CODE, CYCLE = "State", "Plan", "Plan code", "Cycle"
BASED_ON, FORMAT_LABEL = "Downloaded at version", "Workbook format"


@dataclass(frozen=True)
class Identity:
    state: str
    plan: str
    plan_code: str
    cycle: str


def identity_of(worksheet: Worksheet) -> Identity:
    plan = worksheet.plan
    return Identity(plan.state.name, plan.name, plan.code, worksheet.cycle.title)
