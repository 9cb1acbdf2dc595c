"""Read a rulebook's YAML, and say where it is wrong."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from portal.formats.encodings import decoded
from portal.problems import BadInput, Problem
from portal.rulebooks import spelling
from portal.rulebooks.examples import checks as example_checks
from portal.rulebooks.schema import Rulebook

SHIPPED = Path(__file__).with_name("shipped")
# Where a contract is silent, these hold. Each is marked as an assumption.
DEFAULTS = Path(__file__).with_name("defaults.yaml")
# The parts of the product that own a rule's parameters add their checks here.
checks: list[Callable[[Rulebook], None]] = []
# Deadlines that the product reads, besides those that a default or a shipped rulebook sets.
optional_deadlines = {"approve_relief", "correct_rejection", "notify_cms", "respond_to_intent"}


class _Loader(yaml.CBaseLoader if yaml.__with_libyaml__ else yaml.BaseLoader):  # type: ignore[misc]
    """Leaves every scalar as text, so that code 0450 and standard 35.900 keep their zeros."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                problem = f'"{key.value}" is given twice'
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def shipped_keys() -> list[str]:
    return sorted({path.parent.name for path in SHIPPED.glob("*/*.yaml")})


def read_text(key_or_path: str) -> str:
    """The YAML of a shipped rulebook, of a file, or of a folder's files end to end. It is checked."""
    path = SHIPPED / key_or_path if key_or_path in shipped_keys() else Path(key_or_path)
    if not path.exists():
        message = f"There is no such rulebook. Give a file, or one of {', '.join(shipped_keys())}."
        raise BadInput.at(key_or_path, "unknown_rulebook", message)
    parts = sorted(path.glob("*.yaml")) if path.is_dir() else [path]
    text = "\n---\n".join(decoded(part.read_bytes()) for part in parts)
    check_spelling(parse(text, path.name), path.name)
    return text


def check_spelling(rules: Rulebook, name: str, earlier: Rulebook | None = None) -> None:
    """Refuse names that nothing reads, apart from those that `earlier` already had."""
    deadlines = _shipped_deadlines() | optional_deadlines
    excused = set(spelling.unknown_names(earlier, deadlines)) if earlier else set()
    if faults := [each for each in spelling.unknown_names(rules, deadlines) if each not in excused]:
        raise BadInput(*(Problem("bad_rulebook", f"{name}, {at}", why) for at, why in faults))


@cache
def _shipped_deadlines() -> frozenset[str]:
    texts = (path.read_text(encoding="utf-8") for path in (DEFAULTS, *SHIPPED.glob("*/*.yaml")))
    documents = (document_of(text) for text in texts if "deadlines:" in text)
    return frozenset(key for document in documents for key in document.get("deadlines", ()))


def load(key_or_path: str) -> Rulebook:
    return parse(read_text(key_or_path))


def document_of(text: str, name: str = "rulebook") -> dict[str, Any]:
    try:
        documents = [each for each in yaml.load_all(text, _Loader) if each]
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        where = f"{name}, line {mark.line + 1}" if mark else name
        cause = getattr(error, "problem", None) or "it has a character that YAML does not allow"
        if mark and "\t" in "".join(text.splitlines()[mark.line : mark.line + 1]):
            cause += ". Indent with spaces, not tabs"
        raise BadInput.at(where, "bad_rulebook", f"This is not valid YAML: {cause}.") from error
    if not documents or not all(isinstance(document, dict) for document in documents):
        raise BadInput.at(name, "bad_rulebook", "A rulebook is a YAML mapping of its parts.")
    return _merged(documents, name)


def _merged(documents: list[dict[str, Any]], name: str) -> dict[str, Any]:
    """Several YAML documents may each add entries to a part, such as `measures`."""
    whole: dict[str, Any] = {}
    for part, entries in (item for document in documents for item in document.items()):
        earlier = whole.setdefault(part, entries)
        if earlier is entries:
            continue
        if (
            not (isinstance(earlier, dict) and isinstance(entries, dict))
            or earlier.keys() & entries
        ):
            raise BadInput.at(f"{name}, {part}", "bad_rulebook", "An entry is given twice.")
        earlier.update(entries)
    return whole


def text_of(document: dict[str, Any]) -> str:
    dumper = yaml.CSafeDumper if yaml.__with_libyaml__ else yaml.SafeDumper
    return yaml.dump(document, Dumper=dumper, sort_keys=False, allow_unicode=True, width=100)


@lru_cache(maxsize=64)
def parse(text: str, name: str = "rulebook") -> Rulebook:
    document = document_of(text, name)
    for part, defaults in document_of(DEFAULTS.read_text(encoding="utf-8")).items():
        given = document.get(part) or {}
        if isinstance(given, dict):
            document[part] = defaults | given if part == "deadlines" else given or defaults
    try:
        with located(""):
            rulebook = Rulebook.model_validate(document)
        for check in checks:
            check(rulebook)
        if faults := list(example_checks.faults_in(rulebook)):
            raise BadInput(*(Problem("bad_rulebook", place, cause) for place, cause in faults))
    except BadInput as error:
        named = (
            Problem(p.code, f"{name}, {p.where}".strip(", "), p.message) for p in error.problems
        )
        raise BadInput(*named) from error
    return rulebook


def _in_words(kind: str, message: str) -> str:
    if kind == "extra_forbidden":
        return "There is no such entry here. Check its spelling and its indent."
    if kind.startswith("date_"):
        return "This is not a date. Write it as 2024-12-31."
    return "This is required." if kind == "missing" else message.removeprefix("Value error, ") + "."


@contextmanager
def located(where: str) -> Iterator[None]:
    """Report what pydantic or a check finds wrong as a fault at this place in the rulebook."""
    try:
        yield
    except ValidationError as error:
        raise BadInput(
            *(
                Problem(
                    "bad_rulebook",
                    ".".join(filter(None, [where, *map(str, fault["loc"])])),
                    _in_words(fault["type"], fault["msg"]),
                )
                for fault in error.errors()
            )
        ) from error
    except ValueError as error:
        raise BadInput.at(where, "bad_rulebook", f"{error}.") from error
