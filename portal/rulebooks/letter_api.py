"""`?preview=true` on an API route that sends letters."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.core.exceptions import PermissionDenied
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from portal.rulebooks.letter_previews import previewing
from portal.web.api import MembershipViewSet


class PreviewQuery(serializers.Serializer[None]):
    preview = serializers.BooleanField(
        default=False,
        help_text='Take no step, and answer with `{"letters": [{"title", "html", "missing"}]}`: '
        "the letters that it would send, and what each lacks.",
    )


class PreviewedLetterSerializer(serializers.Serializer[None]):
    title = serializers.CharField(help_text="The letter's subject.")
    html = serializers.CharField(help_text="The letter as it would be sent.")
    missing = serializers.ListField(
        child=serializers.CharField(), help_text="What it would go out without."
    )


class LetterPreviewSerializer(serializers.Serializer[None]):
    letters = PreviewedLetterSerializer(many=True, help_text="Those that the step would send.")


def previewable(route: Callable[..., Response]) -> Any:
    @wraps(route)
    def take_or_preview(self: MembershipViewSet, request: Request, **arguments: Any) -> Response:
        if not self.asked(PreviewQuery)["preview"]:
            return route(self, request, **arguments)
        if not self.membership.is_state:
            raise PermissionDenied("Only the state can preview its letters.")
        with previewing() as letters:
            route(self, request, **arguments)
        shown = [
            {"title": each.title, "html": each.html, "missing": [o.words for o in each.omissions]}
            for each in letters
        ]
        return Response({"letters": shown})

    # For portal.web.api_schema. An `extend_schema` here would be lost under `action`.
    take_or_preview.preview = PreviewQuery, LetterPreviewSerializer  # type: ignore[attr-defined]
    return take_or_preview
