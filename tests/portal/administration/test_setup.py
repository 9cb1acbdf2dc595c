import re

import pytest
from django.core import mail
from django.db import connection
from django.test.utils import CaptureQueriesContext

from portal.accounts.models import ApiToken, Plan
from portal.administration import checklist
from portal.periods import Period
from portal.reference_data import figures
from portal.rulebooks import loading
from tests.portal.administration.steps import errors
from tests.support.world import World, span

pytestmark = pytest.mark.usefixtures("examples_not_run")
JSON = {"content_type": "application/json"}
INVITATION = {"name": "Reviewer", "email": "new@state.test", "role": "state_reviewer"}


def gaps(world):
    steps = checklist.steps_for(world.member("administrator"))
    return {s.title: [text for text, _ in s.gaps] for s in steps if s.required and not s.done}


def test_the_checklist_names_what_is_missing_until_nothing_is(ohio):
    ohio.member("reviewer"), ohio.member("compliance"), ohio.enroll("M1")

    assert gaps(ohio) == {
        "Invite two state reviewers": ["There is one so far."],
        "Invite each plan's people": [
            "Plan A of ohio needs a certifier.",
            "Plan B of ohio needs a compliance officer and a certifier.",
        ],
        "Load enrollment": ["Plan B of ohio has no members."],
    }

    ohio.member("reviewer", number=2), ohio.member("compliance", "B")
    ohio.member("certifier"), ohio.member("certifier", "B"), ohio.enroll(span("M2", plan="B"))

    assert "has everything" in ohio.browser("administrator").get("/setup/").text
    assert ohio.browser("reviewer").get("/setup/").status_code == 403


def test_queries_do_not_grow_with_plans_people_or_tokens(oregon):
    browser = oregon.browser("administrator")
    oregon.api("compliance")

    def count(url):
        with CaptureQueriesContext(connection) as queries:
            assert browser.get(url).status_code == 200
        return len(queries)

    pages = ("/setup/", "/terms/", "/people/", "/tokens/")
    before = [count(url) for url in pages]
    for code in "CDE":
        oregon.plans[code] = Plan.unscoped.create(state=oregon.state, code=code, name=code)
        oregon.api("compliance", code)

    assert [count(url) for url in pages] == before


def test_a_term_is_entered_superseded_and_read_by_its_plan_alone(oregon):
    browser, url = oregon.browser("administrator"), f"/plans/{oregon.plan.pk}/terms/"
    term = {"term": "expected_volume", "period": "2016", "value": "1,200"}
    for wrong in ({"period": "soon"}, {"value": "-1"}, {"value": "1.234,5"}, {"other": "x"}):
        assert list(errors(browser.post(url, term | wrong))) == list(wrong)

    browser.post(url, term)
    browser.post(url, term | {"value": "1,500"})

    assert figures.term(oregon.plan, "expected_volume", Period.parse("2016-07")) == 1500
    own = oregon.browser("compliance")
    shown = own.get("/terms/", follow=True).context["entered"].page
    assert [(each.shown, each.superseded) for each in shown] == [("1,500", False), ("1,200", True)]
    assert own.post(url, term).status_code == 403
    assert oregon.browser("compliance", "B").get(url).status_code == 404


@pytest.fixture
def no_mail_server(settings, tmp_path):
    settings.EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    settings.EMAIL_FILE_PATH = tmp_path


def link_in(response):
    found = re.search(r"/accounts/reset/[^<]+", response.text)
    return found and found[0]


def test_with_no_mail_server_the_administrator_passes_the_link_on(oregon, no_mail_server, client):
    browser = oregon.browser("administrator")

    link = link_in(browser.post("/people/", INVITATION))

    assert "Save password" in client.get(link, follow=True).text
    invited = oregon.state.members.get(person__email="new@state.test")
    invited.person.set_password("their own choice")
    invited.person.save()
    assert not link_in(browser.post(f"/people/{invited.pk}/invite/", follow=True))


def test_no_link_is_shown_that_could_open_another_tenant(oregon, no_mail_server):
    colleague = INVITATION | {"role": "plan_submitter"}
    assert not link_in(oregon.browser("compliance").post("/people/", colleague, follow=True))

    World("ohio")
    assert not link_in(oregon.browser("administrator").post("/people/", INVITATION, follow=True))


def test_an_invitation_is_sent_again_by_mail_and_not_shown(oregon):
    invited = oregon.member("reviewer")

    page = oregon.browser("administrator").post(f"/people/{invited.pk}/invite/", follow=True)
    oregon.finish()

    assert not link_in(page)
    assert [m.to for m in mail.outbox if "/accounts/reset/" in m.body] == [[invited.person.email]]


def test_a_token_is_limited_listed_and_revoked_by_the_administrator(oregon, client):
    made = {"name": "Nightly feed", "days": 1, "collections": ["terms"]}
    secret = oregon.browser("submitter").post("/account/", made).context["secret"]

    def status(collection):
        headers = {"Authorization": f"Bearer {secret}"}
        return client.get(f"/api/v1/{collection}/", headers=headers).status_code

    assert (status("terms"), status("plans")) == (200, 403)
    assert "Nightly feed" not in oregon.browser("compliance", "B").get("/tokens/").text
    browser = oregon.browser("administrator")
    assert "Only terms" in browser.get("/tokens/").text
    browser.post(f"/account/tokens/{ApiToken.unscoped.get().pk}/revoke/")
    assert status("terms") == 401


def test_people_by_api(oregon):
    api, officer = oregon.api("administrator"), oregon.api("compliance")

    made = api.post("/api/v1/people/", INVITATION, **JSON).json()

    assert (made["role"], made["plan"], made["has_password"]) == ("state_reviewer", None, False)
    assert api.post("/api/v1/people/", INVITATION, **JSON).status_code == 409
    for refused in (INVITATION, INVITATION | {"role": "plan_submitter", "plan": "B"}):
        assert officer.post("/api/v1/people/", refused, **JSON).status_code == 400
    assert [each["plan"] for each in officer.get("/api/v1/people/").json()["results"]] == ["A"]
    assert oregon.api("submitter").get("/api/v1/people/").status_code == 403
    assert api.post(f"/api/v1/people/{made['id']}/remove/").json()["active"] is False


def test_terms_by_api(oregon):
    term = {"plan": "a", "period": "2016q3", "term": "Expected volume", "value": "12.5"}
    assert oregon.api("reviewer").post("/api/v1/terms/", term, **JSON).status_code == 403

    assert oregon.api("administrator").post("/api/v1/terms/", term, **JSON).status_code == 201

    (row,) = oregon.api("submitter").get("/api/v1/terms/?term=expected_volume").json()["results"]
    assert (row["period"], row["value"]) == ("2016Q3", "12.500000")
    assert oregon.api("submitter", "B").get("/api/v1/terms/").json()["results"] == []


def test_rulebook_versions_by_api(oregon):
    api, url = oregon.api("administrator"), "/api/v1/rulebook-versions/"
    text = loading.read_text("oregon").replace("correct_pend: {days: 63", "correct_pend: {days: 45")
    version = {"text": text, "reason": "Shorter.", "replaces": 1}
    assert oregon.api("reviewer").post(url, version, **JSON).status_code == 403
    assert api.post(url, version | {"text": "a: b"}, **JSON).status_code == 400

    (change,) = api.post(url, version, **JSON).json()["changes"]

    assert change["lines"] == [
        {"setting": "Time allowed", "before": "63 calendar days", "after": "45 calendar days"}
    ]
    assert api.post(url, version | {"text": text + "\n"}, **JSON).status_code == 409
    assert [v["number"] for v in oregon.api("submitter").get(url).json()["results"]] == [2, 1]
