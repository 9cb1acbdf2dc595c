from django.urls import path

from measures import api, views
from portal.web.api import routes

urlpatterns = [
    path("scorecards/", views.scorecards, name="scorecards"),
    path("scorecards/<int:pk>/", views.scorecard, name="scorecard"),
    path("scorecards/<int:pk>/run/", views.recompute, name="scorecard-run"),
    path("results/<int:pk>/", views.result, name="result"),
    path("results/<int:pk>/rows/<slug:key>/", views.result_rows, name="result-rows"),
    routes(scorecards=api.Scorecards, results=api.Results),
]
