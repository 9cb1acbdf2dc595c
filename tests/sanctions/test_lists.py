"""The lists of cases, money and worksheets sort, filter and export what they should."""

import csv
import io
import re

from django.db import connection
from django.test.utils import CaptureQueriesContext

from portal.activity.models import AuditEvent
from sanctions.ledger.models import Estimate
from tests.sanctions.corrective_actions import steps as cases
from tests.sanctions.ledger import steps as money
from tests.sanctions.reconciliation.story import Story
from tests.support.world import World


def rows_of(response):
    return list(csv.DictReader(io.StringIO(b"".join(response).decode("utf-8-sig"))))


def column(browser, url, heading, export="export"):
    return [row[heading] for row in rows_of(browser.get(f"{url}&{export}=csv"))]


def estimate(world, period, amount, plan="A", **more):
    Estimate.unscoped.create(
        plan=world.plans[plan],
        rule="fine",
        title="Fine",
        period=period,
        rulebook=world.state.rulebooks.first(),
        as_of=world.state.today(),
        stored={},
        amount=amount,
        **{"running": False, "ready": False, "notable": True} | more,
    )


def test_cases_findings_and_the_queue(oregon):
    sent = cases.notice(oregon, cases.finding(oregon, "Late files"))
    answered = cases.answer(oregon, cases.notice(oregon, cases.finding(oregon, "Wrong codes")))
    cap = cases.active_cap(oregon)
    cases.finding(oregon, "=1+1", plan="B")
    state, plan = oregon.browser("reviewer"), oregon.browser("compliance")

    def shown(query):
        return [case.partition(":")[0] for case in column(state, f"/cases/?{query}", "Case")]

    assert shown("show=all") == [str(cap), str(answered), str(sent)]
    assert (shown("show=plan"), shown("show=state")) == ([str(sent)], [str(answered)])
    # An active CAP has no move due, so it is last whichever way the dates run.
    assert shown("sort=next-move-due")[-1] == shown("sort=-next-move-due")[-1] == str(cap)
    assert column(state, "/cases/?show=caps", "Status") == ["Active"]

    assert column(state, "/findings/?show=open", "Finding") == ["'=1+1"]
    assert column(plan, "/findings/?show=open", "Finding") == []
    assert column(plan, "/findings/?about=WRONG", "Status") == ["Notice sent"]

    of_b = f"?plan={oregon.plans['B'].pk}"
    assert column(state, f"/cases/queue/{of_b}", "Reviewer") == [""]
    queue = state.get(f"/cases/queue/{of_b}").text
    todo = re.search(r'name="checked"\s+value="(\d+)"', queue)[1]
    action = re.search(r'id="assignments"[^>]*action="(.*?)"', queue)[1]
    assigned = state.post(action, {"todo": todo, "reviewer": oregon.member("reviewer").pk})
    assert assigned.url == f"/cases/queue/{of_b}"
    assert column(state, f"/cases/queue/{of_b}&show=mine", "Reviewer") == ["reviewer"]


def without_the_cap_condition(world):
    world.amend(lambda rules: rules["money"]["pended_penalty"].pop("cap_on_same_failure"))


def test_sanctions_statements_and_estimates(oregon):
    without_the_cap_condition(oregon)
    for amount, plan in (("900.10", "A"), ("10000.20", "A"), ("2500", "B")):
        money.approve(oregon, money.other(oregon, amount, plan))
    money.other(oregon, "77")
    estimate(oregon, "2016Q1", -50, obstacle="The results for Q1 2016 are not final.")
    estimate(oregon, "2016Q2", -700, ready=True)
    state, plan = oregon.browser("reviewer"), oregon.browser("compliance")
    cost = "Cost to the plan"

    dearest_first = "/sanctions/?sort=-cost-to-the-plan"
    assert column(state, dearest_first, cost) == ["10000.20", "2500.00", "900.10", ""]
    assert column(plan, dearest_first, cost) == ["10000.20", "900.10"]
    assert column(state, "/sanctions/?status=pending", "Status") == ["Waiting for approval"]
    assert "Correct the filter" in plan.get("/sanctions/?status=pending").text

    assert column(state, "/statements/?sort=balance", "Balance") == ["-10900.30", "-2500.00"]
    assert column(state, "/statements/?show=owing", "Entries") == ["2", "1"]
    assert column(state, "/statements/?show=owed", "Plan") == []
    own = rows_of(plan.get(f"/statements/{oregon.plan.pk}/?as=csv"))
    assert [row["Balance"] for row in own] == ["0.00", "-900.10", "-10900.30"]

    assert column(state, "/money/?", cost, "ready-export") == ["700.00"]
    assert column(state, "/money/?", cost) == ["77.00", "50.00"]
    assert column(plan, "/money/?sort=cost-to-the-plan", cost) == ["50.00", "700.00"]


def test_cycles_worksheets_and_compared_claims(db, clock):
    clock("2021-11-30")
    story = Story(World("new-york")).send_claims().open().file().release()
    state, plan = story.world.browser("reviewer"), story.world.browser("compliance")
    cycle, claims = story.cycle.get_absolute_url(), f"/worksheets/{story.pk}/claims/total/"

    assert column(state, "/worksheets/?show=unfinished", "With plans") == ["1"]
    assert column(state, "/worksheets/?show=finished", "Cycle") == []
    assert column(state, f"{cycle}?status=open", "Due from the plan") == ["2021-12-30"]
    assert column(plan, f"{cycle}?", "Plan") == [story.world.plan.name]
    assert column(plan, "/worksheets/?", "Status") == ["With the plan"]

    def dollars(**asked):
        found = rows_of(plan.post(claims, asked | {"export": "csv"}))
        return [row["Dollars"].removesuffix(".00") for row in found]

    assert dollars() == ["6000", "2000", "1200", "950"]
    assert dollars(sort="date-of-service", find="m1") == ["6000", "1200", "950", "2000"]
    assert dollars(served_from="2021-03-02", served_to="2021-03-03") == ["1200", "950"]
    assert dollars(find="M2") == []
    last = AuditEvent.unscoped.latest("pk")
    assert (last.verb, str(last.about_id)) == ("list.exported", str(story.pk))


def test_no_list_asks_more_of_the_database_for_more_rows(oregon):
    without_the_cap_condition(oregon)
    state = oregon.browser("reviewer")
    pages = "cases cases/queue findings money sanctions statements money/federal-report".split()

    def queries_after_adding(year):
        cases.notice(oregon, cases.finding(oregon, f"Late files of {year}"))
        cases.active_cap(oregon)
        money.approve(oregon, money.other(oregon, year))
        for quarter, kind in enumerate(({}, {"ready": True}, {"running": True}), 1):
            estimate(oregon, f"{year}Q{quarter}", -1, **kind)
        counts = {}
        for url in (f"/{page}/{query}" for page in pages for query in ("", "?export=csv")):
            with CaptureQueriesContext(connection) as captured:
                assert state.get(url).status_code == 200
            # The session is also written now and then, whatever the page.
            counts[url] = sum("SELECT" in query["sql"] for query in captured)
        return counts

    queries_after_adding("2014")  # the first visit fills caches
    assert queries_after_adding("2015") == queries_after_adding("2016")
