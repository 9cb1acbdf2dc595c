from django.urls import path

from measures import api
from measures.scorecards import publication_api
from measures.standards import api as standards_api
from measures.views import (
    exclusions,
    finalizing,
    publication,
    reproduction,
    results,
    scorecards,
    standards,
    versions,
)
from portal.web.api import routes

urlpatterns = [
    path("scorecards/", scorecards.scorecards, name="scorecards"),
    path("scorecards/<int:pk>/", scorecards.scorecard, name="scorecard"),
    path("scorecards/finalize/", finalizing.finalize_several, name="finalize-scorecards"),
    path("scorecards/publication/", publication.export, name="scorecard-publication"),
    path(
        "scorecards/publication/<int:pk>/discard/", publication.discard, name="publication-discard"
    ),
    path("scorecards/<int:pk>/download/", scorecards.download, name="scorecard-download"),
    path("scorecards/<int:pk>/reproduce/", reproduction.reproduce, name="scorecard-reproduce"),
    path("scorecards/<int:pk>/folder/", reproduction.download, name="scorecard-folder"),
    path("scorecards/<int:pk>/run/", scorecards.recompute, name="scorecard-run"),
    path("scorecards/<int:pk>/finalize/", versions.finalize, name="scorecard-finalize"),
    path("scorecards/<int:pk>/versions/", versions.versions, name="scorecard-versions"),
    path("scorecards/<int:pk>/keep/", versions.keep_final, name="scorecard-keep"),
    path("results/", results.listing, name="results"),
    path("results/<int:pk>/", results.result, name="result"),
    path("results/<int:pk>/rows/<slug:key>/", results.result_rows, name="result-rows"),
    path("exclusions/", exclusions.listing, name="exclusions"),
    path("exclusions/outage/", exclusions.declare_outage, name="outage-new"),
    path("exclusions/<int:pk>/withdraw/", exclusions.withdraw_outage, name="outage-withdraw"),
    path("standards/", standards.proposal, name="standards"),
    path("standards/<int:pk>/", standards.adopted, name="standards-adopted"),
    routes(
        scorecards=api.ScorecardViewSet,
        results=api.ResultViewSet,
        publications=publication_api.PublishedExportViewSet,
        exclusions=api.ExclusionViewSet,
        standards=standards_api.StandardViewSet,
    ),
]
