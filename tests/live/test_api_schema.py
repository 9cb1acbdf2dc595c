"""Schemathesis finds no server error, and no response that the schema does not describe."""

import gc
import json
import os
from copy import deepcopy

import pytest
import schemathesis
from django.db import transaction
from django.urls import resolve
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.generators import SchemaGenerator
from hypothesis import Phase, given, settings
from requests import Request

from portal.web.api_schema import published
from tests.support.api_schema import faults_of
from tests.test_every_route import world_with_examples

pytestmark = pytest.mark.live
ROLES = ("reviewer", "compliance", "administrator", "auditor", "certifier")
EXAMPLES = int(os.environ.get("API_EXAMPLES", 2))
# These answer only to values that no generator would find.
QUERIES = {
    "/api/v1/pends/": {"plan": "A"},
    "/api/v1/scorecards/publication/": {"period": "2016Q3"},
}


@pytest.fixture
def frozen_heap():
    """Spare the garbage collector from walking the whole program again every few requests."""
    gc.freeze()
    yield
    gc.unfreeze()


def test_the_schema_is_generated_without_a_warning():
    GENERATOR_STATS.reset()

    SchemaGenerator().get_schema(public=True)

    assert not GENERATOR_STATS


def test_every_operation_keeps_to_the_schema(db, clock, settings, subtests, unprinted, frozen_heap):
    settings.API_REQUESTS_A_MINUTE = 10**9
    ohio, examples = world_with_examples(clock)
    clients, generated = [ohio.api(role) for role in ROLES], {}
    last = clients[0]

    for operation in operations():
        route = resolve(
            operation.path.format_map(dict.fromkeys((p.name for p in operation.path_parameters), 1))
        ).url_name
        real = {
            "id" if name == "pk" else name: value for name, value in examples.get(route, {}).items()
        }
        path = {p.name: real[p.name] for p in operation.path_parameters}
        with subtests.test(operation.label):
            # A step is most often for the role that took the one before it.
            left = clients if operation.method == "get" else list(dict.fromkeys([last, *clients]))
            for case in cases_of(operation, path, generated):
                left = check(case, left)
            last = last if operation.method == "get" else left[0]


def operations():
    """Schemathesis only makes the requests, so it is spared reading the responses' schemas."""
    document = deepcopy(published())
    for methods in document["paths"].values():
        for operation in methods.values():
            operation["responses"] = {"200": {"description": ""}}
    return [each.ok() for each in schemathesis.openapi.from_dict(document).get_all_operations()]


def cases_of(operation, path, generated):
    """Return queries and bodies for a real object. Operations that take the same ones share them."""
    if not (len(operation.query) or len(operation.body)):
        return [operation.Case(path_parameters=path)]
    described = published()["paths"][operation.path][operation.method]
    query = [each for each in described.get("parameters", ()) if each["in"] == "query"]
    inputs = json.dumps([query, described.get("requestBody")], default=str)
    if inputs not in generated:

        @settings(max_examples=EXAMPLES, phases=[Phase.generate])
        @given(operation.as_strategy(path_parameters=path))
        def collect(case):
            parts = {"query": case.query, "body": case.body, "media_type": case.media_type}
            generated.setdefault(inputs, []).append(parts)

        collect()
    by_hand = [{"query": QUERIES[operation.path]}] if operation.path in QUERIES else []
    return [operation.Case(path_parameters=path, **parts) for parts in generated[inputs] + by_hand]


def check(case, clients):
    """Send it as each role until one reaches the object. Return the roles left to try it with."""
    sent = case.as_transport_kwargs(base_url="http://testserver")
    parts = ("method", "url", "params", "data", "json", "files", "headers")
    request = Request(**{name: sent[name] for name in parts if name in sent}).prepare()
    for client in clients:
        with transaction.atomic():
            response = client.generic(
                request.method,
                request.path_url,
                request.body or b"",
                request.headers.get("Content-Type", ""),
                headers={"Prefer": "handling=strict"},
            )
            faults = faults_of(response)
            transaction.set_rollback(True)
        assert response.status_code < 500, (request.path_url, request.body)
        assert faults == [], (request.path_url, request.body)
        assert "Unknown-Parameters" not in response, request.path_url
        if response.status_code not in (403, 404):
            return clients[clients.index(client) :]
    return clients[:1]
