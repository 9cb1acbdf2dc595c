"""Find, put and remove one rule of a rulebook's document, and copy a measure between rulebooks."""

from collections.abc import Iterator
from copy import deepcopy
from typing import Any

from portal.problems import BadInput
from portal.rulebooks import catalog, describe, documents, loading
from portal.rulebooks.documents import Document

REMOVABLE = ("measures", "services", "code_sets", "money")
_GENERAL = ("state", "agency", "contract", "include", "calendar")
# The parts that a measure may name.
_NAMED = ("services", "code_sets", "studies", "populations")


def rule_at(document: Document, part: str, key: str) -> Document | None:
    """As the document gives it, or as it holds by default. None if there is no such rule."""
    if part == "general":
        return {name: deepcopy(document[name]) for name in _GENERAL if name in document}
    defaults = documents.read(loading.DEFAULTS.read_text(encoding="utf-8")).get(part)
    if part not in describe.KEYED:
        return deepcopy(document.get(part) or defaults)
    given = (defaults or {}) | (document.get(part) or {})
    if key not in given and (usual := catalog.built_in.get(part, {}).get(key)):
        return {"severity": usual["severity"]}
    return deepcopy(given.get(key))


def put(document: Document, part: str, key: str, rule: Document) -> None:
    if part == "general":
        document |= rule
    elif part in describe.KEYED:
        document[part] = (document.get(part) or {}) | {key: rule}
    else:
        document[part] = rule


def is_removable(part: str, key: str) -> bool:
    """A built-in edit can only be turned off."""
    return part in REMOVABLE or (part == "edits" and key not in catalog.built_in["edits"])


def remove(document: Document, part: str, key: str) -> None:
    (document.get(part) or {}).pop(key, None)


def bring_along(measure: Document, source: Document, document: Document) -> Document:
    """Add what the measure names to the document, and return the measure as it then reads.

    A rule that the document has under the same key, with other contents, is left as it is.
    The measure's examples stay behind, since they were worked out under the other rulebook.
    """
    measure = {name: value for name, value in measure.items() if name != "examples"}
    return _renamed("measures", measure, source, document)


def _renamed(part: str, rule: Document, source: Document, document: Document) -> Document:
    rule = deepcopy(rule)
    for path, value, named in list(_references(part, rule, source)):
        keys = [_brought(named, key, source, document) for key in _listed(value)]
        set_at(rule, path, keys if isinstance(value, list) else keys[0])
    return rule


def _references(
    part: str, rule: Document, source: Document
) -> Iterator[tuple[describe.Path, Any, str]]:
    for path, value in describe.leaves(rule):
        # A nested rule, such as an estimate, names things as a measure of its own would.
        settings = (describe.setting_at(part, rule, path[start:]) for start in range(len(path)))
        named = next((setting.names for setting in settings if setting.names), "")
        if named in _NAMED and all(key in (source.get(named) or {}) for key in _listed(value)):
            yield path, value, named


def _brought(part: str, key: str, source: Document, document: Document) -> str:
    own = document.get(part) or {}
    if part == "populations":
        put(document, part, "", {key: source[part][key]} | own if key not in own else own)
        return key
    rule = _renamed(part, source[part][key], source, document)
    own = document.get(part) or {}
    if same := next((name for name in (key, *own) if own.get(name) == rule), None):
        return same
    key = documents.free_key(key, own) if key in own else key
    put(document, part, key, rule)
    return key


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def value_at(rule: Any, path: describe.Path) -> Any:
    for step in path:
        if isinstance(rule, list):
            rule = rule[int(step) - 1]
        else:
            rule = rule.get(step) if isinstance(rule, dict) else None
    return rule


def set_at(rule: Any, path: describe.Path, value: Any) -> None:
    """None removes the value, and any mapping that is then empty."""
    step: Any = int(path[0]) - 1 if isinstance(rule, list) else path[0]
    if len(path) > 1:
        inner = rule[step] if isinstance(rule, list) else rule.get(step) or {}
        set_at(inner, path[1:], value)
        value = inner or None
    if value is not None:
        rule[step] = value
    elif isinstance(rule, dict):
        rule.pop(step, None)
    else:
        raise BadInput.at("", "emptied", "To take an item out of a list, edit the YAML.")
