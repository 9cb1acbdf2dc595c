import pytest

from portal.activity.models import AuditEvent
from portal.search.registry import Query
from tests.sanctions.corrective_actions import steps as cases
from tests.sanctions.ledger import steps as ledger
from tests.support.claims import visit
from tests.support.world import World, span


@pytest.mark.parametrize(
    ("typed", "number"),
    [
        ("12", 12),
        ("#12", 12),
        ("Notice 12", 12),
        ("notice no. 12", 12),
        ("NOTICE-12", 12),
        ("notice12", 12),
        ("CAP 12", None),
        ("notice", None),
        ("9" * 30, None),
    ],
)
def test_a_number_is_read_as_people_cite_it(typed, number):
    assert Query(typed, None).number_of("notice") == number


def found(world, role, query, plan="A", **more):
    body = {"query": query, **more}
    answer = world.api(role, plan).post("/api/v1/search/", body, "application/json").json()
    return {group["kind"]: [hit["title"] for hit in group["hits"]] for group in answer["groups"]}


def test_each_person_finds_only_what_they_may_see(ohio, caplog):
    ohio.enroll("ZQ7001", span("ZQ7001", plan="B", start="2015-01-01", end="2015-12-31"), "SAMPLE")
    visits = [visit("ZQ7001", f"2016-07-0{day}", id=f"K{day}") for day in range(1, 8)]
    ohio.submit(*visits, visit("SAMPLE", id="K8"), name="July dental.csv")
    ohio.submit(visit("ZQ7001", "2015-07-01", id="OF-B"), plan="B", name="july-b.csv")
    cases.notice(ohio, cases.finding(ohio))
    ledger.other(ohio)
    elsewhere = World("ohio", slug="elsewhere")

    assert found(ohio, "reviewer", "plan ohio")["plan"] == ["Plan A of ohio", "Plan B of ohio"]
    assert found(ohio, "compliance", "plan ohio")["plan"] == ["Plan A of ohio"]
    assert found(ohio, "compliance", "JULY") == {"file": ["July dental.csv"]}
    assert found(ohio, "compliance", "pharmacy")["measure"]
    assert found(ohio, "compliance", "notice 1")["case"][0].startswith("Notice 1: ")
    assert found(ohio, "compliance", "notice 1", plan="B") == {}
    # A plan does not know of a sanction that is only proposed.
    assert found(ohio, "reviewer", "sanction 1")["sanction"][0].startswith("Sanction 1: ")
    assert found(ohio, "compliance", "sanction 1") == {}
    assert found(ohio, "vendor", "a", claims=True).keys() == {"file"}
    assert found(ohio, "vendor", "notice 1") == {}
    assert found(elsewhere, "reviewer", "ZQ7001") == found(elsewhere, "reviewer", "july") == {}
    assert found(ohio, "vendor", "SAMPLE") == {}
    assert found(ohio, "vendor", "SAMPLE", claims=True) == {"claim": ["Claim K8"]}
    assert found(ohio, "compliance", "ZQ7001", plan="B") == {"claim": ["Claim OF-B"]}

    caplog.set_level("INFO")
    browser = ohio.browser("reviewer")
    page = browser.post("/search/", {"query": " ZQ7001 "})
    assert all(text in page.text for text in ("Claim K7", "See all 7 claims", "Claim OF-B"))
    assert not any("ZQ7001" in link.split('"')[0] for link in page.text.split('href="'))
    assert "Claim K7" not in browser.get("/search/?query=ZQ7001").text
    events = AuditEvent.unscoped.filter(verb="encounters.searched", by=ohio.member("reviewer"))
    assert [event.plan.code for event in events.order_by("pk")] == ["A", "B"]
    assert "ZQ7001" not in caplog.text + str(list(AuditEvent.unscoped.values()))
