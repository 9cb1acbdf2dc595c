"""The share of claims, or of lines, that name a valid provider."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import ClassVar, Literal

from measures.engine.cohorts import enrollment
from measures.engine.inputs import sql
from measures.kinds.base import Counts, Evidence, MeasureContext, require
from measures.kinds.quality import judging
from measures.kinds.quality.base import QualityKind
from portal.rulebooks.schema import ClaimType, Part, Rulebook

HERE = Path(__file__).parent


class ProgramExclusion(Part):
    service: str
    populations: tuple[str, ...]


class ValidProviders(QualityKind, name="valid_providers"):
    claim_type_checked: ClassVar[str] = "professional"

    # `treating` counts lines that have one of the codes; `pay_to`, claims with any other code.
    role: Literal["treating", "pay_to"]
    codes: str
    without_modifiers: tuple[str, ...] = ()
    claim_types: tuple[ClaimType, ...] = ("professional", "institutional", "dental")
    # For a plan that has none of `populations`, the first of these groups that it has.
    other_contracts: tuple[tuple[str, ...], ...] = ()
    leaving_out: tuple[ProgramExclusion, ...] = ()
    # The provider type under which the state's file lists the plans themselves.
    plan_provider_type: str = "mco"
    provider_type: str | None = None
    apart_from_pay_to: bool = False

    @property
    def counted(self) -> tuple[str, str]:
        unit = "lines" if self.role == "treating" else "claims"
        return f"{unit} with a valid provider", unit

    @property
    def services_named(self) -> Iterable[str | None]:
        return [exclusion.service for exclusion in self.leaving_out]

    @property
    def code_sets_named(self) -> Iterable[str | None]:
        return [self.codes]

    def check(self, rules: Rulebook) -> None:
        super().check(rules)
        for group in (*self.other_contracts, *(each.populations for each in self.leaving_out)):
            require(group, rules.populations, "population")

    def _contracts(self, context: MeasureContext) -> list[tuple[str, ...]]:
        enrolled = enrollment.populations_enrolled(self.records(context))
        return [
            group for group in (self.populations, *self.other_contracts) if enrolled & set(group)
        ]

    def programs(self, question: MeasureContext) -> tuple[str, ...]:
        return next(iter(self._contracts(question)), self.populations)

    def measured(self, question: MeasureContext) -> Counts:
        tally = super().measured(question)
        if tally.denominator and "providers" not in question.data.inputs.snapshots:
            tally.value, tally.reason = None, "The state has not loaded its provider file yet."
        if tally.denominator and self.role == "treating":
            judging.add_note(tally, *self._gaps_in_provider_file(question))
        if others := [name for group in self._contracts(question)[1:] for name in group]:
            names = ", ".join(question.data.rules.populations[name] for name in others)
            judging.add_note(
                tally,
                f"Members under other contracts ({names}) are left out. To score such a contract,"
                " the state enters it as a plan of its own.",
            )
        return tally

    def _gaps_in_provider_file(self, context: MeasureContext) -> Iterator[str]:
        (lacking,) = context.data.rows(
            """SELECT count(*) - count(entity_type) AS entity_type,
                      count(*) - count(provider_type) AS provider_type FROM providers"""
        )
        if count := lacking["entity_type"]:
            yield (
                f"The state's provider file has no entity type on {count:,} of its rows."
                " Such a provider counts as an individual."
            )
        if self.provider_type and (count := lacking["provider_type"]):
            yield (
                f"The state's provider file has no provider type on {count:,} of its rows."
                " Such a provider is not valid for this measure."
            )

    def evidence(self, question: MeasureContext) -> list[Evidence]:
        records, programs = self.records(question), self.programs(question)
        enrolled = enrollment.populations_enrolled(records) & set(programs or [])
        left_out = [
            question.data.table(
                f"SELECT encounter, unnest($populations) AS population FROM {records.meeting(each.service)}",
                populations=list(each.populations),
            )
            for each in self.leaving_out
            if not programs or enrolled & set(each.populations)
        ]
        tables = {
            "claims": records.claims(),
            "lines": records.lines(),
            "codes": records.procedures(self.codes),
        }
        dated = f"""SELECT encounter, member_id, claim_type, start_date AS day, billing_npi
                    FROM {records.claims()}"""
        if self.role == "treating":
            dated = sql(HERE / "treating_lines.sql", **tables)
        counted = sql(
            HERE / "provider_claims.sql",
            dated=dated,
            coverage=enrollment.in_programs(records, programs),
            left_out=" UNION ALL ".join(f"FROM {table}" for table in left_out)
            or "SELECT 0::BIGINT AS encounter, '' AS population WHERE false",
        )
        query = sql(
            HERE / f"{self.role}_provider.sql",
            counted=counted,
            providers=records.providers(),
            **tables,
        )
        of_line = {"line": "Line", "hcpcs": "Code"} if self.role == "treating" else {}
        return [
            Evidence(
                "providers",
                self.counted[1].capitalize(),
                query,
                {
                    "control_number": "Claim",
                    **of_line,
                    "day": "Date of service",
                    "provider": "Provider",
                    "verdict": "Finding",
                },
                order="numerator, encounter" + (", line" if of_line else ""),
                values={
                    "start": question.period.start,
                    "end": question.period.end,
                    "earliest": records.dates["start"],
                    "latest": records.dates["end"],
                    "claim_types": list(self.claim_types),
                    "without_modifiers": list(self.without_modifiers),
                    "plan_provider_type": self.plan_provider_type,
                    "provider_type": self.provider_type,
                    "apart_from_pay_to": self.apart_from_pay_to,
                },
                joins_as_written=True,
            )
        ]
