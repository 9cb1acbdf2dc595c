from django.urls import include, path, re_path
from drf_spectacular.renderers import OpenApiJsonRenderer, OpenApiYamlRenderer
from drf_spectacular.views import SpectacularAPIView
from rest_framework.renderers import JSONRenderer

from portal.web import api, api_docs, errors

APPS = (
    "portal.accounts",
    "portal.activity",
    "portal.attachments",
    "portal.rulebooks",
    "portal.registry",
    "portal.submissions",
    "portal.administration",
    "measures",
    "measures.studies",
    "measures.filings",
    "sanctions.corrective_actions",
    "sanctions.reconciliation",
    "sanctions.ledger",
    "demo",
)

schema = SpectacularAPIView.as_view(
    renderer_classes=[OpenApiJsonRenderer, JSONRenderer, OpenApiYamlRenderer]
)
urlpatterns = [
    path("healthz", errors.health, name="health"),
    *(path("", include(f"{app}.urls")) for app in APPS),
    path("api/v1/docs/", api_docs.reference, name="api-docs"),
    path("api/v1/schema/", schema, name="api-schema"),
    re_path(r"^api/", api.Unknown.as_view(), name="api-unknown"),
]
handler500 = errors.server_error
