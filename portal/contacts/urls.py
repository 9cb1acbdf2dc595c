from django.urls import path

from portal.contacts import api, views
from portal.web.api import routes

urlpatterns = [
    path("plans/<int:pk>/contacts/", views.contacts, name="plan-contacts"),
    path("plans/<int:pk>/contacts/new/", views.add_contact, name="plan-contact-new"),
    path("plans/<int:pk>/address/", views.mailing_address, name="plan-address"),
    path("contacts/<int:pk>/", views.edit_contact, name="plan-contact"),
    path("contacts/<int:pk>/remove/", views.remove_contact, name="plan-contact-remove"),
    routes(contacts=api.ContactViewSet, mailing_addresses=api.MailingAddressViewSet),
]
