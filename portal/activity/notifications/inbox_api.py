from typing import Any

import django_filters
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.activity import actions, topics
from portal.activity.models import InboxMessage
from portal.activity.notifications import inbox, mail
from portal.activity.topics import Delivery, Topic
from portal.web.api import ScopedViewSet


class InboxMessageSerializer(serializers.ModelSerializer[InboxMessage]):
    class Meta:
        model = InboxMessage
        fields = ["id", "at", "topic", "subject", "text", "url", "read_at"]
        extra_kwargs = {
            "at": {"help_text": "When it was sent."},
            "topic": {"help_text": "The topic, which decides how it is e-mailed."},
            "subject": {"help_text": "What happened, or what is due."},
            "text": {"help_text": "The rest of the message. It holds no patient data."},
            "url": {"help_text": "The path of the page that it is about."},
            "read_at": {"help_text": "When it was marked as read. Null while it is unread."},
        }


class InboxFilter(django_filters.FilterSet):
    topic = django_filters.ChoiceFilter(choices=Topic.choices)
    unread = django_filters.BooleanFilter("read_at", "isnull")


class MarkAllRead(serializers.Serializer[None]):
    through = serializers.IntegerField(
        min_value=0, max_value=2**63 - 1, help_text="The id of the newest message that you saw."
    )


class MarkedRead(serializers.Serializer[Any]):
    marked = serializers.IntegerField(help_text="How many messages were marked as read.")


class TopicChoice(serializers.Serializer[Any]):
    topic = serializers.ChoiceField(Topic.choices, help_text="What the messages are about.")
    delivery = serializers.ChoiceField(Delivery.choices, help_text="How they are e-mailed.")
    is_required = serializers.BooleanField(read_only=True, help_text="It cannot be turned off.")


class MailPreferences(serializers.Serializer[Any]):
    sends_mail = serializers.BooleanField(read_only=True, help_text="Whether a mail server is set.")
    topics = TopicChoice(many=True, help_text="The topics of the token's role.")


class InboxViewSet(ScopedViewSet):
    """The messages of the token's role, newest first. Fetching one does not mark it as read."""

    model = InboxMessage
    serializer_class = InboxMessageSerializer
    filterset_class = InboxFilter

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def read(self, request: Request, pk: int) -> Response:
        actions.mark_message(message=self.get_object(), read=True, by=self.membership)
        return self.show(pk)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def unread(self, request: Request, pk: int) -> Response:
        actions.mark_message(message=self.get_object(), read=False, by=self.membership)
        return self.show(pk)

    @extend_schema(request=MarkAllRead, responses=MarkedRead)
    @action(["post"], detail=False, url_path="read-all")
    def read_all(self, request: Request) -> Response:
        marked = actions.mark_all_read(by=self.membership, **self.valid(MarkAllRead))
        return Response({"marked": marked})

    @extend_schema(request=MailPreferences, responses=MailPreferences)
    @action(["get", "post"], detail=False, filter_backends=[], pagination_class=None)
    def preferences(self, request: Request) -> Response:
        """How each topic is delivered. A post changes only the topics that it names."""
        if request.method == "POST":
            asked = self.valid(MailPreferences)["topics"]
            choices = {each["topic"]: each["delivery"] for each in asked}
            actions.set_mail_preferences(choices=choices, by=self.membership)
        rows = [
            {"topic": topic, "delivery": delivery, "is_required": topic in topics.REQUIRED}
            for topic, delivery in inbox.preferences_of(self.membership).items()
        ]
        return Response(MailPreferences({"sends_mail": mail.is_sent(), "topics": rows}).data)
