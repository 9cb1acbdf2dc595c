"""What a file that was only checked would do to the critical federal checks."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from measures.federal_checks import previews
from measures.serializers import BlankAsNull
from portal.submissions.models import Submission
from portal.web.api import MembershipViewSet, OnePage, whole_list


class CheckFiguresSerializer(serializers.Serializer[None]):
    numerator = serializers.IntegerField()
    denominator = serializers.IntegerField()
    value = BlankAsNull(help_text="In percent.")
    within_range = serializers.BooleanField(allow_null=True)


class CheckEffectSerializer(serializers.Serializer[Any]):
    measure = serializers.CharField(source="check.key")
    check_id = serializers.CharField(source="check.id")
    title = serializers.CharField(source="check.title")
    bounds = serializers.DictField(source="check.bounds", child=serializers.CharField())
    in_file = CheckFiguresSerializer()
    before = CheckFiguresSerializer(help_text="The plan's month when the file was checked.")
    after = CheckFiguresSerializer(help_text="That month with the file in it.")


class CheckEffectViewSet(MembershipViewSet):
    pagination_class = OnePage
    serializer_class = CheckEffectSerializer

    @extend_schema(responses=CheckEffectSerializer(many=True))
    def list(self, request: Request, id: int) -> Response:
        """What a dry run would do to CMS's critical checks. It is empty for any other file."""
        effects = previews.effects_of(Submission.find(self.membership, id))
        return whole_list(CheckEffectSerializer(effects, many=True).data)
