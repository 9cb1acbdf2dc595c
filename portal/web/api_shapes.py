"""Fields that pass stored JSON through unchanged, and still give the schema its real shape."""

from typing import Any

from drf_spectacular.extensions import OpenApiSerializerFieldExtension
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

Shape = serializers.Serializer[Any]


@extend_schema_field({"type": "string", "format": "decimal"})
class Figure(serializers.CharField):
    """A decimal that is already written as text."""


class Stored(serializers.JSONField):
    """JSON that has one of these shapes."""

    def __init__(self, *shapes: "serializers.Field[Any, Any, Any, Any]", **options: Any) -> None:
        super().__init__(**options)
        self.shapes = shapes


class StoredSchema(OpenApiSerializerFieldExtension):
    target_class = Stored

    def map_serializer_field(self, auto_schema: Any, direction: Any) -> dict[str, Any]:
        shapes = [auto_schema._map_serializer_field(each, direction) for each in self.target.shapes]
        if len(shapes) == 1:
            return shapes[0]
        if self.target.allow_null:  # in OpenAPI 3.0, null must fit one of the alternatives too
            shapes.append({"enum": [None], "nullable": True})
        return {"oneOf": shapes}


def texts(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), **options)


def any_object(**options: Any) -> Stored:
    """Return a field for an object whose keys depend on what it is about."""
    return Stored(serializers.DictField(), **options)
