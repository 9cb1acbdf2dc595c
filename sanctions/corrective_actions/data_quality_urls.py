from django.urls import path

from sanctions.corrective_actions.api.data_quality import RaisedFindingViewSet
from sanctions.corrective_actions.views import data_quality

urlpatterns = [
    path("findings/raise/", data_quality.new_finding, name="finding-raise"),
    path(
        "api/v1/findings/raise/",
        RaisedFindingViewSet.as_view({"post": "create"}),
        name="api-findings-raise",
    ),
]
