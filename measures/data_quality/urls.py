from django.urls import path

from measures.data_quality import api
from measures.data_quality.views import checks, drift, overview
from portal.web.api import routes

urlpatterns = [
    path("data-quality/", overview.of_state, name="data-quality"),
    path("data-quality/update/", overview.update, name="data-quality-update"),
    path("data-quality/plans/<int:pk>/", overview.of_plan, name="data-quality-plan"),
    path("data-quality/plans/<int:pk>/volume/", drift.volume, name="data-quality-volume"),
    path(
        "data-quality/plans/<int:pk>/checks/<str:month>/<str:key>/",
        checks.result,
        name="data-quality-check",
    ),
    path("data-quality/alerts/", drift.alerts, name="data-quality-alerts"),
    path("data-quality/alerts/<int:pk>/", drift.alert, name="data-quality-alert"),
    path("data-quality/alerts/<int:pk>/dismiss/", drift.dismiss, name="data-quality-alert-dismiss"),
    path("data-quality/alerts/<int:pk>/reopen/", drift.reopen, name="data-quality-alert-reopen"),
    routes(
        drift_alerts=api.DriftAlertViewSet,
        drift_analyses=api.DriftAnalysisViewSet,
        federal_checks=api.FederalCheckViewSet,
    ),
]
