from http import HTTPStatus

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.accounts.api import ByPlan, PlanOwnedSerializer
from portal.contacts import actions, formats
from portal.contacts.models import Contact, MailingAddress
from portal.web.api import PlanInput, ScopedViewSet

_CONTACT = ["name", "title", "topic", "email", "phone", "is_addressee"]
_ADDRESS = ["legal_name", "street", "suite", "city", "state_code", "zip_code"]


class ContactSerializer(PlanOwnedSerializer):
    class Meta:
        model = Contact
        fields = ["id", "state", "plan", *_CONTACT]


class ContactChangeSerializer(serializers.Serializer[None]):
    name = serializers.CharField(max_length=200, required=False)
    title = serializers.CharField(max_length=200, required=False, allow_blank=True)
    topic = serializers.ChoiceField(Contact.Topic.choices, required=False)
    email = serializers.EmailField(max_length=254, required=False, allow_blank=True)
    phone = serializers.CharField(
        max_length=40, required=False, allow_blank=True, validators=[formats.PHONE]
    )
    is_addressee = serializers.BooleanField(
        required=False, help_text="True makes this person the addressee of the state's letters."
    )


class NewContactSerializer(ContactChangeSerializer):
    plan = PlanInput()
    name = serializers.CharField(max_length=200)


class MailingAddressSerializer(PlanOwnedSerializer):
    class Meta:
        model = MailingAddress
        fields = ["id", "state", "plan", *_ADDRESS]


class NewMailingAddressSerializer(serializers.Serializer[None]):
    plan = PlanInput()
    legal_name = serializers.CharField(max_length=200, required=False, allow_blank=True)
    street = serializers.CharField(max_length=200)
    suite = serializers.CharField(max_length=200, required=False, allow_blank=True)
    city = serializers.CharField(max_length=100)
    state_code = serializers.CharField(max_length=2, validators=[formats.check_state_code])
    zip_code = serializers.CharField(max_length=10, validators=[formats.ZIP_CODE])


class ContactViewSet(ScopedViewSet):
    """The people whom the state writes to and calls at each plan."""

    model = Contact
    related = ("plan__state",)
    serializer_class = ContactSerializer
    filterset_class = ByPlan

    @extend_schema(request=NewContactSerializer, responses={201: ContactSerializer})
    def create(self, request: Request) -> Response:
        """Add a contact."""
        fields = self.valid(NewContactSerializer)
        saved = actions.save_contact(contact=None, by=self.membership, **fields)
        return self.show(saved.pk, HTTPStatus.CREATED)

    @extend_schema(request=ContactChangeSerializer)
    def partial_update(self, request: Request, pk: int) -> Response:
        """Change a contact."""
        contact = self.get_object()
        fields = self.valid(ContactChangeSerializer)
        actions.save_contact(plan=contact.plan, contact=contact, by=self.membership, **fields)
        return self.show(pk)

    @extend_schema(request=None, responses={204: None})
    @action(["post"], detail=True)
    def remove(self, request: Request, pk: int) -> Response:
        """Remove a contact."""
        actions.remove_contact(contact=self.get_object(), by=self.membership)
        return Response(status=HTTPStatus.NO_CONTENT)


class MailingAddressViewSet(ScopedViewSet):
    """Where the state's letters to each plan go."""

    model = MailingAddress
    related = ("plan__state",)
    serializer_class = MailingAddressSerializer
    filterset_class = ByPlan

    @extend_schema(request=NewMailingAddressSerializer, responses={201: MailingAddressSerializer})
    def create(self, request: Request) -> Response:
        """Set a plan's mailing address, in place of any that it has."""
        fields = self.valid(NewMailingAddressSerializer)
        saved = actions.save_mailing_address(by=self.membership, **fields)
        return self.show(saved.pk, HTTPStatus.CREATED)
