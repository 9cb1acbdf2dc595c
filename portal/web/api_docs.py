"""The API's reference page, written from its own schema, with no script and nothing fetched."""

from collections import defaultdict
from functools import cache
from typing import Any

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.html import format_html, format_html_join
from django.utils.text import slugify
from drf_spectacular.renderers import OpenApiJsonRenderer, OpenApiYamlRenderer
from drf_spectacular.views import SpectacularAPIView
from rest_framework.renderers import JSONRenderer

from portal.web.api_parameters import KnownParametersView
from portal.web.api_schema import PublishedSchema, Schema, is_described, objects_returned, published
from portal.web.api_subjects import collection_at, subject_of

_ERRORS = {"$ref": "#/components/schemas/FieldErrors"}
_FIELD_ERRORS = {
    "description": "A message, a list of these, or these by the name of a field or a parameter.",
    "oneOf": [
        {"type": "string"},
        {"type": "array", "items": _ERRORS},
        {"type": "object", "additionalProperties": _ERRORS},
    ],
}
_PROBLEM = {
    "type": "object",
    "description": "An RFC 9457 problem document.",
    "required": ["type", "title", "status"],
    "properties": {
        "type": {"type": "string", "description": "Always `about:blank`."},
        "title": {"type": "string", "description": "The name of the HTTP status."},
        "status": {"type": "integer", "description": "The HTTP status."},
        "detail": {"type": "string", "description": "What is wrong."},
        "errors": {
            "allOf": [_ERRORS],
            "description": "For a request that is not valid: what is wrong, by field.",
        },
    },
}


class SchemaView(SpectacularAPIView, KnownParametersView):
    generator_class = PublishedSchema
    renderer_classes = [OpenApiJsonRenderer, JSONRenderer, OpenApiYamlRenderer]


def add_problem_responses(result: Schema, **_: Any) -> Schema:
    result["components"]["schemas"] |= {"ProblemDocument": _PROBLEM, "FieldErrors": _FIELD_ERRORS}
    content = {
        "application/problem+json": {"schema": {"$ref": "#/components/schemas/ProblemDocument"}}
    }
    for operations in result["paths"].values():
        for operation in operations.values():
            # One download route serves files of several types.
            served = operation["responses"].get("200", {}).get("content", {})
            if "application/octet-stream" in served:
                served["*/*"] = served.pop("application/octet-stream")
            operation["responses"]["4XX"] = {
                "description": "The request was refused.",
                "content": content,
            }
            operation["responses"]["503"] = {
                "description": "Something that it needs is down. Send it again after Retry-After.",
                "content": content,
            }
    return result


@login_not_required
def reference(request: HttpRequest) -> HttpResponse:
    context = {
        "subjects": _subjects(),
        "objects": _objects(),
        "rate": settings.API_REQUESTS_A_MINUTE,
    }
    return render(request, "api_docs.html", context)


def _title(collection: str) -> str:
    words = collection.replace("-", " ").capitalize()
    return {"Caps": "CAPs", "Sftp keys": "SFTP keys", "Todos": "To-dos"}.get(words, words)


@cache
def _subjects() -> list[Schema]:
    schema = published()
    operations: dict[str, list[Schema]] = defaultdict(list)
    for path, methods in schema["paths"].items():
        operations[collection_at(path)] += [_operation(path, *each) for each in methods.items()]
    collections = defaultdict(list)
    for name in sorted(operations, key=_place_in_subject):
        subject = subject_of(name)
        collections[subject.title].append(
            {
                "name": name,
                "title": _title(name),
                "description": _text(subject.collections.get(name, "")),
                "operations": operations[name],
            }
        )
    return [
        tag | {"id": f"subject-{slugify(tag['name'])}", "collections": collections[tag["name"]]}
        for tag in schema["tags"]
    ]


def _place_in_subject(collection: str) -> int:
    return [*subject_of(collection).collections, collection].index(collection)


def _operation(path: str, method: str, operation: Schema) -> Schema:
    query = [each for each in operation.get("parameters", ()) if each["in"] == "query"]
    successes = [each for code, each in operation["responses"].items() if code.startswith("2")]
    returned = _body(successes[0])
    page = _resolved(returned).get("properties", {})
    is_list = "next" in page
    return {
        "method": method.upper(),
        "path": path,
        "description": _text(operation.get("description", "")),
        "parts": {
            "Query": [_field(each["name"], each["schema"] | each) for each in query],
            "Body": _fields(_resolved(_body(operation.get("requestBody", {})))),
        },
        "is_list": is_list,
        "returns": _type(page["results"]["items"] if is_list else returned) if returned else "",
    }


@cache
def _objects() -> list[Schema]:
    """Return each object that a response can hold, and those within the body of a request."""
    named = published()["components"]["schemas"]
    bodies = {
        _name_of(_body(operation.get("requestBody", {})))
        for methods in published()["paths"].values()
        for operation in methods.values()
    }
    shown = {*objects_returned(published()), *(named.keys() - bodies)}
    return [
        {"name": name, "about": _text(shape.get("description", "")), "fields": _fields(shape)}
        for name, shape in sorted(named.items())
        if name in shown and not name.startswith("Paginated")
    ]


def _name_of(schema: Schema) -> str:
    return schema.get("allOf", [schema])[0].get("$ref", "").rpartition("/")[2]


def _resolved(schema: Schema) -> Schema:
    name = _name_of(schema)
    return published()["components"]["schemas"][name] if name else schema


def _body(message: Schema) -> Schema:
    """Return the schema of a request or a response. A preview's comes after the route's own."""
    forms = list(message.get("content", {}).values())
    schema = forms[0].get("schema", {}) if forms else {}
    return (
        {"format": "file"} if schema.get("type") == "string" else schema.get("oneOf", [schema])[0]
    )


def _fields(schema: Schema) -> list[Schema]:
    required = schema.get("required", ())
    return [
        _field(name, about | {"required": name in required})
        for name, about in schema.get("properties", {}).items()
    ]


def _field(name: str, about: Schema) -> Schema:
    words = about["description"].partition("\n\n* ")[0] if is_described(about) else ""
    if choices := [f"`{each}`" for each in about.get("items", about).get("enum", ()) if each]:
        words += f" One of: {', '.join(choices)}."
    return {
        "name": name,
        "type": format_html("{} or null", _type(about)) if about.get("nullable") else _type(about),
        "required": about.get("required") is True,
        "about": _text(words),
    }


def _type(schema: Schema) -> str:
    """Return the type in words, with a link to each object that it names."""
    if name := _name_of(schema):
        return format_html('<a href="#object-{0}">{0}</a>', name)
    if "oneOf" in schema:
        shapes = dict.fromkeys(
            _type(each) for each in schema["oneOf"] if each.get("enum") != [None]
        )
        return format_html_join(" or ", "{}", ((each,) for each in shapes))
    if "anyOf" in schema:
        return format_html("{} or blank", _type(schema["anyOf"][0]))
    if "items" in schema:
        return format_html("list of {}", _type(schema["items"]))
    if values := schema.get("additionalProperties"):
        return format_html("map of {}", _type(values))
    shown = schema.get("type") if schema.get("format") == "int64" else schema.get("format")
    return "file" if shown == "binary" else shown or schema.get("type", "any")


def _text(markdown: str) -> str:
    """Return a description as HTML. Backticks are the only markup that descriptions use."""
    parts = enumerate(markdown.split("`"))
    marked = (format_html("<code>{}</code>", part) if odd % 2 else part for odd, part in parts)
    return format_html_join("", "{}", ((each,) for each in marked))
