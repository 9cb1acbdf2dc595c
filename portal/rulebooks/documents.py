"""A rulebook as nested mappings of text, which the editor changes and writes back as YAML."""

import json
from collections.abc import Iterable
from typing import Any

import yaml
from django.utils.text import slugify

from portal.formats import limits
from portal.formats.encodings import decoded
from portal.problems import BadInput
from portal.rulebooks import loading
from portal.rulebooks.schema import FORMAT, Rulebook
from portal.web.uploads import Upload

Document = dict[str, Any]
MOST_BYTES = limits.MB
# What a person can start from, besides a shipped rulebook.
BLANK, UPLOADED = "blank", "uploaded"
# Federal rules set these steps, so every shipped rulebook has the same ones.
_DUE_PROCESS = loading.SHIPPED / "oregon" / "7-due-process.yaml"
_MOST_VALUES = 200_000
_DEEPEST = 20
_ABSENT = object()


class _Dumper(yaml.SafeDumper):
    """The loader leaves every scalar as text, so numbers and dates need no quotes."""

    yaml_implicit_resolvers: dict[Any, Any] = {}

    def ignore_aliases(self, data: Any) -> bool:
        return True


def read(text: str) -> Document:
    """What YAML's aliases share is copied, so that a change to one rule leaves the others alone."""
    return json.loads(json.dumps(loading.document_of(text)))


def written(document: Document) -> str:
    return yaml.dump(
        document,
        Dumper=_Dumper,
        sort_keys=False,
        allow_unicode=True,
        width=100,
        default_flow_style=None,
    )


def blank() -> Document:
    return {
        "format": str(FORMAT),
        "key": "",
        "state": "",
        "agency": "",
        "contract": "Managed care contract",
        "include": ["tmsis"],
        "calendar": {},
        "intake": {
            "failure": "rejected",
            "unread_end_date": "refuse",
            "assumption": "The state has not yet entered its own rules for sending files.",
        },
        "corrective_action": {
            "assumption": "This follows the procedure in Oregon's Exhibit D, VI.A.3 to 5.",
            "wait_for_deadlines": "true",
            "check_dates": "true",
        },
        **read(_DUE_PROCESS.read_text(encoding="utf-8")),
    }


def text_in(upload: Upload) -> str:
    _refuse_above_limit(upload.size, upload.printable_name)
    text = decoded(b"".join(upload.chunks))
    checked(text, upload.printable_name)
    return text


def checked(text: str, name: str, *, earlier: Rulebook | None = None) -> Rulebook:
    """Parse what a person gave, which may be built to any depth or size.

    A draft may keep a misspelled name that the `earlier` rulebook had, until it is published.
    """
    _refuse_above_limit(len(text), name)
    try:
        _weigh(yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)), name)
    except yaml.YAMLError:
        pass  # `parse` meets the same fault, and says where it is
    except UnicodeError as error:
        raise BadInput.at(name, "bad_rulebook", "It has a character that is not text.") from error
    rules = loading.parse(text, name)
    for part, entries in rules:
        for key in entries if isinstance(entries, dict) else ():
            if not (0 < len(key) <= 100 and key.isprintable() and key.strip(". /")):
                message = "Each key is one line of 1 to 100 characters."
                raise BadInput.at(f"{name}, {part}", "bad_rulebook", message)
    loading.check_spelling(rules, name, earlier)
    return rules


def _refuse_above_limit(size: int, name: str) -> None:
    if size > MOST_BYTES:
        message = f"A rulebook can be at most {limits.size_in_words(MOST_BYTES)}."
        raise BadInput.at(name, "too_large", message)


def _weigh(events: Iterable[Any], name: str) -> None:
    """Count values as they would be with every alias written out."""
    total, sizes = 0, dict[str | None, int]()
    within: list[tuple[str | None, int]] = []
    for event in events:
        if isinstance(event, yaml.CollectionStartEvent):
            within.append((event.anchor, total))
            total += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before = within.pop()
            sizes[anchor] = total - before
        elif isinstance(event, yaml.ScalarEvent):
            sizes[event.anchor] = 1 + len(event.value) // 20
            total += sizes[event.anchor]
        elif isinstance(event, yaml.AliasEvent):
            total += sizes.get(event.anchor, 1)
        where = f"{name}, line {event.start_mark.line + 1}"
        if len(within) > _DEEPEST or total > _MOST_VALUES:
            raise BadInput.at(where, "too_large", "It nests too deeply, or holds too many values.")
        if "\0" in getattr(event, "value", ""):
            raise BadInput.at(where, "bad_rulebook", "It has a character that is not text.")


def free_key(title: str, taken: Iterable[str]) -> str:
    stem, used = slugify(title).replace("-", "_")[:60] or "rule", set(taken)
    keys = (f"{stem}_{number}" if number > 1 else stem for number in range(1, len(used) + 2))
    return next(key for key in keys if key not in used)


def merged(base: Any, ours: Any, theirs: Any) -> Any:
    """Both sides' changes to `base`. Where they changed the same value, ours stands."""
    if ours == base:
        return theirs
    if not (isinstance(ours, dict) and isinstance(theirs, dict)):
        return ours
    base = base if isinstance(base, dict) else {}
    values = {
        key: merged(*(side.get(key, _ABSENT) for side in (base, ours, theirs)))
        for key in ours | theirs
    }
    return {key: value for key, value in values.items() if value is not _ABSENT}


def text_chosen(rulebook: str, file: Upload | None) -> str:
    """Return the text of the rulebook that a person chose to start from."""
    if rulebook == UPLOADED and file:
        return text_in(file)
    if rulebook == UPLOADED:
        raise BadInput.at("file", "required", "Choose the rulebook's YAML file.")
    if file:
        raise BadInput.at(
            "rulebook", "two_rulebooks", "To use the file, choose your own file here."
        )
    if rulebook == BLANK:
        return written(blank())
    if rulebook not in loading.shipped_keys():
        raise BadInput.at("rulebook", "unknown_rulebook", "There is no such rulebook.")
    return loading.read_text(rulebook)
