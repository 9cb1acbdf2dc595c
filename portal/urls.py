from django.conf import settings
from django.urls import include, path, re_path

from portal.operations import metrics, probes
from portal.web import api, api_docs, api_index, dialogs, errors, unavailable

schema = api_docs.SchemaView.as_view()
urlpatterns = [
    path("healthz", errors.health, name="health"),
    path("readyz", probes.ready, name="ready"),
    path("metrics", metrics.metrics, name="metrics"),
    path("confirm/", dialogs.confirm, name="confirm"),
    *(path("", include(f"{app}.urls")) for app in settings.OWN_APPS),
    path("", include("portal.administration.background_work.urls")),
    path("api/v1/", api_index.IndexView.as_view(), name="api-index"),
    path("api/v1/docs/", api_docs.reference, name="api-docs"),
    path("api/v1/schema/", schema, name="api-schema"),
    re_path(r"^api/", api.Unknown.as_view(), name="api-unknown"),
]
handler500 = unavailable.server_error
handler400 = errors.bad_request
