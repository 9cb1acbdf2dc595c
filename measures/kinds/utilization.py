"""Services per 1,000 member months, by population."""

from pathlib import Path
from typing import ClassVar, Literal

from measures.engine import claims, members, pace, services
from measures.engine.completeness import DatedBy
from measures.engine.inputs import sql
from measures.kinds.base import WHOLE, Counts, Evidence, Kind, MeasureContext, require, sums_of
from portal.rulebooks.schema import Rulebook

HERE = Path(__file__).parent
# The date that tells one unit from another, its heading, and which inpatient bills count.
_DAYS = {
    "day": ("coalesce(stay_began, start_date)", "Date of service", "stay_began >= $start"),
    "last_day": ("end_date", "Last date of service", "NOT continues"),
    "discharge": ("coalesce(discharge_date, end_date)", "Last day of stay", "is_discharge"),
}


class Utilization(Kind, name="utilization"):
    scale: ClassVar[int] = 1000
    takes_weeks: ClassVar[bool] = False
    accumulates: ClassVar[bool] = True
    checks_volume_by: ClassVar[DatedBy | None] = "service"
    corrected_in: ClassVar[int] = 3

    service: str
    leaving_out: tuple[str, ...] = ()
    once_per: Literal["day", "last_day", "discharge", "prescription"] = "day"
    members: Literal["all", "female"] = "all"
    unit: str = "visits"

    @property
    def suffix(self) -> str:
        return ""

    @property
    def counted(self) -> tuple[str, str]:
        return self.unit, "member months" if self.members == "all" else "female member months"

    @property
    def services_named(self) -> list[str]:
        return [self.service, *self.leaving_out]

    def check(self, rules: Rulebook) -> None:
        require(self.services_named, rules.services, "service")

    def strata(self, rules: Rulebook) -> dict[str, str]:
        return rules.populations or {WHOLE: ""}

    def tallies(self, question: MeasureContext) -> dict[str, Counts]:
        if reason := question.too_early:
            return {
                key: Counts(None, None, reason=reason) for key in self.strata(question.data.rules)
            }
        found = super().tallies(question)
        sums = sums_of(question.data, self.rows_behind(question))
        if unplaced := sum(own.denominator for key, own in sums.items() if key not in found):
            for tally in found.values():
                tally.note = (
                    "Members whose enrollment names none of the contract's populations are in no "
                    f"result of this measure. Their member months come to {unplaced:,}."
                )
        return found

    def progress(self, context: MeasureContext) -> pace.Progress:
        criteria = context.data.rules.services[self.service].any_of
        types = {claim_type for criterion in criteria for claim_type in criterion.claim_types}
        run_out_days = context.measure.run_out_days
        return pace.by_claims_lag(context.data, context.period, run_out_days, types)

    def _served(self, context: MeasureContext, service: str) -> services.ServiceRows:
        data, dates = context.data, (context.period.start, context.begun_through)
        return services.rows_of(
            data,
            service,
            *dates,
            claims="live",
            columns="encounter, member_id, start_date, end_date, discharge_date",
            then=sql(HERE / "enrolled_claims.sql", coverage=members.coverage(data, *dates)),
            along_with={*data.services, *self.services_named},
        )

    def evidence(self, question: MeasureContext) -> list[Evidence]:
        data, dates = question.data, (question.period.start, question.begun_through)
        stratum = "population" if data.rules.populations else "''"
        own, *others = (self._served(question, name) for name in self.services_named)
        left_out = [f"SELECT encounter FROM {each.query}" for each in others]
        labels = {name: value for each in (own, *others) for name, value in each.values.items()}
        tables = {
            "matches": own.query,
            "left_out": " UNION ALL ".join(left_out) or "SELECT 0::BIGINT AS encounter WHERE false",
            "stratum": stratum,
        }
        if self.once_per == "prescription":
            query = sql(HERE / "prescriptions.sql", **tables)
            columns = {"day": "Date of service", "ndc": "NDC", "rx_number": "Prescription"}
        else:
            day, heading, bill_counts = _DAYS[self.once_per]
            tables |= {"stay_bills": claims.stay_bills(data), "bill_counts": bill_counts}
            query = sql(HERE / "visits.sql", day=day, **tables)
            columns = {"day": heading, "why": "Why it counts"}
        months = f"""SELECT {stratum} AS stratum, 0 AS numerator, 1 AS denominator, member_id,
                            strftime(month, '%B %Y') AS month_name, month
                     FROM {members.member_months(data, *dates)} WHERE $everyone OR gender = 'F'"""
        return [
            Evidence(
                "units",
                self.unit.capitalize(),
                query,
                {
                    "member_id": "Member",
                    **columns,
                    "claims": "Claims",
                    "control_number": "First claim",
                },
                order="day, member_id, encounter"
                + (", ndc" if self.once_per == "prescription" else ""),
                values=labels | {"start": question.period.start},
                is_empty=own.is_empty,
                basis="by_member",
                since=question.period.start,
            ),
            Evidence(
                "member-months",
                self.counted[1].capitalize(),
                months,
                {"member_id": "Member", "month_name": "Month"},
                order="member_id, month",
                values={"everyone": self.members == "all"},
                basis="no_claims",
            ),
        ]
