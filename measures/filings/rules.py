"""What a rulebook asks plans to report and to file."""

from datetime import date
from decimal import Decimal

from pydantic import Field

from measures.filings import named_figures
from measures.filings.days import DayOfYear, HalfYear
from measures.kinds import kind_of
from measures.kinds.base import Kind
from measures.kinds.quality.base import QualityKind
from measures.kinds.quality.reported import PromptAdjudication
from measures.kinds.quality.targets import Bands, Reduction
from measures.models import Result
from portal.rulebooks import loading
from portal.rulebooks.schema import Measure, Part, Rulebook

CLAIMS_DATA = "claims_data"


class ClaimsData(Part):
    """The semi-annual form, and the auditor's checks of the claims file behind it."""

    title: str
    addressee: str
    clean_claim_rule: str
    first_half_due: DayOfYear
    second_half_due: DayOfYear
    statement: str
    volume_within_percent: Decimal = Field(ge=0)
    form_mix_within_points: Decimal = Field(ge=0)
    sample_size: int = Field(ge=1, le=200)

    def due(self, half: HalfYear) -> date:
        day = self.first_half_due if half.half == 1 else self.second_half_due
        return day.in_year(half.year + (day.in_year(half.year) <= half.end))


def claims_data(rules: Rulebook) -> ClaimsData | None:
    rule = rules.filings.get(CLAIMS_DATA)
    return ClaimsData.model_validate(rule.parameters) if rule else None


def check_rulebook(rules: Rulebook) -> None:
    with loading.located(f"filings.{CLAIMS_DATA}"):
        claims_data(rules)


def kinds(rules: Rulebook) -> dict[str, Kind]:
    return {key: kind_of(measure) for key, measure in rules.measures.items()}


def quality_measures(rules: Rulebook) -> dict[str, QualityKind]:
    return {key: kind for key, kind in kinds(rules).items() if isinstance(kind, QualityKind)}


def is_validated(kind: Kind) -> bool:
    return isinstance(kind, QualityKind) and kind.validated


def audited_measures(rules: Rulebook) -> dict[str, Kind]:
    """Those that take a figure from the plan, a finding from the auditor, or both."""
    return {
        k: kind
        for k, kind in kinds(rules).items()
        if kind.takes_reported_figure or is_validated(kind)
    }


def reportable(rules: Rulebook) -> dict[str, tuple[Measure, Kind]]:
    """Return the audited measures, and after them the figures that rules name."""
    audited = {key: (rules.measures[key], kind) for key, kind in audited_measures(rules).items()}
    named = named_figures.named_in(rules)
    return audited | {key: each for key, each in named.items() if key not in audited}


def measures_with_baselines(rules: Rulebook) -> dict[str, QualityKind]:
    return {key: kind for key, kind in quality_measures(rules).items() if kind.looks_back}


def risk_adjustable(rules: Rulebook) -> list[str]:
    return [k for k, kind in quality_measures(rules).items() if isinstance(kind.target, Reduction)]


def measures_with_formulas(rules: Rulebook) -> dict[str, Bands]:
    """Return the bands of each measure whose later targets can be worked out."""
    targets = {key: kind.target for key, kind in quality_measures(rules).items()}
    return {key: each for key, each in targets.items() if isinstance(each, Bands) and each.formula}


def needing_benchmarks(rules: Rulebook) -> list[str]:
    return [
        key
        for key, bands in measures_with_formulas(rules).items()
        if bands.formula and bands.formula.incentive_from == "national_benchmark"
    ]


def adjudication_measure(rules: Rulebook) -> tuple[str, PromptAdjudication] | None:
    found = [(k, kind) for k, kind in kinds(rules).items() if isinstance(kind, PromptAdjudication)]
    return found[0] if found else None


def pages_called_for(rules: Rulebook) -> list[str]:
    """Return the route of each of this app's pages for which the rulebook has a use."""
    pages = {
        "comparison": quality_measures(rules),
        "figures": reportable(rules),
        "baselines": measures_with_baselines(rules),
        "targets": measures_with_formulas(rules),
        "claims-filings": claims_data(rules),
    }
    return [route for route, called_for in pages.items() if called_for]


def lists_care_gaps(result: Result) -> bool:
    return isinstance(kind := kind_of(result.rule), QualityKind) and kind.lists_care_gaps
