"""The codes of populations and lines of business, spelled out for people to read."""

import re
from functools import cache
from pathlib import Path

import yaml

from portal.rulebooks.schema import Rulebook


@cache
def _shipped() -> dict[str, dict[str, str]]:
    return yaml.safe_load(Path(__file__).with_suffix(".yaml").read_text(encoding="utf-8"))


def of_populations(rules: Rulebook) -> dict[str, str]:
    """Return the meaning of each abbreviation that the rulebook's populations use."""
    used = {word for name in rules.populations.values() for word in name.split()}
    return {code: name for code, name in _shipped().get(rules.key, {}).items() if code in used}


def spell_out(name: str, rules: Rulebook) -> str:
    """Return "Covered Families and Children (CFC)" for "CFC". Other words stay as they are."""
    known = of_populations(rules)

    def spelled(word: re.Match[str]) -> str:
        full = known.get(word[0])
        return f"{full} ({word[0]})" if full and full not in name else word[0]

    return re.sub(r"[\w+]+", spelled, name) if known else name


def line_of_business(code: str, rules: Rulebook) -> str:
    """Return a line's title and code, or the code alone if the rulebook gives it no title."""
    lines = (
        rules.reconciliation.parameters.get("lines_of_business", {}) if rules.reconciliation else {}
    )
    title = lines.get(code.strip().upper(), {}).get("title")
    return f"{title} ({code})" if title else code
