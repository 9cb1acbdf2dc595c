"""The Data quality pages and their API, as the state and as a plan."""

import csv
import io

import pytest
from django.urls import reverse

from measures.data_quality.models import DriftAlert
from portal.activity.models import AuditEvent
from portal.activity.wording import MEMBER_LEVEL
from sanctions.corrective_actions.actions.notices import send_notice
from sanctions.corrective_actions.models import Finding
from tests.measures.data_quality import planted

UNPAID = "tmsis.exp-37-001_1-2"


@pytest.fixture
def world(db, clock):
    world = planted.analyzed_world(clock)
    DriftAlert.unscoped.update(peer_change=-77.7)
    return world


def check_url(world):
    return reverse("data-quality-check", args=[world.plan.pk, "2016-10", UNPAID])


def rows_in(response):
    return list(csv.DictReader(io.StringIO(response.getvalue().decode("utf-8-sig"))))


def test_the_state_sees_each_plans_share_of_a_statewide_failure(world):
    page = world.browser("reviewer").get("/data-quality/?month=2016-10")
    listed = world.api("reviewer").get("/api/v1/federal-checks/statewide/?month=2016-10").json()

    unpaid = next(each for each in listed["results"] if each["check"] == UNPAID)
    # 30 of plan A's 81 lines and all of plan B's 10 are paid nothing.
    assert (unpaid["value"], unpaid["within_range"]) == ("43.96", False)
    assert [(each["plan"], each["share"]) for each in unpaid["plans"]] == [
        ("A", "75.0"),
        ("B", "25.0"),
    ]
    assert "75% share" in page.text
    failing = [each["within_range"] is False for each in listed["results"]]
    assert failing == sorted(failing, reverse=True)


def test_a_plan_sees_nothing_of_a_rival_or_of_the_state_as_a_whole(world):
    browser, api = world.browser("compliance"), world.api("compliance")
    alerts = [
        each.get_absolute_url()
        for each in DriftAlert.unscoped.filter(kind__in=["shortfall", "check"])
    ]
    pages = [
        "/data-quality/?month=2016-10",
        check_url(world),
        "/data-quality/alerts/?export=csv",
        *alerts,
    ]
    routes = ["drift-alerts/", "drift-analyses/", "federal-checks/?month=2016-10"]

    seen = [browser.get(url, follow=True).getvalue().decode() for url in pages]
    seen += [api.get(f"/api/v1/{route}").text for route in routes]

    secrets = ("77.7", "43.96", "75.0%", "% share", "Plan B", '"B"')
    assert [secret for secret in secrets for text in seen if secret in text] == []
    assert api.get("/api/v1/federal-checks/statewide/").status_code == 403
    assert (
        "-77.7%"
        in world.browser("reviewer")
        .get(DriftAlert.unscoped.get(kind="shortfall").get_absolute_url())
        .text
    )


def test_a_rival_cannot_ask_for_the_plans_rows(world):
    asked = f"/api/v1/federal-checks/rows/?plan=A&month=2016-10&check={UNPAID}"

    assert world.api("compliance", "B").get(asked).status_code == 400


@pytest.mark.parametrize("way", ["page", "export", "api"])
@pytest.mark.parametrize(("what", "count"), [("check", 30), ("repeats", 25)])
def test_the_rows_to_fix_are_given_and_the_look_is_recorded(world, what, count, way):
    alert = DriftAlert.unscoped.get(kind="repeats", first_month="2016-08")
    page, route = {
        "check": (check_url(world), f"federal-checks/rows/?month=2016-10&check={UNPAID}"),
        "repeats": (alert.get_absolute_url(), f"drift-alerts/{alert.pk}/rows/"),
    }[what]

    if way == "api":
        found = len(rows_in(world.api("submitter").get(f"/api/v1/{route}")))
    elif way == "export":
        found = len(rows_in(world.browser("submitter").get(f"{page}?export=csv")))
    else:
        found = world.browser("submitter").get(page).context["rows"].count

    assert found == count
    assert AuditEvent.unscoped.filter(MEMBER_LEVEL, by=world.member("submitter")).count() == 1


def test_volume_and_its_triangle_are_on_the_page_and_in_the_api(world):
    url = reverse("data-quality-volume", args=[world.plan.pk])
    page = world.browser("compliance").get(url, {"series": "service.vision"})
    api = world.api("compliance")
    (listed,) = api.get("/api/v1/drift-analyses/").json()["results"]
    volumes = api.get(f"/api/v1/drift-analyses/{listed['id']}/").json()["volumes"]

    vision = next(each for each in volumes if each["series"] == "service.vision")
    assert [each["verdict"] for each in vision["months"]] == [
        *["too_little_history"] * 6,
        "usual",
        "usual",
        "low",
        "low",
    ]
    assert vision["triangle"]["2016-09"] == [30, 0, 0, 0]
    assert "October 2016 is too low. November 2016 is too low." in page.text
    assert [row.month.label for row in page.context["triangle"] if row.cells[0].is_thin] == [
        "October 2016",
        "November 2016",
    ]


def source_of(world, kind):
    return {
        "alert": DriftAlert.unscoped.get(kind="shortfall").source,
        "check": f"check:{world.plan.pk}:2016-10:{UNPAID}",
        "volume": f"volume:{world.plan.pk}:2016-10:service.vision",
    }[kind]


@pytest.mark.parametrize(
    ("kind", "period", "evidence"),
    [
        ("alert", "2016-11", f"NPI {planted.EYE_DOCTOR}"),
        ("check", "2016-10", "the result is 37.04%. CMS's range is at most 30%."),
        ("volume", "2016-10", "0 encounters had been accepted by November 30, 2016"),
    ],
)
def test_a_finding_is_raised_with_its_evidence_and_goes_into_a_notice(
    world, kind, period, evidence
):
    browser, url = (
        world.browser("reviewer"),
        f"{reverse('finding-raise')}?source={source_of(world, kind)}",
    )

    raised = browser.post(url, browser.get(url).context["form"].initial, follow=True)

    finding = Finding.unscoped.get()
    assert (finding.plan, finding.period, finding.status) == (world.plan, period, "open")
    assert evidence in finding.description and "77.7" not in finding.description
    assert "/data-quality/" in raised.text.partition("<main")[2]
    send_notice(
        findings=[finding],
        area="Data",
        severity="low",
        recommended_solution="Fix",
        by=world.member("reviewer"),
    )
    assert Finding.unscoped.get().status == "noticed"


@pytest.mark.parametrize(
    ("role", "source", "status"),
    [
        ("reviewer", "", 201),
        ("compliance", "", 403),
        ("reviewer", "alert:0", 400),
        ("reviewer", "x", 400),
    ],
)
def test_a_finding_is_raised_through_the_api(world, role, source, status):
    given = {"source": source or source_of(world, "alert")}

    answer = world.api(role).post("/api/v1/findings/raise/", given, content_type="application/json")

    assert answer.status_code == status
    assert list(Finding.unscoped.values("source")) == ([given] if status == 201 else [])


@pytest.mark.parametrize(("role", "status"), [("reviewer", "dismissed"), ("compliance", "open")])
def test_only_a_reviewer_dismisses_an_alert(world, role, status):
    alert = DriftAlert.unscoped.get(kind="shortfall")

    world.browser(role).post(
        reverse("data-quality-alert-dismiss", args=[alert.pk]), {"reason": "Left"}
    )

    assert alert.locked().status == status


@pytest.mark.parametrize(
    ("role", "status"), [("submitter", 202), ("reviewer", 202), ("auditor", 403)]
)
def test_who_may_ask_for_an_analysis(world, role, status):
    assert world.api(role).post("/api/v1/drift-analyses/").status_code == status
