from django.urls import path

from portal.activity import views
from portal.activity.audit import api as audit_api
from portal.activity.notifications import api, inbox_api
from portal.activity.notifications import views as inbox_views
from portal.web.api import routes

urlpatterns = [
    path("", views.home, name="home"),
    path("audit/", views.audit_trail, name="audit-trail"),
    path("audit/check/", views.audit_check, name="audit-check"),
    path("calendar/", views.calendar, name="calendar"),
    path("calendar/<slug:key>.ics", views.calendar_feed, name="calendar-feed"),
    path("inbox/", inbox_views.inbox, name="inbox"),
    path("inbox/<int:pk>/", inbox_views.open_message, name="inbox-open"),
    path("inbox/<int:pk>/mark/", inbox_views.mark_message, name="inbox-mark"),
    path("inbox/preferences/", inbox_views.mail_preferences, name="mail-preferences"),
    routes(
        inbox=inbox_api.InboxViewSet,
        todos=api.TodoViewSet,
        audit_events=audit_api.AuditEventViewSet,
    ),
]
