"""The API's reference page, written from its own schema, with no script and nothing fetched."""

from collections import defaultdict
from functools import cache
from typing import Any

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from drf_spectacular.generators import SchemaGenerator

Schema = dict[str, Any]
_PROBLEM = {
    "type": "object",
    "description": "An RFC 9457 problem document.",
    "required": ["type", "title", "status"],
    "properties": {
        "type": {"type": "string"},
        "title": {"type": "string"},
        "status": {"type": "integer"},
        "detail": {"type": "string"},
        "errors": {"description": "For a request that is not valid: what is wrong, by field."},
    },
}


def add_problem_responses(result: Schema, **_: Any) -> Schema:
    result["components"]["schemas"]["ProblemDocument"] = _PROBLEM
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
    collections = [(name, _title(name), each) for name, each in _collections().items()]
    context = {"collections": collections, "rate": settings.API_REQUESTS_A_MINUTE}
    return render(request, "api_docs.html", context)


def _title(collection: str) -> str:
    return "CAPs" if collection == "caps" else collection.replace("-", " ").capitalize()


@cache
def _collections() -> dict[str, list[Schema]]:
    schema = SchemaGenerator().get_schema(public=True)
    named = schema["components"]["schemas"]
    collections = defaultdict(list)
    for path, operations in schema["paths"].items():
        for method, operation in operations.items():
            query = [each for each in operation.get("parameters", ()) if each["in"] == "query"]
            success = next(v for code, v in operation["responses"].items() if code.startswith("2"))
            returned = _body(success, named)
            is_list = "next" in returned.get("properties", ())
            if is_list:
                returned = _resolved(returned["properties"]["results"]["items"], named)
            collections[path.split("/")[3]].append(
                {
                    "method": method.upper(),
                    "path": path,
                    "description": operation.get("description", ""),
                    "parts": {
                        "Query": [_field(p["name"], p["schema"] | p, named) for p in query],
                        "Body": _fields(_body(operation.get("requestBody", {}), named), named),
                        "Each result" if is_list else "Response": _fields(returned, named),
                    },
                }
            )
    return dict(collections)


def _resolved(schema: Schema, named: Schema) -> Schema:
    schema = schema.get("allOf", [schema])[0]
    return named[schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema


def _body(message: Schema, named: Schema) -> Schema:
    forms = list(message.get("content", {}).values())
    return _resolved(forms[0].get("schema", {}), named) if forms else {}


def _fields(schema: Schema, named: Schema) -> list[Schema]:
    required = schema.get("required", ())
    return [
        _field(name, about | {"required": name in required}, named)
        for name, about in schema.get("properties", {}).items()
    ]


def _field(name: str, about: Schema, named: Schema) -> Schema:
    shape = _resolved(about, named)
    choices = [str(choice) for choice in shape.get("enum", ()) if choice]
    return {
        "name": name,
        "type": shape.get("format") or shape.get("type", "any"),
        "required": about.get("required") is True,
        "about": f"One of: {', '.join(choices)}." if choices else about.get("description", ""),
    }
