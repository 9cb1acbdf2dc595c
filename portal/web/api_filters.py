"""The filters that every list has, taken from the fields that its rows show.

A choice or a true-or-false field filters by its value, and a related object by its id. The day that
a row began, and the day that it is due, filter by `_from` and `_to`. A value that no row could ever
have is refused, because an empty list would pass for "nothing is due". A status, an event and a
period simply match or do not, as clients rely on, and so do names that a state chooses.
"""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any

import django_filters
from django import forms
from django.db import models
from django_filters.rest_framework import DjangoFilterBackend

from portal.periods import Period

_MOMENT = re.compile(r"(^|_)(at|on)$")
_TRUTH = {"true": True, "1": True, "false": False, "0": False}


class _Truth(forms.CharField):
    def clean(self, value: Any) -> bool | None:
        if (text := super().clean(value)) and text.lower() not in _TRUTH:
            raise forms.ValidationError(f'"{text}" is neither true nor false.')
        return _TRUTH.get(text.lower())


class _Choice(django_filters.fields.ChoiceField):
    def validate(self, value: str) -> None:
        if value and not self.valid_value(value):
            known = ", ".join(str(key) for key, _ in self.choices if key)
            raise forms.ValidationError(f'"{value}" is not one of: {known}.')


class _Period(forms.CharField):
    def clean(self, value: Any) -> str:
        text = super().clean(value)
        try:
            return str(Period.parse(text))
        except ValueError:  # a half-year, such as 2016H2, or something that no row has
            return text.upper()


class TruthFilter(django_filters.BooleanFilter):
    field_class = _Truth


class OneOfFilter(django_filters.ChoiceFilter):
    field_class = _Choice


class PeriodFilter(django_filters.CharFilter):
    field_class = _Period

    def filter(self, rows: Any, period: str) -> Any:
        # A fiscal year that does not end in June is stored with its last month after its name.
        if re.fullmatch("FY[0-9]{4}", period or ""):
            return rows.filter(**{f"{self.field_name}__startswith": period})
        return super().filter(rows, period)


class Filters(DjangoFilterBackend):
    def get_filterset_class(self, view: Any, queryset: Any = None) -> Any:
        declared = super().get_filterset_class(view, queryset)
        if view.action != "list" or not hasattr(view, "model"):
            return declared
        return _filterset(declared, view.model, view.get_serializer_class())


@cache
def _filterset(declared: Any, model: Any, serializer: Any) -> type[django_filters.FilterSet]:
    base = declared or django_filters.FilterSet
    filters = {}
    for name, found in _of_fields(model, serializer, base.base_filters):
        own = base.base_filters.get(name)
        # A list's own filter stands, unless it is the same one without the check of its value.
        if own is None or (own.method is None and own.field_name == name):
            found.extra.setdefault("help_text", (own and own.extra.get("help_text")) or "")
            filters[name] = found
    if model.PLAN_PATH and "plan" not in base.base_filters:
        path = "code" if model.PLAN_PATH == "pk" else f"{model.PLAN_PATH}__code"
        filters["plan"] = django_filters.CharFilter(path, "iexact", help_text="The plan's code.")
    return type(f"{model.__name__}Filters", (base,), filters)


def _of_fields(model: Any, serializer: Any, declared: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    # A field that the serializer works out itself may hide what is stored, so it gives no filter.
    listed = getattr(getattr(serializer, "Meta", None), "fields", ())
    shown = {*listed} - {*serializer._declared_fields} | {*declared}
    began = next(
        (f.name for f in model._meta.fields if f.name in shown and _MOMENT.search(f.name)), ""
    )
    for field in model._meta.fields:
        name = field.name
        if name not in shown or name == "plan":
            continue
        if field.choices and name in ("status", "event"):
            known = ", ".join(str(key) for key, _ in field.choices)
            yield name, django_filters.CharFilter(name, help_text=f"One of: {known}.")
        elif field.choices:
            yield name, OneOfFilter(name, choices=field.choices)
        elif name == "period":
            yield (
                name,
                PeriodFilter(name, help_text="Such as 2016, FY2017, 2016Q3, 2016-07 or 2016-W27."),
            )
        elif isinstance(field, models.BooleanField):
            yield name, TruthFilter(name, help_text="Either true or false.")
        elif isinstance(field, models.ForeignKey) and name not in declared:
            about = f"The id in a row's `{name}`."
            yield (
                name,
                django_filters.NumberFilter(name, min_value=1, max_value=10**18, help_text=about),
            )
        elif name == "due" or name == began:
            day = "date__" if isinstance(field, models.DateTimeField) else ""
            stem = "created" if name == "at" else _MOMENT.sub("", name)
            for end, lookup, side in (("from", "gte", "after"), ("to", "lte", "before")):
                about = f"Rows whose `{name}` is on or {side} this day."
                yield (
                    f"{stem}_{end}",
                    django_filters.DateFilter(name, day + lookup, help_text=about),
                )
