from django.urls import path

from portal.web.api import routes
from sanctions.corrective_actions import api, views

urlpatterns = [
    path("cases/", views.cases, name="cases"),
    path("findings/", views.findings, name="findings"),
    path("plans/<int:pk>/notices/new/", views.new_notice, name="notice-new"),
    path("plans/<int:pk>/findings/dismiss/", views.dismiss, name="findings-dismiss"),
    path("notices/<int:pk>/", views.notice, name="notice"),
    routes(findings=api.Findings, notices=api.Notices),
]
