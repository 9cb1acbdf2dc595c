from django.urls import path

from measures.federal_checks import api, views

urlpatterns = [
    path("rulebook/federal-checks/", views.check_list, name="federal-check-list"),
    path("rulebook/federal-checks/enforce/", views.enforce, name="federal-check-enforce"),
    path(
        "api/v1/submissions/<int:id>/federal-checks/",
        api.CheckEffectViewSet.as_view({"get": "list"}),
        name="api-submissions-federal-checks",
    ),
]
