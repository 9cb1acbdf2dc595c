from django.urls import path

from measures.validation_reports import api, views
from portal.web.api import routes

urlpatterns = [
    path("reports/", views.reports, name="data-quality-reports"),
    path("reports/<int:pk>/", views.report, name="data-quality-report"),
    path("reports/<int:pk>/<slug:form>/", views.download, name="data-quality-report-download"),
    path("reports/audits/", views.recorded_audits, name="data-quality-report-audits"),
    path("reports/audits/<int:pk>/posted/", views.posting, name="data-quality-report-audit-posted"),
    path(
        "reports/audits/<int:pk>/withdraw/",
        views.withdraw_audit,
        name="data-quality-report-audit-withdraw",
    ),
    routes(
        validation_reports=api.ValidationReportViewSet, encounter_audits=api.EncounterAuditViewSet
    ),
]
