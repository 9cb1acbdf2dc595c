"""Results in words, the same on every page and in every download."""

from datetime import date
from functools import lru_cache

from measures.kinds import Kind, kind_of
from measures.models import Result, Run
from portal.periods import Period
from portal.rulebooks import describe, loading
from portal.rulebooks.models import RulebookVersion
from portal.wording import figure, standard

TOO_EARLY = "Too early to tell"
NOT_SHOWN = "Not shown"
_BAND_TONES = {"incentive": "good", "disincentive": "bad"}
_STATUSES = {
    status.value: (str(status.label), Result.TONES.get(status, "plain")) for status in Result.Status
}


def kinds_in(version: RulebookVersion) -> dict[str, Kind]:
    """By measure. A page asks for each figure's, and making a kind checks all its parameters."""
    return _kinds(version.text)


@lru_cache(maxsize=64)
def _kinds(text: str) -> dict[str, Kind]:
    return {key: kind_of(measure) for key, measure in loading.parse(text).measures.items()}


def kind_for(result: Result) -> Kind:
    if result.run_id is None:  # a what-if, under the draft's rule
        return kind_of(result.rule)
    return kinds_in(result.run.rulebook)[result.measure]


def titles_in(version: RulebookVersion) -> dict[str, str]:
    """For use away from a scorecard's headings, which alone tell some measures apart."""
    return _titles(version.text)


@lru_cache(maxsize=64)
def _titles(text: str) -> dict[str, str]:
    return describe.titles_in(loading.parse(text), "measures")


def title_of(result: Result) -> str:
    return titles_in(result.run.rulebook)[result.measure]


def rate_of(result: Result) -> str:
    if result.rate_withheld:
        return NOT_SHOWN
    return figure(result.value, kind_for(result).suffix) if result.value else "No rate"


def rate_name(result: Result) -> str:
    return kind_for(result).rate_name


def standard_of(result: Result) -> str:
    return standard(result.bounds, kind_for(result).suffix) or "none set"


def verdict(status: str, band: str | None) -> tuple[str, str]:
    """Its words and its badge's tone. A band takes the place of the status."""
    return (band.capitalize(), _BAND_TONES.get(band, "plain")) if band else _STATUSES[status]


def verdict_of(result: Result) -> tuple[str, str]:
    if result.too_early:
        return TOO_EARLY, "info"
    return verdict(result.status, result.extra.get("band"))


def pace_of(result: Result) -> str:
    """Return an unsettled result's pace in words, such as "On pace, toward 70.125"."""
    if not result.pace:
        return ""
    words = result.get_pace_display()
    if result.projected and result.projected != result.value:
        return f"{words}, toward {figure(result.projected, kind_for(result).suffix)}"
    return words


def settles_on(result: Result) -> date:
    return kind_for(result).last_open_day(result.rule, result.span)


def run_status(run: Run, card: Period) -> str:
    """Say whether a run is in progress, provisional, final or restated."""
    if run.final_version:
        return "Final" if run.final_version == 1 else "Final, restated"
    return "In progress" if run.as_of <= card.end else "Provisional"


def unit_of(kind: Kind) -> str:
    return kind.rate_name or ("Percent" if kind.suffix == "%" else kind.suffix.strip())
