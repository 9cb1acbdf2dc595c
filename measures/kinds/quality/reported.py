"""Rates that the plan works out: an audited rate, and the speed of its own claims payment."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar

from pydantic import Field

from measures.filings.claims_layout import DAYS_TAKEN
from measures.filings.days import HalfYear
from measures.filings.models import ClaimsFile
from measures.kinds.base import KINDS, Counts, Evidence, MeasureContext
from measures.kinds.quality.base import QualityKind
from portal import storage
from portal.accounts.models import Plan
from portal.periods import Period
from portal.rounding import half_up
from portal.rulebooks.schema import Days, Rulebook


def as_reported(figure: dict[str, Any] | None, missing: str) -> Counts:
    """The rate that the plan gave, or else the one that its counts give."""
    figure = figure or {}
    tally = Counts(figure.get("numerator"), figure.get("denominator"))
    counted = None
    if tally.numerator is not None and tally.denominator:
        counted = Fraction(100 * tally.numerator, tally.denominator)
    if figure.get("value") is None:
        rate = counted
    else:
        written = Decimal(figure["value"]).normalize()
        rate, places = Fraction(written), max(0, -int(written.as_tuple().exponent))
        if counted is not None and half_up(counted, places) != written:
            tally.note = (
                f"The plan reported {written:f}%, but its counts give {half_up(counted, 2)}%."
                " The rate is used as reported."
            )
    if tally.denominator == 0:
        tally.reason = "The plan reported that no one was eligible."
    elif rate is None:
        tally.reason = missing
    elif not 0 <= rate <= 100:
        tally.reason = f"The reported rate, {half_up(rate, 2)}%, is not between 0 and 100."
    else:
        tally.value = rate
    return tally


class AuditedRate(QualityKind, name="audited_rate"):
    """A percentage that the plan reports and an auditor designates."""

    takes_reported_figure: ClassVar[bool] = True

    # Another quality kind, with its parameters, whose rate from encounters is shown beside it.
    estimate: dict[str, Any] | None = None

    @cached_property
    def estimator(self) -> QualityKind | None:
        if self.estimate is None:
            return None
        parameters = dict(self.estimate)
        kind = KINDS.get(str(parameters.pop("kind", "")))
        if not kind or not issubclass(kind, QualityKind) or kind.takes_reported_figure:
            raise ValueError("The estimate needs a `kind` that is computed from encounters")
        return kind.model_validate(parameters)

    @property
    def counted(self) -> tuple[str, str]:
        return "reported numerator", "reported denominator"

    @property
    def yearly_part(self) -> str:
        if self.estimate or self.received_by:
            return "A rate with an estimate from encounters or a cut-off"
        return "A target that rests on earlier years" if self.looks_back else ""

    @property
    def services_named(self) -> Iterable[str | None]:
        return self.estimator.services_named if self.estimator else ()

    @property
    def lists_care_gaps(self) -> bool:
        return bool(self.estimator and self.estimator.has_care_gaps)

    def check(self, rules: Rulebook) -> None:
        super().check(rules)
        if self.estimator:
            self.estimator.check(rules)

    def evidence(self, question: MeasureContext) -> list[Evidence]:
        """These rows add up to the estimate. The plan's own rows are with its auditor."""
        found = self.estimator.evidence(question) if self.estimator else []
        return [replace(each, title=f"{each.title}, for the estimate") for each in found]

    def measured(self, question: MeasureContext) -> Counts:
        figure = question.facts.get("reported")
        tally = as_reported(figure, "The plan has not reported this rate yet.")
        if tally.value is not None and not figure["designation"]:
            tally.note = f"{tally.note} The auditor has not designated this rate yet.".strip()
        if self.estimator:
            own = self.estimator.measured(question)
            shown = None if own.value is None else half_up(own.value, question.measure.decimals)
            tally.extra["estimate"] = {
                "numerator": own.numerator,
                "denominator": own.denominator,
                "value": None if shown is None else f"{shown:f}",
            }
        return tally


class PromptAdjudication(QualityKind, name="prompt_adjudication"):
    """From the plan's claims file or, without one, from the figure that it reports."""

    takes_reported_figure: ClassVar[bool] = True

    days: Days
    # The quarter of the year whose adjudicated claims are measured.
    quarter: int = Field(ge=1, le=4)

    @property
    def counted(self) -> tuple[str, str]:
        return f"claims adjudicated in {self.days} days", "claims adjudicated"

    def studied(self, year: Period) -> Period:
        return year.held("quarter")[self.quarter - 1]

    def load_facts(self, plan: Plan, key: str, period: Period, as_of: date) -> dict[str, Any]:
        file = ClaimsFile.in_force(plan, HalfYear.containing(self.studied(period).start))
        facts = super().load_facts(plan, key, period, as_of)
        return facts | {"claims_file": file.pk, "table": file.table} if file else facts

    def evidence(self, question: MeasureContext) -> list[Evidence]:
        if "table" not in question.facts:
            return []
        question.data.warehouse.view("plan_claims", [storage.path_of(question.facts["table"])])
        quarter = self.studied(question.period)
        # The days are counted again, because a file stored earlier restarted them too freely.
        query = f"""SELECT '' AS stratum, days <= $days AS numerator, 1 AS denominator, *
                    FROM (SELECT * REPLACE (({DAYS_TAKEN}) AS days) FROM plan_claims)
                    WHERE adjudicated_date BETWEEN $start AND $end"""
        columns = {
            "claim_id": "Plan's claim id",
            "received_date": "Received",
            "pended_date": "Pended",
            "information_received_date": "Information received",
            "adjudicated_date": "Adjudicated",
            "days": "Days",
        }
        values = {"days": self.days, "start": quarter.start, "end": quarter.end}
        return [Evidence("claims", "Claims", query, columns, "days DESC, claim_id", values)]

    def measured(self, question: MeasureContext) -> Counts:
        if "table" in question.facts:
            tally = super().measured(question)
            tally.extra["claims_file"] = question.facts["claims_file"]
            return tally
        tally = as_reported(
            question.facts.get("reported"), "The plan has not sent its claims file yet."
        )
        if tally.value is not None:
            tally.note = (
                f"{tally.note} This is the plan's own figure: it has sent no claims file.".strip()
            )
        return tally
