import pytest
from drf_spectacular.generators import EndpointEnumerator

from portal.web.api_parameters import KnownParametersView, handling_in, parameters_of
from portal.web.api_schema import published
from sanctions.corrective_actions.actions import findings
from sanctions.corrective_actions.models import Notice
from tests.support.api_schema import faults_of

STRICT = {"Prefer": "handling=strict"}


def test_a_misspelled_filter_is_named_and_still_answered(ohio):
    answer = ohio.api("reviewer").get("/api/v1/plans/?pln=A&LIMIT=1&in_production=true")

    assert len(answer.json()["results"]) == 2
    assert answer["Unknown-Parameters"] == '"pln";nearest="plan", "LIMIT";nearest="limit"'
    assert "Preference-Applied" not in answer
    assert "Prefer" in answer["Vary"]


def test_strict_handling_refuses_it(ohio):
    answer = ohio.api("reviewer").get("/api/v1/scorecards/?perod=2016Q3", headers=STRICT)

    assert (answer.status_code, answer["Content-Type"]) == (400, "application/problem+json")
    assert answer.json()["errors"] == {
        "perod": [
            'There is no such parameter. The nearest is "period", of: cursor, limit, period, plan.'
        ]
    }
    assert answer["Preference-Applied"] == "handling=strict"
    assert answer["Unknown-Parameters"] == '"perod";nearest="period"'
    assert faults_of(answer) == []


def test_strict_handling_passes_known_parameters_and_the_next_page(ohio):
    api = ohio.api("reviewer")

    first = api.get("/api/v1/plans/?limit=1&in_production=true", headers=STRICT)
    second = api.get(first.json()["next"], headers=STRICT)

    assert (second.status_code, second["Preference-Applied"]) == (200, "handling=strict")
    assert "Unknown-Parameters" not in second


@pytest.mark.parametrize(
    ("method", "path", "status"),
    [
        ("get", "", 400),
        ("get", "schema/", 400),
        ("get", "plans/1/", 400),
        ("head", "plans/", 400),
        ("post", "scorecards/run/", 400),
        ("delete", "plans/", 405),
        ("get", "nothing/", 404),
    ],
)
def test_each_kind_of_route_is_checked(ohio, method, path, status):
    answer = getattr(ohio.api("reviewer"), method)(f"/api/v1/{path}?zz=1", headers=STRICT)

    assert answer.status_code == status
    assert answer.get("Unknown-Parameters", "").startswith('"zz"') == (status == 400)


def test_without_a_token_it_is_still_a_401(db, client):
    assert client.get("/api/v1/plans/?pln=A", headers=STRICT).status_code == 401


def test_a_misspelled_preview_sends_no_notice_and_a_right_one_is_known(ohio):
    reviewer, api = ohio.member("reviewer"), ohio.api("reviewer")
    finding = findings.enter_finding(plan=ohio.plan, title="Late", description="Late", by=reviewer)
    body = {"findings": [finding.pk], "area": "A", "severity": "low", "recommended_solution": "Fix"}

    misspelled = api.post("/api/v1/notices/?preveiw=true", body, headers=STRICT)
    previewed = api.post("/api/v1/notices/?preview=true", body, headers=STRICT)

    assert (misspelled.status_code, previewed.status_code) == (400, 200)
    assert faults_of(previewed) == []
    assert not Notice.unscoped.exists()


def test_every_route_knows_exactly_what_the_schema_lists():
    for path, _, method, view in EndpointEnumerator().get_api_endpoints():
        if operation := published()["paths"].get(path.replace("{pk}", "{id}")):
            listed = operation[method.lower()].get("parameters", ())
            assert issubclass(view.cls, KnownParametersView), path
            assert set(parameters_of(view, method)) == {
                each["name"] for each in listed if each["in"] == "query"
            }, path


@pytest.mark.parametrize("path", ["caps/{id}/agree/", "sanctions/{id}/approve/", "notices/batch/"])
def test_a_step_that_can_be_previewed_says_so(path):
    listed = published()["paths"][f"/api/v1/{path}"]["post"]["parameters"]

    assert "preview" in [each["name"] for each in listed]


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("a\r\nb: c", "a%0D%0Ab%3A%20c"),
        ('a", "b\\', "a%22%2C%20%22b%5C"),
        ("año", "a%C3%B1o"),
        ("é" * 500, "%C3%A9" * 13),
        ("", ""),
    ],
    ids=["line break", "quotes", "accent", "long", "empty"],
)
def test_a_name_stays_one_string_in_the_header(ohio, name, shown):
    assert ohio.api("reviewer").get("/api/v1/", {name: 1})["Unknown-Parameters"] == f'"{shown}"'


def test_the_header_names_at_most_ten(ohio):
    answer = ohio.api("reviewer").get("/api/v1/", {f"p{n}": 1 for n in range(200)})

    assert answer["Unknown-Parameters"] == ", ".join(f'"p{n}"' for n in range(10))


@pytest.mark.parametrize(
    ("prefer", "handling"),
    [
        ("handling=strict", "strict"),
        ('respond-async, Handling = "strict"; note=1', "strict"),
        ("handling=lenient, handling=strict", "lenient"),
        ('note="a, handling=strict"', ""),
        ("wait=5; handling=strict", ""),
        ("handling=other", ""),
        ("", ""),
    ],
)
def test_reading_the_prefer_header(prefer, handling):
    assert handling_in(prefer) == handling
