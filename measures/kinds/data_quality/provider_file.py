"""Providers on live encounters that the state's provider file does not identify."""

from collections.abc import Iterable
from datetime import date
from pathlib import Path
from typing import ClassVar

from measures.engine import stored_codes
from measures.engine.completeness import DatedBy
from measures.engine.inputs import PlanData, sql
from measures.kinds.base import WHOLE, Counts, Evidence, Kind, MeasureContext, require
from portal.periods import Period
from portal.rulebooks.schema import ClaimType, Rulebook

HERE = Path(__file__).parent
NO_PROVIDER_FILE = "The state has not loaded its provider file."


class AgainstProviderFile(Kind):
    checks_volume_by: ClassVar[DatedBy | None] = "service"

    def tallies(self, question: MeasureContext) -> dict[str, Counts]:
        if "providers" not in question.data.inputs.snapshots:
            return {WHOLE: Counts(None, None, reason=NO_PROVIDER_FILE)}
        return super().tallies(question)

    def rows_behind(self, question: MeasureContext) -> list[Evidence]:
        return (
            super().rows_behind(question) if "providers" in question.data.inputs.snapshots else []
        )


class Rendering(AgainstProviderFile, name="unidentified_rendering_providers"):
    # A code set of the procedures that are not measured.
    leaving_out: str | None = None

    @property
    def counted(self) -> tuple[str, str]:
        return "lines without an individual provider", "procedure lines"

    def check(self, rules: Rulebook) -> None:
        require([self.leaving_out], rules.code_sets, "code set")

    def affected_months(self, month: Period, today: date) -> Iterable[Period]:
        """A claim's lines can run on into the next month."""
        return [month, month.shifted(1)]

    def evidence(self, question: MeasureContext) -> list[Evidence]:
        data = question.data
        dates = {"start": question.period.start, "end": question.period.end}
        query = sql(
            HERE / "rendering_providers.sql",
            excluded=self._excluded(data),
            known=data.table(HERE / "known_providers.sql"),
        )
        columns = {
            "control_number": "Control number",
            "line": "Line",
            "start_date": "Date of service",
            "hcpcs": "Procedure",
            "rendering_npi": "Provider",
            "taken_from": "Taken from",
            "fault": "What is wrong",
        }
        order = "numerator DESC, encounter, line"
        return [
            Evidence(
                "lines",
                "Lines",
                query,
                columns,
                order,
                dates,
                basis="by_encounter",
                since=dates["start"],
            )
        ]

    def _excluded(self, data: PlanData) -> str:
        if not self.leaving_out:
            return "(SELECT '' AS code WHERE false)"
        return stored_codes.table_of_procedures(data, self.leaving_out)


class Billing(AgainstProviderFile, name="unidentified_billing_providers"):
    claim_types: tuple[ClaimType, ...] = ("professional", "institutional", "dental")

    @property
    def counted(self) -> tuple[str, str]:
        return "claims with an unknown billing NPI", "accepted claims"

    def evidence(self, question: MeasureContext) -> list[Evidence]:
        query = f"""
            SELECT '' AS stratum, encounter, claim_id, start_date, billing_npi,
                   CASE WHEN billing_npi IS NULL THEN 'No billing provider is named'
                        WHEN p.npi IS NULL THEN 'Not in the provider file'
                        WHEN NOT p.numbered THEN 'No Medicaid or reporting number' END AS fault,
                   fault IS NOT NULL AS numerator, 1 AS denominator
            FROM live LEFT JOIN {question.data.table(HERE / "known_providers.sql")} p
              ON p.npi = billing_npi
            WHERE start_date BETWEEN $start AND $end AND claim_type IN $types"""
        columns = {
            "control_number": "Control number",
            "claim_id": "Claim",
            "start_date": "Date of service",
            "billing_npi": "Billing NPI",
            "fault": "What is wrong",
        }
        period = question.period
        values = {"start": period.start, "end": period.end, "types": list(self.claim_types)}
        order, none = (
            "numerator DESC, encounter",
            question.data.has_none("start_date", period.start, period.end),
        )
        return [
            Evidence(
                "claims",
                "Claims",
                query,
                columns,
                order,
                values,
                is_empty=none,
                basis="by_encounter",
                since=period.start,
                joins_as_written=True,
            )
        ]
