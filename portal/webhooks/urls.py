from django.urls import path

from portal.web.api import routes
from portal.webhooks import api, views

urlpatterns = [
    path("webhooks/", views.webhooks, name="webhooks"),
    path("webhooks/new/", views.add, name="webhook-new"),
    path("webhooks/<int:pk>/", views.webhook, name="webhook"),
    path("webhooks/<int:pk>/edit/", views.edit, name="webhook-edit"),
    path("webhooks/<int:pk>/switch/", views.switch, name="webhook-switch"),
    path("webhooks/<int:pk>/remove/", views.remove, name="webhook-remove"),
    path("webhooks/<int:pk>/secret/", views.replace_secret, name="webhook-secret"),
    path("webhooks/<int:pk>/test/", views.send_test, name="webhook-test"),
    path("webhooks/<int:pk>/again/", views.send_failed_again, name="webhook-again"),
    path("webhooks/deliveries/<int:pk>/", views.delivery, name="webhook-delivery"),
    routes(webhooks=api.WebhookViewSet, webhook_deliveries=api.WebhookDeliveryViewSet),
]
