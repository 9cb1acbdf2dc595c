"""Hold API responses strictly against the schema: no undeclared property, at any depth.

The published schema allows added fields, so that a client's own check survives a later release.
"""

import re
from functools import cache

from django.test import Client
from django.urls import resolve
from jsonschema import Draft202012Validator, FormatChecker

from portal.web.api_schema import published


def _closed(part):
    """Return an OpenAPI 3.0 schema as JSON Schema, with each object closed."""
    closed = {key: value for key, value in part.items() if key != "nullable"}
    for key in ("allOf", "oneOf", "anyOf"):
        if key in part:
            closed[key] = [_closed(each) for each in part[key]]
    for key in ("items", "additionalProperties"):
        if isinstance(part.get(key), dict):
            closed[key] = _closed(part[key])
    if "properties" in part:
        closed["properties"] = {name: _closed(each) for name, each in part["properties"].items()}
        closed.setdefault("additionalProperties", False)
    # Unlike `anyOf`, this reports a fault at its own depth.
    return {"if": {"type": "null"}, "else": closed} if part.get("nullable") else closed


@cache
def _components():
    named = published()["components"]["schemas"]
    return {"components": {"schemas": {name: _closed(each) for name, each in named.items()}}}


def faults_in(value, schema):
    """`schema` is a part of the published schema, or the name of one of its objects."""
    if isinstance(schema, str):
        schema = {"$ref": f"#/components/schemas/{schema}"}
    validator = Draft202012Validator(
        _closed(schema) | _components(), format_checker=FormatChecker(["date"])
    )
    return sorted({_in_words(fault) for fault in validator.iter_errors(value)})


def _in_words(fault):
    within = " / ".join(sorted({_in_words(each) for each in fault.context}))
    return f"{re.sub(r'[0-9]+', '', fault.json_path)}: {within or fault.message[-200:]}"


@cache
def _operations():
    return {
        (resolve(re.sub(r"{\w+}", "1", path)).url_name, method.upper()): operation
        for path, methods in published()["paths"].items()
        for method, operation in methods.items()
    }


def faults_of(response):
    """Return how a response of Django's test client differs from what the schema says of it."""
    route, status = response.resolver_match.url_name, str(response.status_code)
    operation = _operations().get((route, response.request["REQUEST_METHOD"]))
    if operation is None or status == "304":
        return []
    described = operation["responses"].get(status) or operation["responses"].get(f"{status[0]}XX")
    if described is None:
        return [f"The status {status} is not in the schema."]
    media_type, forms = response.get("Content-Type", "").partition(";")[0], described.get("content")
    if not forms:
        return ["The schema gives it no body."] if response.getvalue() else []
    if (form := forms.get(media_type) or forms.get("*/*")) is None:
        return [f"The type {media_type} is not in the schema."]
    is_json = media_type in forms and media_type.endswith("json")
    return faults_in(response.json(), form["schema"]) if is_json else []


class StrictClient(Client):
    def request(self, **request):
        response = super().request(**request)
        if request["PATH_INFO"].startswith("/api/v1/") and (faults := faults_of(response)):
            where = f"{request['REQUEST_METHOD']} {request['PATH_INFO']}"
            raise AssertionError("\n".join([f"{where} departs from the schema:", *faults]))
        return response
