"""The schema and the reference page describe everything, and the index shows what a token opens."""

import re

import pytest
from django.test import Client
from drf_spectacular.generators import EndpointEnumerator

from portal.accounts import tokens
from portal.web.api_schema import is_described, objects_returned, published
from portal.web.api_subjects import OTHER, collection_at, common_fields, subject_of, subjects
from tests.support.api_schema import StrictClient, faults_in
from tests.support.world import ROLES

# Their keys depend on the audit event's verb, and on the form that was saved.
OPEN_OBJECTS = ["AuditEvent.detail", "CaseDraft.values"]


def operations():
    return {
        f"{method.upper()} {path.removeprefix('/api/v1/')}": operation
        for path, methods in published()["paths"].items()
        for method, operation in methods.items()
    }


def returned_fields():
    named = published()["components"]["schemas"]
    return {
        f"{name}.{field}": about
        for name in objects_returned(published())
        for field, about in named[name].get("properties", {}).items()
    }


def is_typed(schema):
    if alternatives := schema.get("allOf") or schema.get("oneOf") or schema.get("anyOf"):
        return all(map(is_typed, alternatives))
    if schema.get("type") == "array":
        return is_typed(schema.get("items", {}))
    if schema.get("type") == "object":
        return is_typed(schema.get("additionalProperties", {}))
    return bool({"type", "$ref", "enum"} & schema.keys())


def test_every_collection_has_a_subject():
    """Add a new one under `collections` in a file of portal/web/api_reference/."""
    served = {collection_at(path) for path in published()["paths"]}
    listed = [name for subject in subjects() for name in subject.collections]

    assert sorted(name for name in served if subject_of(name) is OTHER) == []
    assert sorted(listed) == sorted(served)


def test_the_tags_are_the_subjects():
    tags = {tag["name"]: tag["description"] for tag in published()["tags"]}

    assert all(tags.values())
    assert {tag for each in operations().values() for tag in each["tags"]} == tags.keys()
    assert operations()["GET results/"]["tags"] == ["Scorecards and results"]


def test_every_operation_has_a_description():
    assert [name for name, each in operations().items() if not each.get("description")] == []


def test_every_field_of_a_response_has_a_description():
    """Give a new one a help_text, or an entry in a file of portal/web/api_reference/."""
    assert (
        sorted(name for name, about in returned_fields().items() if not is_described(about)) == []
    )


def test_every_field_of_a_response_has_a_type():
    """portal/web/api_shapes.py has fields for stored JSON."""
    untyped = [name for name, about in returned_fields().items() if not is_typed(about)]

    assert sorted(untyped) == OPEN_OBJECTS


def test_the_reference_describes_nothing_that_is_gone():
    fields = returned_fields()
    gone = [name for name in common_fields() if not any(f.endswith(f".{name}") for f in fields)]
    for subject in subjects():
        gone += subject.operations.keys() - operations().keys()
        gone += subject.needs.keys() - subject.collections.keys()
        for names, described in subject.fields.items():
            gone += [
                f"{names}: {field}"
                for field in described
                if not any(f"{name}.{field}" in fields for name in names.split())
            ]

    assert gone == []


def test_the_published_schema_allows_added_fields_and_the_tests_do_not(client):
    assert not re.search(r'"additionalProperties":\s*false', client.get("/api/v1/schema/").text)
    assert faults_in({"checkpoint": None}, "Checkpoint") == []
    (fault,) = faults_in({"text": "", "submission": None, "added": 1}, "MovedBy")
    assert "'added' was unexpected" in fault


def test_an_undeclared_field_is_found_at_any_depth():
    amount = {"amount": None, "note": "", "blocked": False, "steps": []}
    change = {"label": "Fine", "before": amount, "after": amount | {"added": 1}}

    (fault,) = faults_in(change, "WhatIfAmountChange")

    assert fault.startswith("$.after: ")


def test_every_listed_object_that_belongs_to_a_plan_names_it():
    named, unnamed = published()["components"]["schemas"], []
    for path, _, method, view in EndpointEnumerator().get_api_endpoints():
        model = getattr(view.cls, "model", None)
        if model and method == "GET" and view.actions["get"] == "list":
            body = published()["paths"][path]["get"]["responses"]["200"]["content"]
            page = named[body["application/json"]["schema"]["$ref"].rpartition("/")[2]]
            row = named[page["properties"]["results"]["items"]["$ref"].rpartition("/")[2]]
            if (model.PLAN_PATH or hasattr(model, "plan")) and "plan" not in row["properties"]:
                unnamed.append(path)

    assert unnamed == ["/api/v1/inbox/"]  # a message is its reader's own, and belongs to no plan


def test_the_page_has_each_subject_and_no_link_that_leads_nowhere(db, client):
    page = client.get("/api/v1/docs/").text
    places = re.findall(r' id="([^"]+)"', page)

    assert re.findall(r'<h2 id="subject-[^"]+">([^<]+)', page) == [s.title for s in subjects()]
    assert set(re.findall(r'href="#([^"]+)"', page)) <= set(places)
    assert len(places) == len(set(places))
    assert "One of: <code>incentive</code>, <code>neutral</code>" in page


def holder_of(membership, **limits):
    secret = tokens.issue(membership, "test", 1, **limits)[1]
    return StrictClient(headers={"Authorization": f"Bearer {secret}"})


def index_of(client):
    return {each["name"]: each["url"] for each in client.get("/api/v1/").json()["collections"]}


def test_the_index_needs_a_token(db):
    assert Client().get("/api/v1/").status_code == 401


def test_the_index_shows_a_limited_token_only_its_collections(ohio):
    client = holder_of(ohio.member("compliance"), collections=["results", "audit-events"])

    index = client.get("/api/v1/").json()

    assert (index["state"], index["plan"], index["read_only"]) == ("ohio", "A", False)
    assert index_of(client) == {"results": "http://testserver/api/v1/results/"}
    assert client.get("/api/v1/nothing/").status_code == 403


def test_the_index_shows_a_read_only_token_nothing_that_only_takes_steps(ohio):
    whole = index_of(holder_of(ohio.member("reviewer")))
    reading = index_of(holder_of(ohio.member("reviewer"), read_only=True))

    assert whole.keys() - reading.keys() == {"targets"}
    assert reading["encounters"] is None  # its search is posted, and only reads


@pytest.mark.parametrize("role", ROLES)
def test_the_index_agrees_with_what_each_role_is_answered(ohio, role):
    client = holder_of(ohio.member(role))
    shown = index_of(client)
    lists = [name[4:-1] for name in operations() if re.fullmatch(r"GET [\w-]+/", name)]
    refused = {name for name in lists if client.get(f"/api/v1/{name}/").status_code == 403}
    # These refuse nobody, and never have a row for whoever the index hides them from.
    always_empty = {"queue"} if role != "reviewer" else set()
    if not ohio.member(role).is_state:
        always_empty |= {"publications", "reference-files", "standards", "trials"}

    assert set(lists) - shown.keys() == refused | always_empty
