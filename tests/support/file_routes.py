"""Find the routes that take files, by following each view's code to a form's or a serializer's field.

`python -m tests.support.file_routes` writes them into deploy/nginx.conf.
"""

import inspect
import os
import re
from collections import defaultdict
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType, ModuleType

import django
from django import forms
from django.urls import get_resolver
from rest_framework import serializers

NGINX = Path(__file__).parents[2] / "deploy" / "nginx.conf"
_LARGE = "{ client_max_body_size 4097m; proxy_pass http://${PLANWATCH_UPSTREAM}; }"
_OWN = ("portal", "measures", "sanctions", "demo")
# Only these modules choose a request's fields. The rest would lead from every view to every other.
_LAYER = re.compile(r"\b(\w*views|\w*forms|api|\w*serializers|inputs|steps|uploads)\b")
_FIELDS = (forms.FileField, serializers.FileField)
# The dialog is sent a copy of any form.
_ALSO = {"/confirm/"}
# It takes a rulebook, from someone who has no account yet.
_OPEN_TO_ALL = {"/first-run/"}


def routes(patterns=None, before="/"):
    """Yield each route's path as a regular expression, and its view."""
    for each in get_resolver().url_patterns if patterns is None else patterns:
        path = re.sub(r"\(\?P<pk>[^)]*\)|<int:\w+>", "[0-9]+", str(each.pattern).strip("^$"))
        path = before + re.sub(r"\(\?P<\w+>[^)]*\)|<[^>]*>", ".+", path)
        if hasattr(each, "url_patterns"):
            yield from routes(each.url_patterns, path)
        else:
            yield path, each.callback


def paths_that_take_files():
    return _ALSO | {path for path, view in routes() if fields_of(view)} - _OPEN_TO_ALL


def updated(configuration):
    """Return nginx's configuration with a location for each collection that takes files."""
    endings = defaultdict(list)
    for path in sorted(paths_that_take_files()):
        start = re.match(r"(/api/v1)?/[^/]+/", path)[0]
        endings[start].append(path.removeprefix(start))
    lines = "".join(
        f"    location ~ ^{start}{f'({options})' if '|' in options else options}$ {_LARGE}\n"
        for start, options in ((start, "|".join(each)) for start, each in endings.items())
    )
    return re.sub(r"(?m)(^    location ~ .*\n)+", lambda _: lines, configuration)


def fields_of(view):
    """Return the functions and classes within the view's reach that hold a file field."""
    owner = getattr(view, "cls", None) or getattr(view, "view_class", None)
    names = getattr(view, "actions", None) or {verb: verb for verb in ("post", "put", "patch")}
    writing = [
        getattr(owner, name, None) for verb, name in names.items() if verb not in ("get", "head")
    ]
    waiting, seen, found = writing if owner else [view], {}, set()
    while waiting:
        if id(thing := waiting.pop()) not in seen:
            seen[id(thing)] = thing
            parts = list(_parts_of(thing, owner))
            if any(map(_is_field, parts)):
                found.add(getattr(thing, "__qualname__", "field"))
            waiting += parts
    return found


def _is_field(thing):
    return issubclass(thing if isinstance(thing, type) else type(thing), _FIELDS)


def _is_followed(module):
    return str(module).startswith(_OWN) and _LAYER.search(module)


def _parts_of(thing, owner):
    kind = type(thing)
    if kind is dict:
        yield from thing.values()
    elif kind in (list, tuple):
        yield from thing
    elif kind is partial:
        yield from (thing.func, thing.args, thing.keywords)
    elif kind is FunctionType:
        yield inspect.getclosurevars(thing).nonlocals
        if _is_followed(thing.__globals__["__name__"]):
            yield from _named_by(thing, owner)
    elif isinstance(thing, type):
        if _is_followed(thing.__module__):
            yield from (*thing.__bases__, *vars(thing).values())
    elif issubclass(kind, serializers.Field) or _is_followed(kind.__module__):
        yield from (kind, *getattr(thing, "__dict__", {}).values())


def _named_by(function, owner):
    names = set(_names_in(function.__code__))
    for name in names:
        yield (value := function.__globals__.get(name))
        if type(value) is ModuleType:
            yield from map(vars(value).get, names)
        if type(method := inspect.getattr_static(owner, name, None)) is FunctionType:
            yield method


def _names_in(code):
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    NGINX.write_text(updated(NGINX.read_text()))
