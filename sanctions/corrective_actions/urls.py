from django.urls import path

from portal.web.api import routes
from sanctions.corrective_actions.api import viewsets
from sanctions.corrective_actions.api.data_quality import RaisedFindingViewSet
from sanctions.corrective_actions.models import Cap, ExceptionRequest, Notice
from sanctions.corrective_actions.views import (
    caps,
    cases,
    data_quality,
    exceptions,
    findings,
    notices,
    steps,
)

urlpatterns = [
    path("cases/", cases.cases, name="cases"),
    path("cases/queue/", cases.queue, name="case-queue"),
    path("cases/queue/assign/", cases.assign_from_queue, name="case-queue-assign"),
    path("cases/<int:pk>/assign/", cases.assign, name="case-assign"),
    path("cases/<int:pk>/message/", cases.message, name="case-message"),
    path("cases/<int:pk>/file/", cases.case_file, name="case-file"),
    path("cases/letters/<int:pk>/", cases.letter, name="case-letter"),
    path("findings/", findings.findings, name="findings"),
    path("findings/new/", findings.new_finding, name="finding-new"),
    path("findings/raise/", data_quality.new_finding, name="finding-raise"),
    path(
        "api/v1/findings/raise/",
        RaisedFindingViewSet.as_view({"post": "create"}),
        name="api-findings-raise",
    ),
    path("findings/<int:pk>/", findings.finding, name="finding"),
    path("plans/<int:pk>/notices/new/", findings.new_notice, name="notice-new"),
    path("plans/<int:pk>/findings/dismiss/", findings.dismiss, name="findings-dismiss"),
    path("notices/new/", findings.new_notices, name="notices-new"),
    path("notices/<int:pk>/", notices.notice, name="notice"),
    path("notices/<int:pk>/<slug:name>/", steps.take, {"model": Notice}, name="notice-step"),
    path("caps/<int:pk>/", caps.cap, name="cap"),
    path("caps/<int:pk>/versions/new/", caps.propose, name="cap-propose"),
    path("caps/<int:pk>/versions/impose/", caps.propose, {"imposing": True}, name="cap-impose"),
    path("caps/<int:pk>/versions/<int:number>/", caps.version, name="cap-version"),
    path("caps/<int:pk>/<slug:name>/", steps.take, {"model": Cap}, name="cap-step"),
    path("milestones/<int:pk>/done/", caps.complete_milestone, name="cap-milestone-done"),
    path("milestones/<int:pk>/reopen/", caps.reopen_milestone, name="cap-milestone-reopen"),
    path("exceptions/new/", exceptions.new_exception, name="exception-new"),
    path("exceptions/<int:pk>/", exceptions.exception, name="exception"),
    path(
        "exceptions/<int:pk>/<slug:name>/",
        steps.take,
        {"model": ExceptionRequest},
        name="exception-step",
    ),
    routes(
        findings=viewsets.FindingViewSet,
        notices=viewsets.NoticeViewSet,
        caps=viewsets.CapViewSet,
        milestones=viewsets.MilestoneViewSet,
        exceptions=viewsets.ExceptionViewSet,
        cases=viewsets.CaseViewSet,
        case_entries=viewsets.EntryViewSet,
        queue=viewsets.QueueViewSet,
    ),
]
