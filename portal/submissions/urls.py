from django.urls import path

from portal.submissions import api
from portal.submissions.api.clock_changes import ClockChangeViewSet
from portal.submissions.api.correction_orders import CorrectionOrderViewSet
from portal.submissions.api.encounters import EncounterViewSet
from portal.submissions.api.pends import PendDeletionViewSet, PendNoticeViewSet, PendViewSet
from portal.submissions.views import (
    batches,
    clock_changes,
    correction_orders,
    encounters,
    files,
    plans,
    resending,
)
from portal.web.api import routes

urlpatterns = [
    path("submissions/", files.submissions, name="submissions"),
    path("submissions/new/", files.upload, name="upload"),
    path("submissions/uploaded/", batches.uploaded, name="uploaded-files"),
    path("submissions/certify/", batches.certify, name="certify-files"),
    path("submissions/<int:pk>/", files.submission, name="submission"),
    path("submissions/<int:pk>/progress/", files.progress, name="submission-progress"),
    path("submissions/<int:pk>/send/", files.send_checked, name="submission-send"),
    path("submissions/<int:pk>/again/", resending.send_again, name="submission-again"),
    path("submissions/<int:pk>/withdraw/", files.withdraw, name="submission-withdraw"),
    path("submissions/<int:pk>/downloads/<slug:part>/", files.download, name="submission-download"),
    path("encounters/", encounters.own_encounters, name="own-encounters"),
    path("plans/<int:pk>/encounters/", encounters.encounters, name="encounters"),
    path(
        "plans/<int:pk>/encounters/<slug:control_number>/", encounters.encounter, name="encounter"
    ),
    path("plans/<int:pk>/pends/", encounters.work_list, name="pends"),
    path("plans/<int:pk>/pends/csv/", encounters.work_list_csv, name="pends-csv"),
    path("plans/<int:pk>/corrections/order/", correction_orders.order, name="corrections-order"),
    path(
        "plans/<int:pk>/corrections/withdraw/",
        correction_orders.withdraw,
        name="corrections-withdraw",
    ),
    path("plans/<int:pk>/clocks/", clock_changes.change, name="clock-change"),
    path("pend-notices/<int:pk>/", encounters.pend_notice, name="pend-notice"),
    path("plans/<int:pk>/approve/", plans.production, {"approved": True}, name="plan-approve"),
    path("plans/<int:pk>/retest/", plans.production, {"approved": False}, name="plan-retest"),
    path("plans/<int:pk>/days/", plans.submission_days, name="plan-days"),
    path("plans/<int:pk>/extra-day/", plans.extra_day, name="plan-extra-day"),
    routes(
        submissions=api.SubmissionViewSet,
        encounters=EncounterViewSet,
        pends=PendViewSet,
        pend_notices=PendNoticeViewSet,
        pend_deletions=PendDeletionViewSet,
        clock_changes=ClockChangeViewSet,
        correction_orders=CorrectionOrderViewSet,
    ),
]
