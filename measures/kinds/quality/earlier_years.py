"""The rates of earlier years, which a target is worked out from."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from measures.filings.designations import designation_of
from measures.filings.models import RiskAdjustment
from measures.kinds.quality.targets import PLACES
from measures.models import Result
from portal.accounts.models import Plan
from portal.periods import FIRST_YEAR, Period
from portal.reference_data.models import ReportedFigure
from portal.rounding import half_up


@dataclass(frozen=True)
class EarlierRate:
    rate: Decimal
    origin: str
    warning: str = ""
    # Signs that the year's encounters are not all there.
    doubts: tuple[str, ...] = ()


def load_facts(plan: Plan, key: str, year: Period) -> dict[str, Any]:
    """What the state entered or made final for earlier years, and any adjustment for risk."""
    # The facts name each year by its number, whether it is a calendar or a fiscal year.
    earlier = {str(year.shifted(n - year.year)): str(n) for n in range(FIRST_YEAR, year.year)}
    entered = ReportedFigure.unscoped.filter(plan=plan, measure=key, period__in=earlier)
    final = Result.unscoped.filter(
        Result.CURRENT,
        run__scorecard__plan=plan,
        run__final_version__isnull=False,
        measure=key,
        period__in=earlier,
    )
    # A final rate of zero may be that of a year that was never loaded, so it is computed again.
    usable = [
        result
        for result in final.exclude(value="").exclude(numerator=0)
        if not result.extra.get("no_encounters")
    ]
    adjustments = RiskAdjustment.unscoped.filter(plan=plan, measure=key).order_by("pk")
    risk = adjustments.filter(period=str(year))
    latest = {earlier[row.period]: row for row in entered.order_by("pk")}
    facts = {
        "entered": {
            period: {name: getattr(row, name) for name in ("numerator", "denominator", "value")}
            for period, row in latest.items()
            if (designation := designation_of(row.designation)) is None or designation.scored
        },
        "final": {earlier[result.period]: result.value for result in usable},
        "risk": risk.values("id", "previous_factor", "baseline_factor").last(),
    }
    doubts = {earlier[result.period]: result.warnings for result in usable if result.warnings}
    factors = {earlier[a.period]: a.baseline_factor for a in adjustments.filter(period__in=earlier)}
    further = {"final_doubts": doubts, "earlier_risk": factors}
    return facts | {name: found for name, found in further.items() if found}


def entered_rate(year: str, row: dict[str, Any], scale: int) -> EarlierRate | None:
    """The rate as it was entered, or else from its counts. None if the row has neither."""
    counted = None
    if row["numerator"] is not None and row["denominator"]:
        counted = half_up(Fraction(row["numerator"] * scale, row["denominator"]), PLACES)
    rate = counted if row["value"] is None else half_up(Decimal(row["value"]), PLACES)
    if rate is None or rate < 0:
        return None
    if not rate and counted != 0:
        doubt = "It was entered as zero, with no counts that bear it out."
        # Nothing out of nothing is no rate at all.
        return None if row["denominator"] == 0 else EarlierRate(rate, "entered", doubts=(doubt,))
    if counted in (None, rate):
        return EarlierRate(rate, "entered")
    warning = (
        f"The {year} rate was entered as {rate}, but its counts ({row['numerator']:,} and"
        f" {row['denominator']:,}) give {counted}. It is used as entered."
    )
    return EarlierRate(rate, "entered", warning)


class EarlierYears:
    """An entered rate comes first, then a final result, then what the encounters give."""

    def __init__(
        self, facts: dict[str, Any], scale: int, compute: Callable[[int], EarlierRate | None]
    ) -> None:
        self._facts, self._scale, self._compute = facts, scale, compute
        self._found: dict[int, EarlierRate | None] = {}
        # What the target was worked out from, for the result to keep.
        self.used: list[dict[str, Any]] = []
        self.warnings: list[str] = []
        # What a reviewer must confirm of the years that were used.
        self.doubts: list[str] = []

    def rate(self, year: int) -> Decimal | None:
        found = self._find(year)
        return found.rate if found else None

    def is_bare_zero(self, year: int) -> bool:
        """Whether the year's rate is a zero that nothing bears out."""
        found = self._find(year)
        return bool(found and not found.rate and found.doubts)

    def use(self, year: int, role: str) -> Decimal | None:
        """The rate in a role, such as `previous` or `baseline`, after any adjustment for risk."""
        if not (found := self._find(year)):
            return None
        factor = Decimal((self._facts["risk"] or {}).get(f"{role}_factor", 1))
        adjusted = half_up(found.rate * factor, PLACES)
        entry = {"role": role, "year": year, "rate": f"{found.rate:f}", "origin": found.origin}
        if factor != 1:
            entry |= {"risk_factor": f"{factor.normalize():f}", "adjusted_rate": f"{adjusted:f}"}
        self.used.append(entry)
        if found.warning and found.warning not in self.warnings:
            self.warnings.append(found.warning)
        doubts = (f"The target is based on the rate for {year}. {doubt}" for doubt in found.doubts)
        self.doubts += [doubt for doubt in doubts if doubt not in self.doubts]
        return adjusted

    def baseline_for(self, baseline_year: int, year: int) -> Decimal | None:
        """The baseline as an earlier year was held against it, with that year's own adjustment."""
        factor = Decimal(self._facts.get("earlier_risk", {}).get(str(year), 1))
        rate = self.rate(baseline_year)
        return None if rate is None else half_up(rate * factor, PLACES)

    def _find(self, year: int) -> EarlierRate | None:
        if year not in self._found:
            final = self._facts["final"].get(str(year))
            row = self._facts["entered"].get(str(year))
            found = entered_rate(str(year), row, self._scale) if row else None
            if not found and final:
                doubts = self._facts.get("final_doubts", {}).get(str(year), ())
                found = EarlierRate(Decimal(final), "final", doubts=tuple(doubts))
            self._found[year] = found or self._compute(year)
        return self._found[year]
