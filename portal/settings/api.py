"""The REST API."""

from portal.settings.base import env

API_REQUESTS_A_MINUTE = env.int("PLANWATCH_API_RATE", 1200)
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["portal.accounts.tokens.BearerAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_SCHEMA_CLASS": "portal.web.api_schema.AutoSchema",
    "EXCEPTION_HANDLER": "portal.web.api.problem_document",
    "DEFAULT_THROTTLE_CLASSES": ["portal.accounts.tokens.RateLimit"],
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Planwatch API",
    "VERSION": "1",
    "DESCRIPTION": (
        "The API does what the pages do, under the same roles. A later release may add fields to "
        "any response. A query parameter that a route does not know is named in the response's "
        "`Unknown-Parameters` header. Send `Prefer: handling=strict` to have it refused with 400."
    ),
    "SCHEMA_PATH_PREFIX": "/api/v1/",
    "COMPONENT_SPLIT_REQUEST": True,
    "DEFAULT_QUERY_MANAGER": "_default_manager",
    "SERVE_INCLUDE_SCHEMA": False,
    # Choices are listed where they are used, so that two apps' statuses never share a name.
    "POSTPROCESSING_HOOKS": [
        "portal.web.api_docs.add_problem_responses",
        "portal.web.api_schema.group_by_subject",
        "portal.web.api_schema.describe_fields",
    ],
}
