from http import HTTPStatus
from typing import Any, Literal

import django_filters
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts.api import ByPlan
from portal.accounts.models import ApiToken, Membership
from portal.accounts.roles import Permission, Role
from portal.administration import actions
from portal.web.api import PlanInput, ScopedViewSet


class PersonSerializer(serializers.ModelSerializer[Membership]):
    """One person's role. A person with two roles is listed twice."""

    name = serializers.SerializerMethodField()
    email = serializers.CharField(source="person.email")
    plan = serializers.CharField(source="plan.code", allow_null=True)
    active = serializers.BooleanField(
        source="is_held_or_offered", help_text="Whether the status is `invited` or `held`."
    )
    has_password = serializers.SerializerMethodField(help_text="False until they accept.")
    status = serializers.SerializerMethodField()

    class Meta:
        model = Membership
        fields = ["id", "name", "email", "role", "plan", "active", "has_password", "status"]

    def get_name(self, held: Membership) -> str:
        return held.invited_name if held.invitation else held.person.name

    def get_has_password(self, held: Membership) -> bool:
        return not held.invitation and held.person.has_usable_password()

    def get_status(self, held: Membership) -> Literal["needs_approval", "invited", "held", "ended"]:
        if held.invitation == Membership.Invitation.UNAPPROVED:
            return "needs_approval"
        if held.invitation == Membership.Invitation.OPEN:
            return "invited"
        return "held" if held.active else "ended"


class Invitation(serializers.Serializer[None]):
    name = serializers.CharField(max_length=200)
    email = serializers.EmailField(max_length=254)
    role = serializers.ChoiceField(Role.choices)
    plan = PlanInput(required=False, help_text="The plan's code, for a plan role.")


class PeopleFilter(ByPlan):
    role = django_filters.ChoiceFilter(choices=Role.choices)
    active = django_filters.BooleanFilter(method="held_or_offered")

    def held_or_offered(self, rows: QuerySet[Any], name: str, wanted: bool) -> QuerySet[Any]:
        return rows.filter(Membership.HELD_OR_OFFERED if wanted else ~Membership.HELD_OR_OFFERED)


class PersonViewSet(ScopedViewSet):
    model = Membership
    related = ("person", "plan")
    serializer_class = PersonSerializer
    filterset_class = PeopleFilter

    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        self.membership.require(Permission.MANAGE_PEOPLE)
        return super().list(request, *args, **kwargs)

    def get_object(self) -> Membership:
        found = super().get_object()
        self.membership.require(Permission.MANAGE_PEOPLE)
        return found

    @extend_schema(request=Invitation, responses={201: PersonSerializer})
    def create(self, request: Request) -> Response:
        """Invite a person to a role.

        The invitation waits for approval on the People page if the token is limited to some
        collections, or if the role manages people or can do something that the token cannot.
        """
        self.membership.require(Permission.MANAGE_PEOPLE)
        fields = {"plan": self.membership.plan, **self.valid(Invitation)}
        invited = actions.invite(by=self.membership, **fields)
        return self.show(invited.pk, HTTPStatus.CREATED)

    @extend_schema(request=None)
    @action(methods=["post"], detail=True)
    def remove(self, request: Request, pk: str) -> Response:
        """Take the role away, and revoke its tokens."""
        holder = self.get_object()
        actions.remove_role(member=holder, by=self.membership)
        return self.show(holder.pk)

    @extend_schema(request=None)
    @action(methods=["post"], detail=True)
    def invite(self, request: Request, pk: int) -> Response:
        """Send the invitation again."""
        actions.invite_again(member=self.get_object(), by=self.membership)
        return self.show(pk)


class TokenSerializer(serializers.ModelSerializer[ApiToken]):
    holder = serializers.IntegerField(source="member_id", help_text="Its id under `people`.")
    plan = serializers.CharField(
        source="member.plan.code", allow_null=True, help_text="Null for the state's staff."
    )
    collections = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = ApiToken
        fields = [
            "id", "name", "holder", "read_only", "collections", "created_at", "expires_at",
            "revoked_at", "plan",
        ]  # fmt: skip


class TokenViewSet(ScopedViewSet):
    """Your tokens, and those of the people whom you manage.

    A token is made only on the account page, so that one that leaks cannot outlive its expiry.
    """

    model = ApiToken
    related = ("member__plan",)
    serializer_class = TokenSerializer

    def get_queryset(self) -> QuerySet[ApiToken]:
        tokens = super().get_queryset()
        if (
            getattr(self, "swagger_fake_view", False)
            or Permission.MANAGE_PEOPLE in self.membership.can
        ):
            return tokens
        return tokens.filter(member=self.membership)

    @extend_schema(request=None)
    @action(methods=["post"], detail=True)
    def revoke(self, request: Request, pk: int) -> Response:
        actions.revoke_token(token=self.get_object(), by=self.membership)
        return self.show(pk)
