"""Emergency visits, admissions and readmissions."""

from collections.abc import Iterable
from pathlib import Path
from typing import ClassVar

from measures import members
from measures.cohorts import enrollment
from measures.cohorts.enrollment import Ages
from measures.cohorts.stays import any_claim_in, stays
from measures.inputs import sql
from measures.kinds.base import Evidence, Question
from measures.kinds.quality.base import QualityKind
from portal.periods import Period
from portal.rulebooks.schema import Days

HERE = Path(__file__).parent


class HospitalUse(QualityKind):
    service: str
    ages: Ages = Ages()
    leaving_out: tuple[str, ...] = ()

    def cohort(self, question: Question) -> dict[str, str]:
        records = self.records(question)
        return {
            "people": enrollment.people(records, self.ages),
            "coverage": enrollment.in_programs(records, self.populations),
        }

    def member_months(self, question: Question) -> Evidence:
        """In a year that is still running, months to come would water the rate down."""
        year, this_month = question.period, Period.containing(question.as_of, "month")
        end = max(year.start, min(year.end, this_month.end))
        query = sql(
            HERE / "member_months.sql",
            months=members.member_months(question.data, year.start, end),
            **self.cohort(question),
        )
        return Evidence(
            "member-months",
            "Member months",
            f"SELECT '' AS stratum, 0 AS numerator, months AS denominator, * FROM ({query})",
            {"member_id": "Member", "age": "Age on December 31", "months": "Months"},
            order="member_id",
            values={"populations": list(self.populations)},
        )


class PerThousand:
    scale: ClassVar[int] = 1000

    @property
    def suffix(self) -> str:
        return ""


class EmergencyVisits(PerThousand, HospitalUse, name="emergency_visits"):
    # A visit is dropped if a claim of this service starts that day, or within the days after.
    inpatient: str
    admitted_within_days: Days

    @property
    def counted(self) -> tuple[str, str]:
        return "emergency visits", "member months"

    @property
    def services_named(self) -> Iterable[str | None]:
        return [self.service, self.inpatient, *self.leaving_out]

    def evidence(self, question: Question) -> list[Evidence]:
        records = self.records(question)
        query = sql(
            HERE / "emergency_visits.sql",
            emergency=records.of(self.service),
            inpatient=records.of(self.inpatient),
            left_out=records.meeting(*self.leaving_out),
            **self.cohort(question),
        )
        visits = Evidence(
            "visits",
            "Emergency visits",
            query,
            {
                "member_id": "Member",
                "day": "Date of service",
                "verdict": "Counted",
                "claims": "Claims",
                "control_number": "First claim",
            },
            order="day, member_id",
            values={
                "start": question.period.start,
                "end": question.period.end,
                "days": self.admitted_within_days,
            },
        )
        return [visits, self.member_months(question)]


class HospitalStays(HospitalUse):
    """`leaving_out` drops single claims. `excluding_stays` drops the whole stay that has one."""

    excluding_stays: tuple[str, ...] = ()
    # A claim is dropped only if the state's file shows its provider to be something else.
    provider_types: tuple[str, ...] = ()
    merged_under_days: Days
    readmitted_within_days: Days

    @property
    def services_named(self) -> Iterable[str | None]:
        return [self.service, *self.leaving_out, *self.excluding_stays]

    def admissions(self, question: Question, numerator: str, denominator: str) -> Evidence:
        records = self.records(question)
        claims = question.data.table(
            sql(
                HERE / "hospital_claims.sql",
                claims=records.of(self.service),
                left_out=records.meeting(*self.leaving_out),
                providers=records.providers(),
            ),
            types=list(self.provider_types),
        )
        judged = question.data.table(
            sql(
                HERE / "admissions.sql",
                stays=stays(records, claims, self.merged_under_days),
                excluded=any_claim_in(records.meeting(*self.excluding_stays)),
                **self.cohort(question),
            ),
            start=question.period.start,
            end=question.period.end,
            days=self.readmitted_within_days,
        )
        return Evidence(
            "stays",
            "Hospital stays",
            f"""SELECT '' AS stratum, {numerator} AS numerator, {denominator} AS denominator, *
                FROM {judged}""",
            {
                "member_id": "Member",
                "admitted": "Admitted",
                "discharged": "Discharged",
                "verdict": "Counted as",
                "days_since": "Days since the last discharge",
                "claims": "Claims",
                "control_number": "First claim",
            },
            order="member_id, admitted",
        )


class Admissions(PerThousand, HospitalStays, name="admissions"):
    @property
    def counted(self) -> tuple[str, str]:
        return "index admissions", "member months"

    def evidence(self, question: Question) -> list[Evidence]:
        stays = self.admissions(question, "counts AND NOT readmission", "0")
        return [stays, self.member_months(question)]


class Readmissions(HospitalStays, name="readmissions"):
    @property
    def counted(self) -> tuple[str, str]:
        return "readmissions", "admissions"

    def evidence(self, question: Question) -> list[Evidence]:
        return [self.admissions(question, "readmission", "counts")]
