import pytest
from django.core import mail
from django.core.exceptions import PermissionDenied

from measures.actions import finalizing
from measures.models import Scorecard
from measures.scorecards import changes
from portal.activity.notifications import todos
from portal.problems import Conflict
from tests.measures.scored import keep_only
from tests.support.claims import visit, voiding

VISITS = ("volume.primary_specialist", "2016Q3", "CFC")


@pytest.fixture
def card(ohio):
    """One member with one visit in Q3, so one visit in three member months."""
    keep_only(ohio, VISITS[0])
    ohio.enroll("M1")
    ohio.submit(visit(id="V1"), received="2016-08-01")
    ohio.finish()
    return Scorecard.unscoped.get(plan=ohio.plan, period="2016Q3")


def standing(world, card):
    results = world.api("compliance").get(f"/api/v1/scorecards/{card.pk}/").json()
    row = next(r for r in results["results"] if r["stratum"] == "CFC")
    return results["final_version"], row["numerator"], row["status"]


def due(world):
    return [todo.title for todo in todos.due_from(world.member("administrator"))]


def test_a_final_result_stays_until_it_is_restated_and_the_files_that_moved_it_are_named(
    ohio, card
):
    reviewer, officer = ohio.browser("reviewer"), ohio.browser("compliance")
    assert standing(ohio, card) == (None, 1, "met")
    reviewer.post(f"/scorecards/{card.pk}/finalize/", {"reviewed": card.run_id})
    ohio.finish()
    assert standing(ohio, card) == (1, 1, "met")
    assert any("Q3 2016 are final" in message.subject for message in mail.outbox)

    ohio.submit(visit(served="2016-11-01"), name="november.csv")
    void = ohio.submit(visit(**voiding("V1")), name="void.csv")
    ohio.finish()

    assert standing(ohio, card) == (1, 1, "met")
    assert "Decide whether to restate the Q3 2016 results" in due(ohio)
    assert "Later data would change" in officer.get(card.get_absolute_url()).text
    page = officer.get(f"/scorecards/{card.pk}/versions/").text
    assert "void.csv" in page and "november.csv" not in page and "Restate as" not in page

    fields = {"reviewed": card.latest_run().pk, "reason": "The visit was <b>voided</b>."}
    page = reviewer.post(f"/scorecards/{card.pk}/versions/", fields, follow=True).text

    assert "The visit was &lt;b&gt;voided" in page
    assert standing(ohio, card) == (2, 0, "not_met")
    assert "Decide whether to restate the Q3 2016 results" not in due(ohio)
    second, first = (
        ohio.api("compliance").get(f"/api/v1/scorecards/{card.pk}/versions/").json()["results"]
    )
    (change,) = second["changes"]
    assert (change["before"]["value"], change["after"]["value"]) == ("333.333", "0.000")
    assert change["causes"] == [{"text": "void.csv", "submission": void.pk}]
    assert (first["final_version"], first["changes"]) == (1, [])
    assert "333.333" in officer.get(f"/scorecards/{card.pk}/?version=1").text
    assert "<strong>1</strong> row" in officer.get(f"/results/{change['before']['id']}/").text
    assert officer.get(f"/scorecards/{card.pk}/?version=3").status_code == 404


def test_a_new_standard_is_named_as_the_cause_and_the_state_can_keep_what_is_final(ohio, card):
    def raise_standard(rulebook):
        rulebook["measures"][VISITS[0]]["standard"]["2016-07-01"]["at_least"]["CFC"] = "400"

    finalizing.finalize(scorecard=card, by=ohio.member("reviewer"))
    ohio.amend(raise_standard)
    ohio.finish()

    (change,) = changes.versions_of(card)[0].changes
    assert (change.before.status, change.after.status) == ("met", "not_met")
    assert [cause.text for cause in change.causes] == ["Rulebook version 3"]
    ohio.browser("reviewer").post(f"/scorecards/{card.pk}/keep/")
    assert "Decide whether to restate the Q3 2016 results" not in due(ohio)
    assert standing(ohio, card) == (1, 1, "met")


def test_only_the_state_finalizes_and_only_what_it_saw_once_the_period_is_over(ohio, card, clock):
    api, url = ohio.api("reviewer"), f"/api/v1/scorecards/{card.pk}"
    for role in ("compliance", "auditor"):
        with pytest.raises(PermissionDenied):
            finalizing.finalize(scorecard=card, by=ohio.member(role))
    with pytest.raises(Conflict, match="through Mar 31, 2017"):
        finalizing.finalize(scorecard=ohio.run("2016Q4").scorecard, by=ohio.member("reviewer"))
    assert "not final yet" in api.post(f"{url}/restate/", {"reason": "Why"}).json()["detail"]

    ohio.submit(visit(served="2016-07-11"))
    assert "being computed" in api.post(f"{url}/finalize/").json()["detail"]
    ohio.finish()
    assert (
        "The results have changed"
        in api.post(f"{url}/finalize/", {"run": card.run_id}).json()["detail"]
    )

    assert api.post(f"{url}/finalize/").json()["final_version"] == 1
    assert api.post(f"{url}/finalize/").status_code == 409
    assert (
        "No result has changed" in api.post(f"{url}/restate/", {"reason": "Why"}).json()["detail"]
    )
