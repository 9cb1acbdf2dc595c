from decimal import Decimal
from http import HTTPStatus
from typing import Any

import django_filters
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts.api import ByPlan, PlanOwnedSerializer, Plans
from portal.accounts.models import Member, Plan
from portal.accounts.roles import Permission, Role
from portal.administration import actions, terms
from portal.administration.drafts.actions import publish_text
from portal.periods import Period
from portal.problems import BadInput
from portal.registry.models import ContractTerm
from portal.rulebooks import differences, documents
from portal.rulebooks.models import RulebookVersion
from portal.web.api import ScopedViewSet, routes


def _plan(member: Member, code: str) -> Plan:
    if plan := Plan.visible_to(member).filter(code__iexact=code).first():
        return plan
    raise BadInput.at("plan", "unknown_plan", "There is no plan with this code.")


class PersonSerializer(serializers.ModelSerializer[Member]):
    """One person's role. A person with two roles is listed twice."""

    name = serializers.CharField(source="person.name")
    email = serializers.CharField(source="person.email")
    plan = serializers.CharField(source="plan.code", allow_null=True)
    has_password = serializers.BooleanField(source="person.has_usable_password")

    class Meta:
        model = Member
        fields = ["id", "name", "email", "role", "plan", "active", "has_password"]


class Invitation(serializers.Serializer[None]):
    name = serializers.CharField(max_length=200)
    email = serializers.EmailField(max_length=254)
    role = serializers.ChoiceField(Role.choices)
    plan = serializers.CharField(required=False, help_text="The plan's code, for a plan role.")


class PeopleFilter(ByPlan):
    role = django_filters.ChoiceFilter(choices=Role.choices)
    active = django_filters.BooleanFilter()


class People(ScopedViewSet):
    model = Member
    related = ("person", "plan")
    serializer_class = PersonSerializer
    filterset_class = PeopleFilter

    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        self.member.require(Permission.MANAGE_PEOPLE)
        return super().list(request, *args, **kwargs)

    def get_object(self) -> Member:
        found = super().get_object()
        self.member.require(Permission.MANAGE_PEOPLE)
        return found

    @extend_schema(request=Invitation, responses={201: PersonSerializer})
    def create(self, request: Request) -> Response:
        """Give a person a role, and e-mail them an invitation."""
        self.member.require(Permission.MANAGE_PEOPLE)
        fields = self.valid(Invitation)
        plan = _plan(self.member, fields["plan"]) if "plan" in fields else self.member.plan
        invited = actions.invite(by=self.member, **fields | {"plan": plan})
        return self.show(invited.pk, HTTPStatus.CREATED)

    @extend_schema(request=None)
    @action(methods=["post"], detail=True)
    def remove(self, request: Request, pk: str) -> Response:
        """Take the role away, and revoke its tokens."""
        holder = self.get_object()
        actions.remove_role(member=holder, by=self.member)
        return self.show(holder.pk)


class ContractTermSerializer(PlanOwnedSerializer):
    class Meta:
        model = ContractTerm
        fields = ["id", "state", "plan", "period", "term", "value", "created_at"]


class NewTerm(serializers.Serializer[None]):
    plan = serializers.CharField(help_text="The plan's code.")
    period = serializers.CharField(help_text="2026, 2026Q3 or 2026-07.")
    term = serializers.CharField(max_length=100)
    value = serializers.DecimalField(24, 6, min_value=Decimal(0))

    def validate_period(self, written: str) -> Period:
        try:
            return Period.parse(written)
        except ValueError as error:
            raise serializers.ValidationError(str(error)) from error


class TermFilter(ByPlan):
    period = django_filters.CharFilter(lookup_expr="iexact")
    term = django_filters.CharFilter(lookup_expr="iexact")


class Terms(ScopedViewSet):
    """Newest first. A figure supersedes earlier ones for the same plan, period and term."""

    model = ContractTerm
    related = ("plan__state",)
    serializer_class = ContractTermSerializer
    filterset_class = TermFilter

    @extend_schema(request=NewTerm, responses={201: ContractTermSerializer})
    def create(self, request: Request) -> Response:
        """Enter a figure from a plan's contract."""
        self.member.require(Permission.MANAGE_STATE)
        fields = self.valid(NewTerm)
        plan = _plan(self.member, fields.pop("plan"))
        row = terms.enter_term(plan=plan, by=self.member, **fields)
        return self.show(row.pk, HTTPStatus.CREATED)


class RulebookVersionSerializer(serializers.ModelSerializer[RulebookVersion]):
    class Meta:
        model = RulebookVersion
        fields = ["id", "number", "published_at", "reason"]


class RuleLine(serializers.Serializer[None]):
    before = serializers.CharField(allow_blank=True)
    after = serializers.CharField(allow_blank=True)
    setting = serializers.CharField(source="label")


class RuleChange(serializers.Serializer[differences.Change]):
    section = serializers.CharField()
    title = serializers.CharField()
    what = serializers.ChoiceField(["added", "removed", "changed"])
    lines = RuleLine(many=True)


class WholeRulebookSerializer(RulebookVersionSerializer):
    changes = serializers.SerializerMethodField(help_text="From the version before.")

    class Meta(RulebookVersionSerializer.Meta):
        fields = [*RulebookVersionSerializer.Meta.fields, "text", "changes"]

    @extend_schema_field(RuleChange(many=True))
    def get_changes(self, version: RulebookVersion) -> Any:
        earlier = version.state.rulebooks.filter(number=version.number - 1).first()
        changes = differences.between(earlier.rules, version.rules) if earlier else []
        return [RuleChange(change).data for change in changes]


class NewRulebookVersion(serializers.Serializer[None]):
    text = serializers.CharField(
        max_length=documents.MOST_BYTES, trim_whitespace=False, help_text="The whole YAML."
    )
    reason = serializers.CharField(max_length=20_000)
    replaces = serializers.IntegerField(help_text="The number of the version in force.")


class RulebookVersions(ScopedViewSet):
    """Newest first. The first is in force."""

    model = RulebookVersion

    def get_serializer_class(self) -> type[RulebookVersionSerializer]:
        return RulebookVersionSerializer if self.action == "list" else WholeRulebookSerializer

    @extend_schema(request=NewRulebookVersion, responses={201: WholeRulebookSerializer})
    def create(self, request: Request) -> Response:
        """Publish a new version. It is refused if another was published in the meantime."""
        self.member.require(Permission.MANAGE_STATE)
        version = publish_text(by=self.member, **self.valid(NewRulebookVersion))
        return self.show(version.pk, HTTPStatus.CREATED)


ROUTES = routes(people=People, terms=Terms, rulebook_versions=RulebookVersions, plans=Plans)
