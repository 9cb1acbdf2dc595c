from django.urls import path

from portal.activity import api, views
from portal.web.api import routes

urlpatterns = [
    path("", views.home, name="home"),
    path("audit/", views.audit_trail, name="audit-trail"),
    path("calendar/", views.calendar, name="calendar"),
    path("calendar/<slug:key>.ics", views.calendar_feed, name="calendar-feed"),
    routes(todos=api.Todos),
]
