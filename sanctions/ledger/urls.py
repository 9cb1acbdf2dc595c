from django.urls import path

from portal.web.api import routes
from sanctions.ledger import api
from sanctions.ledger.views import overview, reports, sanctions

urlpatterns = [
    path("money/", overview.overview, name="money"),
    path("money/estimates/<int:pk>/", overview.estimate, name="money-estimate"),
    path("money/propose/", overview.propose_all, name="money-propose-all"),
    path("money/rules/", overview.rules_in_force, name="money-rules-in-force"),
    path("money/rules/<int:pk>/", overview.rules, name="money-rules"),
    path("money/federal-report/", reports.federal_report, name="money-mcpar"),
    path("money/what-if/", reports.what_if, name="money-trials"),
    path("money/what-if/<int:pk>/", reports.what_if_report, name="money-trial"),
    path("sanctions/", sanctions.listing, name="sanctions"),
    path("sanctions/new/", sanctions.propose_other, name="sanction-new"),
    path("sanctions/notices-of-intent/", sanctions.send_intents, name="sanction-intents"),
    path("sanctions/<int:pk>/message/", sanctions.message, name="sanction-message"),
    path("sanctions/<int:pk>/", sanctions.sanction, name="sanction"),
    path("sanctions/<int:pk>/<slug:name>/", sanctions.take_step, name="sanction-step"),
    path("sanction-workings/<int:pk>/", sanctions.calculation, name="sanction-working"),
    path("sanction-letters/<int:pk>/", sanctions.letter, name="sanction-letter"),
    path("statements/", reports.all_statements, name="statements"),
    path("statements/<int:pk>/", reports.statement, name="statement"),
    routes(
        sanctions=api.SanctionViewSet,
        statements=api.StatementViewSet,
        estimates=api.EstimateViewSet,
        trials=api.WhatIfViewSet,
    ),
]
