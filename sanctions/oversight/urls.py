from django.urls import path

from portal.web.api import routes
from sanctions.oversight import api, views

urlpatterns = [
    path("reports/director/", views.director_report, name="director-report"),
    routes(
        exposure=api.ExposureViewSet,
        attention=api.AttentionViewSet,
        director_report=api.DirectorReportViewSet,
    ),
]
