from django.test import Client

from portal.accounts import tokens
from portal.accounts.models import State


def test_an_unchanged_response_is_not_sent_again(ohio):
    api = ohio.api("reviewer")
    held = {"If-None-Match": api.get("/api/v1/plans/")["ETag"]}

    assert api.get("/api/v1/plans/", headers=held).status_code == 304
    assert Client().get("/api/v1/plans/", headers=held).status_code == 401
    ohio.state.plans.update(line_of_business="MMC")
    assert api.get("/api/v1/plans/", headers=held).status_code == 200


def test_the_rate_limit_is_each_holders_own_and_lifts_after_a_minute(ohio, settings, clock):
    settings.API_REQUESTS_A_MINUTE = 2
    busy, other = ohio.api("reviewer"), ohio.api("auditor")
    clock("2016-12-31T18:05:01+00:00")

    answers = [client.get("/api/v1/plans/") for client in (busy, busy, busy, other)]
    clock("2016-12-31T18:06:00+00:00")

    assert [answer.status_code for answer in answers] == [200, 200, 429, 200]
    assert 0 < int(answers[2]["Retry-After"]) <= 60
    assert busy.get("/api/v1/plans/").status_code == 200


def test_a_token_can_be_held_to_some_collections(ohio):
    _, secret = tokens.issue(ohio.member("reviewer"), "dashboard", 1, collections=["scorecards"])
    client = Client(headers={"Authorization": f"Bearer {secret}"})

    assert client.get("/api/v1/scorecards/").status_code == 200
    assert (
        client.get("/api/v1/submissions/").json()["detail"] == "The token opens only: scorecards."
    )


def test_the_reference_page_needs_no_sign_in_and_no_other_host(db, client):
    page = client.get("/api/v1/docs/").content.decode()

    assert "POST /api/v1/submissions/" in page
    assert "dry_run" in page
    assert "://" not in page


def test_one_click_sign_in_works_only_in_the_demo_and_for_its_own_people(ohio, client, settings):
    real, seeded = ohio.member("auditor"), ohio.member("reviewer")
    seeded.person.email = "reviewer@ohio.example"
    seeded.person.save()

    def status(member):
        return client.post("/demo/sign-in/", {"member": member.pk}).status_code

    settings.DEMO = True
    assert status(seeded) == 404  # the state is a real one
    State.unscoped.update(synthetic=True)
    assert (status(real), status(seeded)) == (404, 302)
    settings.DEMO = False
    assert status(seeded) == 404
