"""A form for any one rule.

Where the rule's kind is known, each of its parameters gets a field of the right type. Whatever else
the rule holds gets a text field. The rulebook's own checks judge the outcome.
"""

import re
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from django import forms
from pydantic import BaseModel, RootModel

from portal.rulebooks import catalog, describe, schema
from portal.rulebooks.describe import Path
from portal.rulebooks.documents import Document
from portal.rulebooks.editor.document_paths import set_at, value_at
from portal.rulebooks.schema import Rulebook
from portal.rulebooks.schema.rulebook import PackName
from portal.web.forms import DateField, FigureField, LongText, bare_number

_MODELS: dict[str, type[BaseModel]] = {
    "measures": schema.Measure,
    "deadlines": schema.Deadline,
    "corrective_action": schema.CorrectiveAction,
    "edits": schema.EditRule,
    "intake": schema.Intake,
}
_FIRST = ("title", "definition", "source")
_LAST = ("assumption", "flag", "examples")
_LONG = ("definition", "assumption", "flag", "statement", "imposes", "fails_when", "message", "fix")
# The kind is fixed, and a measure's standards have a form of their own.
_ELSEWHERE = ("kind", "standard")
_YES = ("true", "yes", "on", "1", "t", "y")


@dataclass(frozen=True)
class Slot:
    """One value of the rule."""

    type: Any
    many: bool = False
    required: bool = False
    default: Any = None


def _bare(annotation: Any) -> Any:
    """Without its constraints, and without `| None`."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _bare(arguments[0])
    if origin in (Union, UnionType) and len(arguments) == 2 and NoneType in arguments:
        return _bare(next(each for each in arguments if each is not NoneType))
    return annotation


def _slots(model: type[BaseModel], *path: str, needed: bool = True) -> Iterator[tuple[Path, Slot]]:
    for name, info in model.model_fields.items():
        kind, required = _bare(info.annotation), needed and info.is_required()
        many = get_origin(kind) is tuple
        kind = _bare(get_args(kind)[0]) if many else kind
        nested = isinstance(kind, type) and issubclass(kind, BaseModel)
        if nested and issubclass(kind, RootModel):
            yield (*path, name), Slot(str, many, required)
        elif nested and not many:
            yield from _slots(kind, *path, name, needed=required)
        elif kind in (str, int, bool, Decimal, date) or get_origin(kind) is Literal:
            default = None if info.is_required() else info.default
            yield (*path, name), Slot(kind, many, required, default)


def _written(value: Any) -> Any:
    """As the document holds it. None if there is no value."""
    if isinstance(value, list | tuple):
        return [_written(item) for item in value] or None
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Decimal):
        return f"{value:f}"
    return None if value in (None, "") else str(value).replace("\r\n", "\n")


class Lines(LongText):
    def __init__(self, *, figures: bool, **options: Any) -> None:
        super().__init__(rows=3, **options)
        self.figures = figures

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        lines = [line.strip() for line in super().clean(value).splitlines() if line.strip()]
        return [bare_number(line) for line in lines] if self.figures else lines


class RuleForm(forms.Form):
    def __init__(
        self, *args: Any, rules: Rulebook, part: str, key: str, rule: Document, **options: Any
    ) -> None:
        super().__init__(*args, **options)
        self.rules, self.part, self.rule = rules, part, rule
        self.kind = catalog.kind_of(part, rule)
        self.slots = self._slots(key)
        self.dated = self._dated()
        for path, slot in self.slots.items():
            for within, latest in self.dated.items():
                if path[: len(within)] == within:
                    self.fields.setdefault(".".join(within), self._start_field(within, latest))
            self.fields[".".join(path)] = self._field(path, slot)

    def _slots(self, key: str) -> dict[Path, Slot]:
        models = [
            _MODELS.get(self.part),
            self.kind.parameters if self.kind else None,
            catalog.edit_parameters.get(key) if self.part == "edits" and not self.kind else None,
        ]
        slots = {path: slot for model in models if model for path, slot in _slots(model)}
        for path, value in describe.leaves(self.rule):
            if path[0] == "examples" and not _is_expected(path):
                continue
            if path not in slots and value != {} and not self._superseded(path):
                slots[path] = Slot(str, many=isinstance(value, list))
        if self.part == "general":
            slots[("include",)] = Slot(PackName, many=True)
        else:
            slots = {("source",): Slot(str), ("assumption",): Slot(str)} | slots
        order = [*_FIRST, *(self.kind.settings if self.part == "money" and self.kind else ())]
        if self.part in ("measures", "edits") and self.kind:
            order += self.kind.parameters.model_fields

        def rank(path: Path) -> int:
            return order.index(path[0]) if path[0] in order else len(order) + (path[0] in _LAST)

        return {p: slots[p] for p in sorted(slots, key=rank) if p[0] not in _ELSEWHERE}

    def _superseded(self, path: Path) -> bool:
        """Of values that are given by date, the form has only the latest."""
        return any(
            _is_date(step) and step != max(value_at(self.rule, path[:depth]))
            for depth, step in enumerate(path)
        )

    def _dated(self) -> dict[Path, str]:
        return {p[:n]: step for p in self.slots for n, step in enumerate(p) if n and _is_date(step)}

    def _start_field(self, within: Path, latest: str) -> forms.Field:
        return DateField(
            label=f"{describe.setting_at(self.part, self.rule, within).label}: in force from",
            initial=latest,
            help_text="Give a later date to keep the present figures for earlier periods.",
        )

    def _field(self, path: Path, slot: Slot) -> forms.Field:
        undated = tuple(step for step in path if not _is_date(step)) or path
        setting, given = (
            describe.setting_at(self.part, self.rule, undated),
            value_at(self.rule, path),
        )
        options: dict[str, Any] = {
            "label": setting.label,
            "help_text": setting.help,
            "required": slot.required,
            "initial": given,
        }
        if path[0] == "examples":
            name = self.rule["examples"][int(path[1]) - 1]["name"]
            options["label"] = f'Example "{name}": expected {path[-1]}'
            options["help_text"] = "If you change the rule, recalculate this by hand."
            return forms.CharField(max_length=100, **options | {"required": True})
        choices = (
            describe.titles_in(self.rules, setting.names) if setting.names else setting.choices
        )
        if get_origin(slot.type) is Literal:
            choices = {v: choices.get(v) or describe.in_words(v) for v in get_args(slot.type)}
        if given is None and (choices or slot.type is bool):
            options["initial"] = _written(slot.default)
        if slot.type is bool:
            ticked = str(options["initial"]).lower() in _YES
            return forms.BooleanField(**options | {"initial": ticked, "required": False})
        if choices or setting.names:
            return _choice_field(dict(choices), slot, options)
        if slot.many:
            options["help_text"] = setting.help or "One a line."
            return Lines(figures=slot.type in (int, Decimal), **options)
        if slot.type is int and slot.default:
            options["help_text"] = f"{setting.help} If blank, {slot.default}.".strip()
        if typed := {int: forms.IntegerField, Decimal: FigureField, date: DateField}.get(slot.type):
            return typed(**options)
        if path[-1] in _LONG or "\n" in (given or ""):
            return LongText(rows=3, **options)
        return forms.CharField(max_length=2000, **options)

    def edited(self) -> Document:
        """The rule with what was typed. A value that is left at its default stays unwritten."""
        rule = deepcopy(self.rule)
        for path, slot in self.slots.items():
            value, given = _written(self.cleaned_data[".".join(path)]), value_at(self.rule, path)
            usual = _written(slot.default)
            if isinstance(self.fields[".".join(path)], forms.MultipleChoiceField):
                if sorted(value or []) == sorted(given or usual or []):
                    continue
                value = value or []
            if value != _written(given.strip() if isinstance(given, str) else given) and not (
                given is None and value == usual
            ):
                set_at(rule, path, value)
        for within, latest in self.dated.items():
            start, by_date = str(self.cleaned_data[".".join(within)]), value_at(rule, within)
            if start != latest and by_date and latest in by_date:
                by_date[start] = by_date[latest]
                by_date[latest] = value_at(self.rule, (*within, latest))
        return rule


def _is_expected(path: Path) -> bool:
    """Of an example, the form has only the answers. The rest is changed in the YAML."""
    return path[2:3] == ("expect",) and path[-1] not in ("period", "stratum", "claim_id")


def _is_date(step: str) -> bool:
    return bool(re.fullmatch(r"\d{4}-\d\d-\d\d", step))


def _choice_field(choices: dict[str, str], slot: Slot, options: dict[str, Any]) -> forms.Field:
    given: Any = options["initial"] or []
    choices |= {str(v): str(v) for v in (given if slot.many else [given]) if v and v not in choices}
    if not choices:
        options["help_text"] = "The draft has none to choose from yet."
    if slot.many:
        return forms.MultipleChoiceField(
            choices=choices, widget=forms.CheckboxSelectMultiple, **options
        )
    blank = {} if slot.default else {"": "Choose one" if slot.required else "None"}
    return forms.ChoiceField(choices=blank | choices, **options)
