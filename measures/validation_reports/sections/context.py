"""What every section of a plan's report starts from, and what each adds to its summary."""

from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from pathlib import Path

from measures.engine.inputs import PlanData
from portal.accounts.models import Plan
from portal.periods import Period
from portal.rulebooks.schema import Rulebook
from portal.submissions.row_sets.catalog import ROW_SETS

SQL = Path(__file__).parents[1] / "sql"
ENCOUNTER_TYPES = {
    "inpatient": "Inpatient",
    "long_term_care": "Long-term care",
    "outpatient": "Outpatient facility",
    "professional": "Professional",
    "dental": "Dental",
    "pharmacy": "Pharmacy",
}
_CATEGORY = ROW_SETS["claims"].fields["claim_category"].sql
# SQL for the claim `c`. It splits the federal checks' "other" by claim type.
ENCOUNTER_TYPE = f"""CASE WHEN {_CATEGORY} <> 'other' THEN {_CATEGORY}
    WHEN c.claim_type = 'institutional' THEN 'outpatient' ELSE c.claim_type END"""


@dataclass
class PlanReview:
    plan: Plan
    period: Period
    today: date
    data: PlanData
    # Sentences on what a reviewer should look at first, and on what the report cannot say.
    findings: list[str] = field(default_factory=list)
    unknowns: list[str] = field(default_factory=list)

    @property
    def rules(self) -> Rulebook:
        return self.data.rules

    @property
    def days(self) -> dict[str, date]:
        return {"start": self.period.start, "end": self.period.end}

    @cached_property
    def months(self) -> list[Period]:
        """The period's months that have begun."""
        return [month for month in self.period.parts("month") if month.start <= self.today]

    @cached_property
    def live(self) -> str:
        """A view of the live encounters that began in the period, with their `encounter_type`."""
        self.data.warehouse.run(
            f"""CREATE VIEW reviewed AS SELECT c.*, {ENCOUNTER_TYPE} AS encounter_type FROM live c
                WHERE start_date BETWEEN DATE '{self.period.start}' AND DATE '{self.period.end}'"""
        )
        return "reviewed"
