"""The state's holidays, time zone and letterhead."""

from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_serializer
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts.roles import Permission
from portal.rulebooks import letter_paragraphs
from portal.rulebooks.actions import agency_settings
from portal.rulebooks.letters import not_supplied, sample_letter_for
from portal.rulebooks.models import Letterhead
from portal.web.api import MembershipViewSet, OnePage, whole_list
from portal.web.uploads import Upload


class HolidayChange(serializers.Serializer[agency_settings.Holiday]):
    day = serializers.DateField()
    day_off = serializers.BooleanField(help_text="False where the state works on a public holiday.")
    name = serializers.CharField(max_length=100, required=False)


class HolidaySerializer(HolidayChange):
    public = serializers.BooleanField(help_text="False for a day that the state added.")


class HolidayYear(serializers.Serializer[None]):
    year = serializers.IntegerField(
        min_value=1990, max_value=2099, required=False, help_text="Without it, this year."
    )


class HolidayViewSet(MembershipViewSet):
    """The days that business-day deadlines skip."""

    serializer_class = HolidaySerializer
    pagination_class = OnePage

    def _of(self, year: int) -> Response:
        return whole_list(
            [HolidaySerializer(h).data for h in agency_settings.holidays_in(year, self.membership)]
        )

    @extend_schema(parameters=[HolidayYear])
    def list(self, request: Request) -> Response:
        return self._of(self.asked(HolidayYear).get("year", self.membership.state.today().year))

    @extend_schema(request=HolidayChange, responses={200: HolidaySerializer(many=True)})
    def create(self, request: Request) -> Response:
        """Make a day a holiday or not, and list its year's. Deadlines already given stay."""
        self.membership.require(Permission.MANAGE_STATE)
        change = self.valid(HolidayChange)
        if not 1990 <= change["day"].year <= 2099:
            raise serializers.ValidationError({"day": ["Choose a day from 1990 to 2099."]})
        agency_settings.set_day_off(by=self.membership, **change)
        return self._of(change["day"].year)


@extend_schema_serializer(many=False)
class OfficeSerializer(serializers.Serializer[object]):
    state = serializers.CharField(source="slug")
    name = serializers.CharField()
    agency = serializers.CharField()
    time_zone = serializers.CharField(help_text="Every deadline ends at midnight in this zone.")


class TimeZoneChange(serializers.Serializer[None]):
    time_zone = serializers.CharField(help_text="Such as America/New_York.")


class LetterheadSerializer(serializers.Serializer[Letterhead]):
    address = serializers.CharField(allow_blank=True)
    closing = serializers.CharField(allow_blank=True)
    has_seal = serializers.SerializerMethodField()
    signer_name = serializers.CharField(allow_blank=True)
    signer_title = serializers.CharField(allow_blank=True)
    contact = serializers.CharField(allow_blank=True)
    days_to_pay = serializers.IntegerField(allow_null=True)
    paragraphs = serializers.SerializerMethodField(help_text="Each standard paragraph, by its key.")
    missing = serializers.SerializerMethodField(help_text="What letters go out without.")

    def get_paragraphs(self, letterhead: Letterhead) -> dict[str, str]:
        return letter_paragraphs.in_force(letterhead.paragraphs)

    def get_missing(self, letterhead: Letterhead) -> list[str]:
        return [omission.words for omission in not_supplied(letterhead)]

    def get_has_seal(self, letterhead: Letterhead) -> bool:
        return bool(letterhead.seal)


class LetterheadChange(serializers.Serializer[None]):
    address = serializers.CharField(max_length=400, allow_blank=True, required=False)
    closing = serializers.CharField(max_length=1000, allow_blank=True, required=False)
    seal = serializers.FileField(required=False, help_text="PNG or JPEG, up to 2 MB.")
    remove_seal = serializers.BooleanField(default=False)
    signer_name = serializers.CharField(max_length=200, allow_blank=True, required=False)
    signer_title = serializers.CharField(max_length=200, allow_blank=True, required=False)
    contact = serializers.CharField(max_length=300, allow_blank=True, required=False)


class LetterParagraphsChange(serializers.Serializer[None]):
    paragraphs = serializers.DictField(
        child=serializers.CharField(allow_blank=True),
        required=False,
        help_text="By key. An empty one goes back to the standard wording.",
    )
    days_to_pay = serializers.IntegerField(allow_null=True, required=False)


class OfficeViewSet(MembershipViewSet):
    """The state that the token is for."""

    serializer_class = OfficeSerializer
    pagination_class = None

    def list(self, request: Request) -> Response:
        return Response(OfficeSerializer(self.membership.state).data)

    @extend_schema(request=TimeZoneChange)
    @action(["post"], detail=False, url_path="time-zone")
    def time_zone(self, request: Request) -> Response:
        """Change the time zone."""
        self.membership.require(Permission.MANAGE_STATE)
        agency_settings.set_time_zone(by=self.membership, **self.valid(TimeZoneChange))
        self.membership.state.refresh_from_db()
        return self.list(request)

    def _letterhead(self) -> Letterhead:
        self.membership.require(Permission.MANAGE_STATE)
        return Letterhead.visible_to(self.membership).first() or Letterhead()

    @extend_schema(responses=LetterheadSerializer)
    @action(["get"], detail=False)
    def letterhead(self, request: Request) -> Response:
        """What the state's letters carry besides the agency's name."""
        return Response(LetterheadSerializer(self._letterhead()).data)

    @extend_schema(request=LetterheadChange, responses=LetterheadSerializer)
    @letterhead.mapping.post
    def set_letterhead(self, request: Request) -> Response:
        """Change the parts that are given. Letters already sent stay as they are."""
        now = self._letterhead()
        change = {"address": now.address, "closing": now.closing, **self.valid(LetterheadChange)}
        if "seal" in change:
            change["seal"] = Upload.posted(change["seal"])
        agency_settings.set_letterhead(by=self.membership, **change)
        return Response(LetterheadSerializer(self._letterhead()).data)

    @extend_schema(request=LetterParagraphsChange, responses=LetterheadSerializer)
    @action(["post"], detail=False, url_path="letter-paragraphs")
    def letter_paragraphs(self, request: Request) -> Response:
        """Change the standard paragraphs that are given. Letters already sent stay as they are."""
        change: dict[str, Any] = {"paragraphs": {}, "days_to_pay": self._letterhead().days_to_pay}
        change |= self.valid(LetterParagraphsChange)
        agency_settings.set_paragraphs(by=self.membership, **change)
        return Response(LetterheadSerializer(self._letterhead()).data)

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(["get"], detail=False, url_path="sample-letter")
    def sample_letter(self, request: Request) -> HttpResponse:
        """A letter on the letterhead as it stands."""
        return sample_letter_for(self.membership)
