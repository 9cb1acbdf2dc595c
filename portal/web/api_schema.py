"""The OpenAPI schema: what drf-spectacular cannot tell from the code, and its words."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from drf_spectacular import generators, openapi
from drf_spectacular.plumbing import get_doc

from portal.web.api_subjects import OTHER, collection_at, common_fields, subject_of, subjects

Schema = dict[str, Any]


class AutoSchema(openapi.AutoSchema):
    def get_description(self) -> str:  # type: ignore[override]
        """A collection's docstring describes reading it, and none of its other steps."""
        action = getattr(self.view, "action", None)
        if action in (None, "list", "retrieve"):
            return super().get_description()
        return get_doc(self._handler)

    def get_operation(self, *args: Any, **options: Any) -> Any:
        """Add the query and the answer of a route that can be previewed."""
        operation = super().get_operation(*args, **options)
        if operation and (preview := getattr(self._handler, "preview", None)):
            query, answer = preview
            operation.setdefault("parameters", []).extend(
                {
                    "in": "query",
                    "name": name,
                    "description": field.pop("description"),
                    "schema": field,
                }
                for name, field in self._map_serializer(query, "request")["properties"].items()
            )
            response = operation["responses"].setdefault("200", {"description": "A preview."})
            body = response.setdefault("content", {}).setdefault("application/json", {})
            previewed = self.resolve_serializer(answer, "response").ref
            body["schema"] = {"oneOf": [body["schema"], previewed]} if body else previewed
        return operation

    def _insert_field_validators(self, field: Any, schema: Schema) -> None:
        super()._insert_field_validators(field, schema)
        # A blank also fits the other choice, such as an e-mail address, unless formats are checked.
        if {"type": "string", "maxLength": 0} in schema.get("oneOf", ()):
            schema["anyOf"] = schema.pop("oneOf")

    @property
    def _handler(self) -> Any:
        return getattr(self.view, getattr(self.view, "action", None) or self.method.lower(), None)


@cache
def published() -> Schema:
    """Return the schema. It takes seconds to make, and is the same for every request."""
    return generators.SchemaGenerator().get_schema(public=True)


class PublishedSchema(generators.SchemaGenerator):
    def get_schema(self, request: Any = None, public: bool = False) -> Schema:
        return published()


def group_by_subject(result: Schema, **_: Any) -> Schema:
    used = set()
    for path, operations in result["paths"].items():
        collection = collection_at(path)
        subject = subject_of(collection)
        used.add(subject.title)
        for method, operation in operations.items():
            operation["tags"] = [subject.title]
            words = subject.operations.get(f"{method.upper()} {path.removeprefix('/api/v1/')}")
            if method == "get" and path.removesuffix("{id}/") == f"/api/v1/{collection}/":
                words = words or subject.collections.get(collection)
            if words:
                operation.setdefault("description", words)
    result["tags"] = [
        {"name": each.title, "description": each.description}
        for each in (*subjects(), OTHER)
        if each.title in used
    ]
    return result


def describe_fields(result: Schema, **_: Any) -> Schema:
    written = {
        (name, field): words
        for subject in subjects()
        for names, fields in subject.fields.items()
        for name in names.split()
        for field, words in fields.items()
    }
    returned = set(objects_returned(result))
    for name, shape in result["components"]["schemas"].items():
        for field, about in shape.get("properties", {}).items():
            if name in returned:
                words = written.get((name, field)) or common_fields().get(field)
            else:
                words = written.get((name.removesuffix("Request"), field))
            if words and not is_described(about):
                if "$ref" in about:  # OpenAPI 3.0 ignores whatever stands beside a reference
                    about["allOf"] = [{"$ref": about.pop("$ref")}]
                about["description"] = f"{words}\n\n{about.get('description', '')}".strip()
    return result


def is_described(field: Schema) -> bool:
    """A bare list of choices, which drf-spectacular writes by itself, is no description."""
    return not field.get("description", "* ").startswith("* ")


def objects_returned(schema: Schema) -> Iterator[str]:
    """Yield the name of each object that a response can hold, at any depth."""
    seen = set()
    waiting = [each["responses"] for path in schema["paths"].values() for each in path.values()]
    while waiting:
        part = waiting.pop()
        if isinstance(part, list):
            waiting += part
        elif isinstance(part, dict):
            waiting += part.values()
            if (name := part.get("$ref", "").rpartition("/")[2]) and name not in seen:
                seen.add(name)
                waiting.append(schema["components"]["schemas"][name])
                yield name
