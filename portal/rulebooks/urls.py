from django.urls import path

from portal.rulebooks import api, office_views, views
from portal.web.api import routes

urlpatterns = [
    path("rulebook/", views.rulebook, name="rulebook"),
    path("rulebook/<int:pk>/yaml/", views.download, name="rulebook-yaml"),
    path("rulebook/holidays/", office_views.holidays, name="rulebook-holidays"),
    path("rulebook/holidays/change/", office_views.change_holiday, name="rulebook-holiday-change"),
    path("rulebook/time-zone/", office_views.time_zone, name="rulebook-time-zone"),
    path("rulebook/letterhead/", office_views.letterhead, name="rulebook-letterhead"),
    path("rulebook/letterhead/sample/", office_views.sample_letter, name="rulebook-sample-letter"),
    routes(holidays=api.Holidays, office=api.Office),
]
