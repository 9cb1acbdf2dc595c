import re

from measures.models import Result, Run, Scorecard
from portal.rulebooks.models import RulebookVersion
from portal.submissions.models import Submission
from tests.support.dialogs import review
from tests.support.world import World

PAGE = "/scorecards/finalize/"


def scored(world, period, plan="A", **result):
    card, _ = Scorecard.unscoped.get_or_create(plan=world.plans[plan], period=period)
    version = RulebookVersion.in_force(world.state)
    card.run = Run.unscoped.create(
        scorecard=card, rulebook=version, as_of="2016-12-31", inputs={"submissions": []}
    )
    card.save()
    fields = {"measure": "volume.pharmacy", "status": "met", "settled": True} | result
    Result.unscoped.create(run=card.run, period=period, **fields)
    return card


def test_a_scorecard_that_cannot_be_finalized_is_named_and_stops_no_other(ohio):
    ready, stale = scored(ohio, "2016Q1"), scored(ohio, "2016Q1", "B")
    warned = scored(ohio, "2016Q2", warnings=["No enrollment is on file for May."])
    early = scored(ohio, "2016Q4", settled=False)
    Submission.unscoped.create(
        plan=ohio.plan,
        size=1,
        received_on="2016-07-01",
        status="processed",
        needs_certification=True,
        months=["2016-06"],
    )
    browser = ohio.browser("reviewer")
    page = browser.get(PAGE).text
    boxes = re.findall(r'name="scorecards"\s+value="([^"]+)"[^>]*?(checked|disabled|)\s*>', page)
    assert [mark for _, mark in boxes] == ["checked", "checked", "", "disabled"]
    assert page.count("1 uncertified file") == 1 and "No enrollment is on file for May." in page
    form = {"scorecards": [value for value, _ in boxes]}
    assert "1 of them has a warning" in review(browser, PAGE, form).text
    assert ohio.browser("compliance").post(PAGE, form).status_code == 403

    scored(ohio, "2016Q1", "B")
    page = browser.post(PAGE, form, follow=True).text
    assert f"{stale} was not finalized. The results have changed" in page
    assert f"{early} was not finalized. The plan has through" in page
    final = Scorecard.unscoped.filter(run__final_version=1)
    assert set(final) == {ready, warned}

    program = ohio.api("reviewer")
    (left,) = program.get("/api/v1/scorecards/not-final/?plan=B").json()["scorecards"]
    body = {"scorecards": [{"id": left["id"], "run": left["run"]}]}
    for asking, problem in (
        (World("ohio", slug="elsewhere").api("reviewer"), "Your state has no such scorecard."),
        (program, ""),
    ):
        answer = asking.post("/api/v1/scorecards/finalize-batch/", body, "application/json")
        assert answer.json()["outcomes"][0]["problem"] == problem
    assert set(final.all()) == {ready, warned, stale}
