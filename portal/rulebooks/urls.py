from django.urls import path

from portal.rulebooks import agency_views, api, views
from portal.rulebooks.language import views as language
from portal.web.api import routes

urlpatterns = [
    path("rulebook/", views.rulebook, name="rulebook"),
    path("rulebook/<int:pk>/yaml/", views.download, name="rulebook-yaml"),
    path("rulebook/reference/", language.rule_reference, name="rule-reference"),
    path("rulebook/schema.json", language.rulebook_schema, name="rulebook-schema"),
    path("rulebook/holidays/", agency_views.holidays, name="rulebook-holidays"),
    path("rulebook/holidays/change/", agency_views.change_holiday, name="rulebook-holiday-change"),
    path("rulebook/time-zone/", agency_views.time_zone, name="rulebook-time-zone"),
    path("rulebook/letterhead/", agency_views.letterhead, name="rulebook-letterhead"),
    path("rulebook/letterhead/paragraphs/", agency_views.paragraphs, name="rulebook-paragraphs"),
    path("rulebook/letterhead/sample/", agency_views.sample_letter, name="rulebook-sample-letter"),
    routes(holidays=api.HolidayViewSet, office=api.OfficeViewSet),
]
