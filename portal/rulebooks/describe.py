"""A rulebook in plain words. Pages list these entries, and differences are told between them."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from portal.rulebooks import catalog
from portal.rulebooks.catalog import Setting
from portal.rulebooks.codes import SYSTEM_NAMES
from portal.rulebooks.examples.describe import example_in_words
from portal.rulebooks.schema import Criterion, Measure, Rulebook, Standard
from portal.wording import BOUND_WORDS, day, words

Path = tuple[str, ...]


@dataclass(frozen=True)
class Section:
    title: str
    about: str
    parts: tuple[str, ...]


SECTIONS = {
    "general": Section(
        "General",
        "The agency, its contract, and the populations that enrollment may name.",
        ("general", "populations"),
    ),
    "measures": Section(
        "Measures",
        "What is measured, and the standards that plans are held to.",
        ("measures", "standard_setting"),
    ),
    "services": Section("Services", "Which claims count as each kind of care.", ("services",)),
    "code-sets": Section("Code sets", "The codes that services and edits name.", ("code_sets",)),
    "intake": Section("Intake rules", "How files are sent, certified and limited.", ("intake",)),
    "edits": Section("Edits", "The checks that each claim goes through.", ("edits",)),
    "deadlines": Section(
        "Deadlines",
        "The time allowed for each step, and what can excuse a plan.",
        ("deadlines", "corrective_action", "acceptable_circumstances"),
    ),
    "studies": Section(
        "Studies and filings",
        "Record reviews, comparisons, and the forms that plans file.",
        ("studies", "filings"),
    ),
    "reconciliation": Section(
        "Reconciliation",
        "How encounters are compared with cost reports.",
        ("reconciliation", "categories_of_service"),
    ),
    "money": Section("Money", "Fines, withholds, incentives and other sanctions.", ("money",)),
}
# In these parts each key is a rule of its own. Any other part is one rule.
KEYED = ("measures", "services", "code_sets", "edits", "deadlines", "studies", "filings", "money")
BOUNDS = {name: phrase.capitalize() for name, phrase in BOUND_WORDS.items()}
_GENERAL = ("format", "key", "state", "agency", "contract", "include", "calendar")
_TITLES = {
    "general": "Names and calendar",
    "intake": "Sending files",
    "corrective_action": "Notices and corrective action plans",
    "standard_setting": "How standards are derived",
    "reconciliation": "Reconciliation with cost reports",
}
_SHOWN_APART = ("title", "source", "assumption", "definition", "flag", "standard")
_ACRONYMS = re.compile(r"\b(cap|ndc|drg|npi|edi|x12|hcpcs|pmpm)\b", re.IGNORECASE)
_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_KEY = re.compile(r"[a-z][a-z0-9]*(_[a-z0-9]+)*")
# A criterion's conditions, each of which names a code set.
CONDITIONS = {
    "hcpcs": "CPT, HCPCS or CDT code",
    "modifier": "Modifier",
    "diagnosis": "Any diagnosis",
    "primary_diagnosis": "Primary diagnosis",
    "secondary_diagnosis": "Secondary diagnosis",
    "procedure": "ICD procedure",
    "bill_type": "Type of bill",
    "revenue": "Revenue code",
    "place_of_service": "Place of service",
    "drg": "DRG",
    "discharge_status": "Discharge status",
    "ndc": "NDC",
}
SETTINGS = {
    "title": Setting("Title"),
    "source": Setting("Clause", "Where the contract says so, such as Exhibit D, IV.A.2."),
    "assumption": Setting("Assumption", "What you assumed where the contract is silent, and why."),
    "definition": Setting("Definition", "Plans read this beside their results."),
    "flag": Setting("Warning", "Something in the contract that the state should look at."),
    "period": Setting("Measured each"),
    "group": Setting("Heading on the scorecard"),
    "decimals": Setting("Decimal places shown"),
    "rounded": Setting("Rounded before it is compared with the standard"),
    "reporting_only": Setting("Reported only, and never compared with a standard"),
    "reporting_only_from": Setting("Reported only, for periods that begin on or after"),
    "run_out_days": Setting(
        "Run-out, in days", "How long after the period claims can arrive before it is judged."
    ),
    "failure": Setting("A claim that fails a critical edit is"),
    "clock_changes": Setting("The state may hold or restart the time to correct a claim"),
    "key": Setting("Short name"),
    "include": Setting(
        "Rule packs included",
        "Their checks are run for monitoring, and raise no finding or charge.",
        choices={"tmsis": "Federal data-quality checks (T-MSIS)"},
    ),
    "calendar.holidays": Setting("Public holidays of", "A state's postal code, such as OH."),
    "calendar.year_starts": Setting(
        "Month in which the year begins",
        "1 for calendar years, or 7 for fiscal years that begin in July.",
    ),
    "calendar.time_zone": Setting("Time zone"),
    "wait_for_deadlines": Setting("A CAP is closed as not met only after the plan misses a date"),
    "check_dates": Setting("Past and implausible dates are refused"),
    "state_may_impose": Setting("The state may impose a CAP without the plan's agreement"),
}
_BY_NAME = {
    **dict.fromkeys(("tooth_codes", "surface_codes"), "code_sets"),
    **dict.fromkeys(("measure", "measures"), "measures"),
    "service": "services",
    "populations": "populations",
}


@dataclass(frozen=True)
class Fact:
    label: str
    text: str
    # What the rulebook holds. The text can change without it, as when a service is renamed.
    value: Any


@dataclass(frozen=True)
class Entry:
    part: str
    key: str
    title: str
    source: str = ""
    assumption: str = ""
    definition: str = ""
    flag: str = ""
    sentences: list[str] = field(default_factory=list)
    standards: dict[Path, Fact] = field(default_factory=dict)
    facts: dict[Path, Fact] = field(default_factory=dict)

    @property
    def anchor(self) -> str:
        return re.sub(r"\W", "-", f"{self.part}-{self.key}".strip("-"))

    @property
    def assumptions(self) -> list[Fact]:
        own = [Fact("", self.assumption, self.assumption)] if self.assumption else []
        return own + [fact for path, fact in self.facts.items() if path[-1] == "assumption"]


def in_words(key: str) -> str:
    if _DATE.fullmatch(key):
        return f"From {_day(key)}"
    if not _KEY.fullmatch(key):
        return key
    return _ACRONYMS.sub(lambda found: found[0].upper(), words(key))


def _day(written: str) -> str:
    try:
        return day(date.fromisoformat(written))
    except ValueError:
        return written


def section_of(part: str) -> str:
    return next(slug for slug, section in SECTIONS.items() if part in section.parts)


def titles_in(rules: Rulebook, part: str) -> dict[str, str]:
    if part == "measures":  # two may share a title, under different headings of the scorecard
        uses = Counter(measure.title for measure in rules.measures.values())
        return {
            key: m.title if uses[m.title] == 1 else f"{m.title} ({m.group})"
            for key, m in rules.measures.items()
        }
    return {
        key: rule if isinstance(rule, str) else getattr(rule, "title", in_words(key))
        for key, rule in getattr(rules, part).items()
    }


def setting_at(part: str, rule: Mapping[str, Any], path: Path) -> Setting:
    kind, name = catalog.kind_of(part, rule), ".".join(path)
    if kind and name in kind.settings:
        return kind.settings[name]
    if name in SETTINGS:
        return SETTINGS[name]
    last = {"source": "clause"}.get(path[-1], path[-1])
    steps = [in_words(step) for step in (*path[:-1], last)]
    if part == "services" and path[0] == "any_of":
        names = "code_sets" if last in CONDITIONS else ""
        return Setting(f"Way {', '.join(steps[1:])}", names=names)
    return Setting(" / ".join(steps), names=_BY_NAME.get(last, ""))


def leaves(value: Any, *path: str) -> Iterator[tuple[Path, Any]]:
    """Each value, list of values or empty mapping. A list's items are numbered from 1."""
    if isinstance(value, dict) and value:
        for name, item in value.items():
            yield from leaves(item, *path, str(name))
    elif isinstance(value, list) and any(isinstance(item, dict | list) for item in value):
        for number, item in enumerate(value, 1):
            yield from leaves(item, *path, str(number))
    elif path and value is not None:
        yield path, value


def rules_in(rules: Rulebook, part: str) -> dict[str, dict[str, Any]]:
    """By key. A part that is one rule has the empty key."""
    if part == "general":
        return {"": rules.model_dump(mode="json", include=set(_GENERAL), exclude_none=True)}
    given = rules.model_dump(mode="json", include={part}, exclude_defaults=True).get(part)
    if part not in KEYED:
        return {"": given} if given else {}
    built_in = catalog.built_in.get(part, {})
    return built_in | {
        key: _with_usual(built_in.get(key, {}), rule) for key, rule in (given or {}).items()
    }


def _with_usual(usual: dict[str, str], rule: dict[str, Any]) -> dict[str, Any]:
    """An edit that has its own condition keeps only the title of the built-in one."""
    kept = {name: usual[name] for name in usual if name == "title" or "fails_when" not in rule}
    return kept | rule


def entries_in(rules: Rulebook, section: str) -> list[Entry]:
    return [
        _entry(rules, part, key, rule)
        for part in SECTIONS[section].parts
        for key, rule in rules_in(rules, part).items()
    ]


def title_of(part: str, key: str, rule: Mapping[str, Any]) -> str:
    if part not in KEYED:
        return _TITLES.get(part, in_words(part))
    return str(rule.get("title") or in_words(key))


def _entry(rules: Rulebook, part: str, key: str, rule: dict[str, Any]) -> Entry:
    title = titles_in(rules, part)[key] if part == "measures" else title_of(part, key, rule)
    if part in ("populations", "acceptable_circumstances"):
        label = str if part == "populations" else in_words
        facts: dict[Path, Fact] = {(k,): Fact(label(k), v, v) for k, v in rule.items()}
        return Entry(part, key, title, facts=facts)
    explain = catalog.sentences.get(part)
    return Entry(
        part,
        key,
        title,
        source=rule.get("source", ""),
        assumption=rule.get("assumption", ""),
        definition=str(rule.get("definition", "")),
        flag=str(rule.get("flag", "")),
        sentences=explain(rules, key) if explain else [],
        standards=dict(_standards(rules, rules.measures[key])) if part == "measures" else {},
        facts=dict(_facts(rules, part, key, rule)) | dict(_examples(rules, part, key)),
    )


def _examples(rules: Rulebook, part: str, key: str) -> Iterator[tuple[Path, Fact]]:
    rule = getattr(rules, part).get(key) if part in KEYED else None
    for example in getattr(rule, "examples", ()):
        text = example_in_words(example, rules)
        yield ("examples", example.name), Fact(f"Example: {example.name}", text, example)


def _facts(
    rules: Rulebook, part: str, key: str, rule: dict[str, Any]
) -> Iterator[tuple[Path, Fact]]:
    if part == "deadlines":
        allowed = str(rules.deadlines[key])
        yield ("days",), Fact("Time allowed", allowed, allowed)
    elif part == "code_sets":
        for side, but in (("codes", ""), ("excluding", ", except")):
            for system, codes in rule.get(side, {}).items():
                yield (side, system), Fact(SYSTEM_NAMES[system] + but, ", ".join(codes), codes)
    elif part == "services":
        for number, way in enumerate(rules.services[key].any_of, 1):
            yield (str(number),), Fact(way.label, _criterion(rules, way), way)
    else:
        usual = {"period": "quarter"} if part == "measures" else {}
        if part == "intake":
            usual = {"failure": rules.intake.failure}
        kind = catalog.kind_of(part, rule)
        for path, value in leaves(
            {n: v for n, v in (usual | rule).items() if n not in _SHOWN_APART}
        ):
            setting = setting_at(part, rule, path)
            text = kind.title if kind and path == ("kind",) else _shown(rules, setting, value)
            yield path, Fact(setting.label, value if path == ("key",) else text, value)


def _shown(rules: Rulebook, setting: Setting, value: Any) -> str:
    if isinstance(value, list):
        return "; ".join(_shown(rules, setting, item) for item in value) or "None"
    text = str(value) if value != {} else "None"
    if text.lower() in ("true", "false"):
        return "Yes" if text.lower() == "true" else "No"
    if setting.verbatim:
        return text
    names = titles_in(rules, setting.names) if setting.names else setting.choices
    return names.get(text) or (_day(text) if _DATE.fullmatch(text) else in_words(text))


def _criterion(rules: Rulebook, way: Criterion) -> str:
    conditions = [
        f'{CONDITIONS[name]} is in "{rules.code_sets[key].title}".'
        for name, key in way.code_sets.items()
    ]
    before = f", served before {day(way.served_before)}" if way.served_before else ""
    return " ".join([f"{', '.join(way.claim_types).capitalize()} claims{before}.", *conditions])


def _standards(rules: Rulebook, measure: Measure) -> Iterator[tuple[Path, Fact]]:
    kind = catalog.MEASURE_KINDS[measure.kind]
    unit, strata = kind.unit(measure), kind.strata(measure, rules)
    for start, standard in sorted(measure.standard.items()):
        since = f"Standard from {day(start)}"
        for stratum, name in strata.items() if standard.strata else [("", "")]:
            text = _bounds(standard, stratum, unit)
            label = f"{since}, {name}" if name else since
            yield (str(start), stratum), Fact(label, text, standard.bounds(stratum))
        if standard.source:
            yield (str(start), "", "source"), Fact("Set by", standard.source, standard.source)


def _bounds(standard: Standard, stratum: str, unit: str) -> str:
    sign = unit if unit == "%" else ""
    limits = [f"{BOUNDS[n].lower()} {f:f}{sign}" for n, f in standard.bounds(stratum).items()]
    if not limits:
        return "None"
    return f"{' and '.join(limits).capitalize()} {'' if sign else unit}".strip()
